import { keeps } from '../../decorators/derive.js';
import {
  ancestry,
  ownFields,
  type Declaration,
  type Derivation,
} from '../../decorators/registry.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import { sourceClassOf } from '../orm/nest-mongoose.js';
import { isObject, isPlain } from '../support/objects.js';
import { ClassCache } from './class-cache.js';
import { derivationOf, validationsOf } from './lineage.js';
import { transformerRegistry } from './transformer-registry.js';
import { ownTransformed, transformerRules, type TransformerRules } from './transformer-rules.js';

/** All that the three registries and the compiler say about one property. */
export interface Facts {
  readonly property: string;
  readonly declaration: Declaration | undefined;
  /** The class that `@nestjs/mapped-types` copied the declaration from. */
  readonly copiedFrom: Class | undefined;
  /** The class whose instances hold the property's initial value. */
  readonly origin: Class;
  readonly designType: unknown;
  readonly validations: readonly Validation[];
  readonly transformer: TransformerRules;
  /** The property came through `partial`. */
  readonly partial: boolean;
}

/** Spares each later instance the slow way through its prototype. */
const knownModels = new WeakSet<object>();
const collected = new ClassCache(collect);

/** The facts of every decorated property, ancestors' first. No user code runs. */
export function factsOf(model: Class): ReadonlyMap<string, Facts> {
  return collected.get(model);
}

/** Whether the class has a field, or a class-level decorator of class-transformer. */
export function isModel(model: Class): boolean {
  return factsOf(model).size > 0 || transformerRegistry().getStrategy(model) !== 'none';
}

/** The class of an instance. An own key named `constructor` cannot mislead it. */
export function classOf(value: unknown): Class | undefined {
  if (!isObject(value) || isPlain(value)) return undefined;
  const { constructor } = Object.getPrototypeOf(value) as { constructor: unknown };
  return typeof constructor === 'function' && constructor !== Object
    ? sourceClassOf(constructor as Class)
    : undefined;
}

/** A property as an error names it: after its object's class, if that has one. */
export function qualifiedName(holder: object, key: unknown): string {
  return [classOf(holder)?.name, String(key)].filter(Boolean).join('.');
}

/** The class of a value, if that class is a model. */
export function modelOf(value: unknown): Class | undefined {
  if (!isObject(value) || value.constructor === Object) return undefined;
  if (knownModels.has(value.constructor)) return value.constructor as Class;
  const model = classOf(value);
  if (!model || !isModel(model)) return undefined;
  knownModels.add(model);
  return model;
}

function collect(model: Class): Map<string, Facts> {
  const validations = validationsOf(model);
  const derivation = derivationOf(model);
  const derived = derivation ? derivedFacts(derivation) : uncopiedExclusions(validations);
  const ancestors = ancestry(model);
  const declarations = new Map(ancestors.flatMap(ownFields));
  const owners = new Map(
    ancestors.flatMap((each) => ownFields(each).map(([key]) => [key, each] as const)),
  );
  const properties = ancestors.flatMap((ancestor) => [
    ...ownFields(ancestor).map(([property]) => property),
    ...validations.filter(({ target }) => target === ancestor).map((v) => v.propertyName),
    ...ownTransformed(ancestor),
  ]);

  const facts = new Map<string, Facts>();
  for (const property of new Set([...derived.keys(), ...properties])) {
    const declaration = declarations.get(property);
    const own = validations.filter(({ propertyName }) => propertyName === property);
    const before = derived.get(property) ?? factsBeforeCopy(own);
    const unchanged = declaration ? undefined : before;
    const copied = declaration ? undefined : own.findLast(({ fieldtag }) => fieldtag)?.fieldtag;
    const owner = owners.get(property) ?? (before ? undefined : copied?.owner);
    const designType: unknown = Reflect.getMetadata(
      'design:type',
      model.prototype as object,
      property,
    );
    facts.set(property, {
      property,
      declaration: declaration ?? before?.declaration ?? copied?.declaration,
      copiedFrom: copied?.owner,
      origin: unchanged?.origin ?? copied?.owner ?? model,
      designType: designType ?? before?.designType,
      validations: own.filter(({ fieldtag }) => !fieldtag),
      transformer: transformerRules(model, property, before?.transformer, owner),
      partial: unchanged?.partial ?? false,
    });
  }
  return facts;
}

/** What a property was in the derived class that `@nestjs/mapped-types` copied it from. */
function factsBeforeCopy(validations: readonly Validation[]): Facts | undefined {
  const copy = validations.find(({ derivedIn }) => derivedIn);
  return copy && factsOf(copy.derivedIn!).get(copy.propertyName);
}

/** `@nestjs/mapped-types` sees nothing of a derived class's property that has only an `@Exclude`. */
function uncopiedExclusions(validations: readonly Validation[]): Map<string, Facts> {
  const sources = new Set(validations.flatMap(({ derivedIn }) => derivedIn ?? []));
  const isUncopied = ({ transformer, validations: own, declaration }: Facts): boolean =>
    transformer.input.excluded && own.length === 0 && !declaration;
  return new Map(
    [...sources].flatMap((each) => [...factsOf(each)].filter(([, f]) => isUncopied(f))),
  );
}

function derivedFacts(derivation: Derivation): Map<string, Facts> {
  const { source, how, properties } = derivation;
  const facts = factsOf(source);
  const missing = properties.find((property) => !facts.has(property));
  if (how === 'pick' && missing !== undefined) {
    throw new SchemaError(`pick(${source.name}, …) names "${missing}", which is not a field`);
  }
  return new Map(
    [...facts]
      .filter(([property]) => keeps(derivation, property))
      .map(([property, fact]) => [property, how === 'partial' ? { ...fact, partial: true } : fact]),
  );
}
