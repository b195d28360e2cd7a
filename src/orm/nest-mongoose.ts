import { ancestry, declaringClass, ownEntry } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { isPlain, type Bag } from '../support/objects.js';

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

const sources = new WeakMap<Class, Class>();

/** The class whose declarations govern this one's instances: itself, or the one that an ORM made it from. */
export function sourceClassOf(made: Class): Class {
  const linked = declaringClass(made);
  const schemas = linked === made && declaredSchemas();
  const definition = schemas && (made.prototype as { $__schema?: { obj?: Bag } }).$__schema?.obj;
  if (!definition) return linked;
  if (!sources.has(made)) sources.set(made, findSource(made, definition, schemas) ?? made);
  return sources.get(made)!;
}

/** Whether the class describes documents that have an `_id`. */
export function isNestSchemaClass(model: Class): boolean {
  return !!declaredSchemas()?.some(
    ({ target, options }) => target === model && options?._id !== false,
  );
}

function findSource(made: Class, definition: Bag, schemas: Declared[]): Class | undefined {
  const matches = schemas.flatMap(({ target }) => {
    const lineage = ancestry(target);
    const props = new Map(
      lineage
        .flatMap((each) => schemas.find((schema) => schema.target === each)?.properties ?? [])
        .map(({ propertyKey, options }) => [propertyKey, options]),
    );
    const isSource =
      lineage.some(ownEntry) &&
      [...props.keys()].every((key) => key in definition) &&
      [...props].some(([key, options]) => isPlain(options) && definition[key] === options);
    return isSource ? { target, size: props.size } : [];
  });
  // A base class matches its subclasses' schemas too.
  const { modelName } = made as { modelName?: string };
  const named = matches.find(({ target }) => target.name === modelName);
  return (named ?? matches.sort((a, b) => b.size - a.size)[0])?.target;
}
