import { loadTransformer } from '#peers';
import type { ExposeOptions, TypeOptions } from 'class-transformer';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { lazy } from '../support/lazy.js';
import type { Bag } from '../support/objects.js';

/** One `@Expose` or `@Exclude`. */
export interface Exposure {
  readonly options?: ExposeOptions;
}

/** One `@Type`. */
export interface TypeRule {
  readonly typeFunction?: (help: unknown) => unknown;
  readonly reflectedType?: unknown;
  readonly options?: TypeOptions;
}

/** One `@Transform`. */
export interface Transform {
  readonly transformFn: (params: {
    value: unknown;
    key: string;
    obj: unknown;
    type: number;
    options: Bag;
  }) => unknown;
  readonly options?: ExposeOptions;
}

/** The values of class-transformer's `TransformationType`. */
export const TO_CLASS = 0;
export const TO_PLAIN = 1;

/** A class's own decorators by property; `undefined` stands for the class itself. */
type Table = Map<unknown, Map<string | undefined, unknown>>;

interface TransformerRegistry {
  _typeMetadatas: Table;
  _transformMetadatas: Table;
  _exposeMetadatas: Table;
  _excludeMetadatas: Table;
  findTypeMetadata(model: Class, property: string): TypeRule | undefined;
  findExposeMetadata(model: Class, property: string): Exposure | undefined;
  findTransformMetadatas(model: Class, property: string, direction: number): Transform[];
  getExcludedProperties(model: Class, direction: number): string[];
  getStrategy(model: Class): 'excludeAll' | 'exposeAll' | 'none';
}

/**
 * The registry that the user's decorators write to. Each build of class-transformer has its own,
 * and a bundler picks the build, so a probe goes through the public entry point to find out which.
 */
export const transformerRegistry = lazy((): TransformerRegistry => {
  const { Exclude, registries } = loadTransformer();
  class Probe {}
  Exclude()(Probe);
  const builds = registries as TransformerRegistry[];
  const registry = builds.find((build) => build._excludeMetadatas.delete(Probe));
  if (registry) return registry;
  throw new SchemaError(
    'Cannot reach the registry of class-transformer, so an @Exclude could be missed. Have your bundler alias "class-transformer" to "class-transformer/cjs/index.js"',
  );
});
