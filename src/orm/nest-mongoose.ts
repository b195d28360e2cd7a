import { ancestry, declaringClass, ownEntry } from '../../decorators/registry.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { isList, isPlain, type Bag } from '../support/objects.js';

// `@nestjs/mongoose` makes a schema of a class, and leaves no trace of the class on it. But the
// schema has the very objects that the class's `@Prop`s were given, and those are kept in a global.

interface Declared {
  target: Class;
  options?: { _id?: boolean };
  properties: { propertyKey: string; options: unknown }[];
}

function declaredSchemas(): Declared[] | undefined {
  return (globalThis as { MongoTypeMetadataStorage?: { schemas: Declared[] } })
    .MongoTypeMetadataStorage?.schemas;
}

/** A model with the class's name outweighs any number of props. */
const NAMED = 1e6;

const sources = new WeakMap<Class, Class>();

/** The class whose declarations govern this one's instances: itself, or the one that an ORM made it from. */
export function sourceClassOf(made: Class): Class {
  const linked = declaringClass(made);
  const schemas = linked === made && declaredSchemas();
  const definition = schemas && (made.prototype as { $__schema?: { obj?: Bag } }).$__schema?.obj;
  if (!definition) return linked;
  if (!sources.has(made)) {
    const source = findSource(made, definition, schemas);
    if (source) assertExtendsBase(made, source);
    sources.set(made, source ?? made);
  }
  return sources.get(made)!;
}

/** Whether the class describes documents that have an `_id`. */
export function isNestSchemaClass(model: Class): boolean {
  return !!declaredSchemas()?.some(
    ({ target, options }) => target === model && options?._id !== false,
  );
}

/** A discriminator's documents have their base's paths too, which its class must not leave without rules. */
function assertExtendsBase(made: Class, source: Class): void {
  const { constructor: parent } = Object.getPrototypeOf(made.prototype) as { constructor: Class };
  const base = parent === made ? made : sourceClassOf(parent);
  if (base === parent || ancestry(source).includes(base)) return;
  throw new SchemaError(
    `${source.name} is a discriminator of ${base.name}, whose fields it lacks. Have it extend ${base.name}`,
  );
}

function findSource(made: Class, definition: Bag, schemas: Declared[]): Class | undefined {
  const { modelName } = made as { modelName?: string };
  const keys = Object.keys(definition);
  const matches = schemas.flatMap(({ target }) => {
    const props = propsOf(target, schemas);
    if (!ancestry(target).some(ownEntry) || !props.some(([key]) => key in definition)) return [];
    const isNamed = target.name === modelName;
    if (!isNamed && !props.every(([key]) => key in definition)) return [];
    const same = props.filter(([key, options]) => isPlain(options) && definition[key] === options);
    // A shorthand such as `@Prop(String)` leaves nothing to know its class by, but the keys.
    const isShorthand = props.length === keys.length && !props.some(([, given]) => isPlain(given));
    const isAlike = ([key, given]: Prop): boolean => isList(given) === isList(definition[key]);
    if (!isNamed && same.length === 0 && !(isShorthand && props.every(isAlike))) return [];
    // A base class matches its subclasses' schemas too, but less well.
    return { target, score: same.length + props.length + (isNamed ? NAMED : 0) };
  });
  const addsNothing = ({ target, score }: (typeof matches)[number]): boolean =>
    !ownEntry(target) &&
    matches.some((base) => base.score === score && target.prototype instanceof base.target);
  const [best, next] = matches
    .filter((match) => !addsNothing(match))
    .sort((a, b) => b.score - a.score);
  if (!next || next.score < best!.score) return best?.target;
  throw new SchemaError(
    `The schema of ${modelName ?? 'a subdocument'} could be that of ${best!.target.name} or of ${next.target.name}. Call schema.loadClass with its class`,
  );
}

type Prop = [key: string, options: unknown];

function propsOf(model: Class, schemas: Declared[]): Prop[] {
  // Each class lists its own first, and then those of its ancestors.
  const declared = schemas.find(({ target }) => target === model)!.properties.toReversed();
  return [...new Map(declared.map(({ propertyKey, options }) => [propertyKey, options]))];
}
