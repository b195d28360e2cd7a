import { instantiate, ownEntry } from '../../decorators/registry.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { assertKnownOptions } from '../support/known-options.js';
import { ClassCache } from './class-cache.js';
import { factsOf } from './facts.js';
import { resolveField, type Field } from './field.js';
import { derivationOf, modelOption } from './lineage.js';
import { noteDefault } from './shared-defaults.js';
import { transformerRegistry } from './transformer-registry.js';

/** A class's fields, whatever the format and the options of a call. */
export interface Schema {
  readonly model: Class;
  readonly fields: readonly Field[];
  readonly byProperty: ReadonlyMap<string, Field>;
  /** The fields by property, then by name, then by the names that `tags` and `aliases` give. */
  readonly byAnyName: ReadonlyMap<string, Field>;
  /** Some field has a `@field`, so the class was written for this library. */
  readonly usesFieldDecorator: boolean;
  readonly unknown: 'ignore' | 'error' | undefined;
  /** What a class-level `@Expose` or `@Exclude` says about undecorated properties. */
  readonly strategy: 'exposeAll' | 'excludeAll' | 'none';
}

type Sample = { instance: object } | { error: unknown };

const schemas = new ClassCache(buildSchema);
const samples = new ClassCache(makeSample);

export function schemaOf(model: Class): Schema {
  return schemas.get(model);
}

interface Alias {
  readonly source: Class;
  readonly adjust: (field: Field) => Field;
  readonly makes: Class | undefined;
}

const aliases = new WeakMap<Class, Alias>();

/** A subclass of the same name, whose schema has each field adjusted. `makes` is the class of its new objects. */
export function aliasOf(source: Class, adjust: Alias['adjust'], makes?: Class): Class {
  const model = class extends (source as new () => object) {};
  aliases.set(Object.defineProperty(model, 'name', { value: source.name }), {
    source,
    adjust,
    makes,
  });
  return model;
}

/** The class of the objects that are read as this one: itself, unless it is an alias. */
export function classMadeBy(model: Class): Class {
  return aliases.get(model)?.makes ?? model;
}

export function isConstructible(model: Class): boolean {
  return 'instance' in samples.get(model);
}

/** The own properties of a new instance. */
export function initialKeys(model: Class): string[] {
  const sample = samples.get(model);
  return 'instance' in sample ? Object.keys(sample.instance) : [];
}

/** Throws unless instances can be made. A class that is only ever written out needs none. */
export function assertConstructible(model: Class): void {
  const sample = samples.get(model);
  if ('instance' in sample) return;
  throw new SchemaError(
    `${model.name} cannot be made with no arguments. Give it @model({ create: () => new ${model.name}(…) })`,
    { cause: sample.error },
  );
}

function buildSchema(model: Class): Schema {
  const alias = aliases.get(model);
  if (alias) {
    const source = schemaOf(alias.source);
    return { ...source, model, ...indexed(source.fields.map(alias.adjust)) };
  }
  assertKnownOptions(
    ownEntry(model)?.options ?? {},
    ['naming', 'unknown', 'key', 'create', 'blank', 'repeated', 'lineBreaks'],
    `${model.name}: @model`,
  );
  const resolved = [...factsOf(model).values()]
    .map((facts) => resolveField(model, facts, initialValue))
    .filter((field) => !(field.partial && field.computed));
  const fields = inSourceOrder(model, resolved);
  for (const { property, hasDefault } of fields) {
    if (hasDefault) noteDefault(initialValue(model, property));
  }
  const source = derivationOf(model)?.source;
  const strategy = transformerRegistry().getStrategy(model);
  return {
    model,
    ...indexed(fields),
    usesFieldDecorator: fields.some((field) => field.hasFieldDecorator),
    unknown: modelOption(model, 'unknown'),
    strategy: strategy === 'none' && source ? schemaOf(source).strategy : strategy,
  };
}

function indexed(fields: Field[]): Pick<Schema, 'fields' | 'byProperty' | 'byAnyName'> {
  const byProperty = new Map(fields.map((field) => [field.property, field]));
  return { fields, byProperty, byAnyName: indexNames(fields) };
}

function indexNames(fields: Field[]): Map<string, Field> {
  const index = new Map<string, Field>();
  const kinds: ((field: Field) => readonly string[])[] = [
    ({ property }) => [property],
    ({ name }) => [name],
    ({ options }) => Object.values(options.tags ?? {}).filter((name) => name !== '-'),
    ({ options }) => options.aliases ?? [],
  ];
  for (const namesOf of kinds) {
    for (const field of fields) {
      for (const name of namesOf(field)) if (!index.has(name)) index.set(name, field);
    }
  }
  return index;
}

/** Each registry knows the order of its own decorators only; an instance may know the whole. */
function inSourceOrder(model: Class, fields: Field[]): Field[] {
  if (fields.every((field) => field.hasFieldDecorator)) return fields;
  const keys = initialKeys(model);
  if (!fields.every((field) => field.computed ?? keys.includes(field.property))) return fields;
  const position = (field: Field): number =>
    field.computed ? keys.length : keys.indexOf(field.property);
  return fields.toSorted((a, b) => position(a) - position(b));
}

/** One instance per class shows which fields have an initializer. */
function makeSample(model: Class): Sample {
  try {
    return { instance: instantiate(model) };
  } catch (error) {
    return { error };
  }
}

/** What a property holds in a new instance. It is shared, so it must not be given out. */
export function initialValue(model: Class, property: string): unknown {
  const sample = samples.get(model);
  if (!('instance' in sample)) return undefined;
  try {
    const value: unknown = Reflect.get(sample.instance, property);
    return typeof value === 'function' ? undefined : value;
  } catch {
    // An accessor may well fail on an instance that holds nothing yet.
    return undefined;
  }
}
