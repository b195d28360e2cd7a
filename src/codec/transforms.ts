import type { Context } from '../errors/context.js';
import type { Field } from '../schema/field.js';
import { TO_PLAIN, type Transform } from '../schema/transformer-registry.js';
import { appliesIn } from '../schema/transformer-rules.js';
import type { View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';
import { reportThrow } from './user-code.js';

/** A field's `@Transform`s that take part in a view. */
export function transformsOf(field: Field, direction: 'input' | 'output', view: View): Transform[] {
  return field.transformer[direction].transforms.filter(({ options }) => appliesIn(options, view));
}

/** What a `@Transform` is given, where `obj` is made only if it is asked for. */
class LazyParams {
  // One getter for all: an object literal's own would cost more than a usual model.
  static readonly OBJ = {
    enumerable: true,
    get(this: LazyParams): unknown {
      return this.#source();
    },
  };
  declare readonly obj: unknown;
  readonly #source: () => unknown;

  constructor(
    readonly value: unknown,
    readonly key: string,
    readonly type: number,
    readonly options: Bag,
    source: () => unknown,
  ) {
    this.#source = source;
    Object.defineProperty(this, 'obj', LazyParams.OBJ);
  }
}

/**
 * Passes a value through `@Transform`s. On input a throw is an issue; on output it is a bug.
 * `source` is the object that holds the value, or a function that gives it.
 */
export function applyTransforms(
  transforms: readonly Transform[],
  value: unknown,
  { property: key }: Field,
  source: object | (() => unknown),
  type: number,
  view: View,
  context: Context,
): unknown {
  const options = {
    groups: view.settings.groups.length > 0 ? [...view.settings.groups] : undefined,
    version: view.settings.version,
  };
  try {
    let current = value;
    for (const { transformFn } of transforms) {
      current = transformFn(
        typeof source === 'function'
          ? new LazyParams(current, key, type, options, source as () => unknown)
          : { value: current, key, type, options, obj: source },
      );
    }
    return current;
  } catch (error) {
    if (type === TO_PLAIN) throw error;
    reportThrow(error, value, context);
    return value;
  }
}
