import type { Context } from '../errors/context.js';
import type { Field } from '../schema/field.js';
import { TO_PLAIN, type Transform } from '../schema/transformer-registry.js';
import { appliesIn } from '../schema/transformer-rules.js';
import type { View } from '../schema/view.js';
import { reportThrow } from './user-code.js';

/** A field's `@Transform`s that take part in a view. */
export function transformsOf(field: Field, direction: 'input' | 'output', view: View): Transform[] {
  return field.transformer[direction].transforms.filter(({ options }) => appliesIn(options, view));
}

/** Passes a value through `@Transform`s. On input a throw is an issue; on output it is a bug. */
export function applyTransforms(
  transforms: readonly Transform[],
  value: unknown,
  { property: key }: Field,
  source: () => unknown,
  type: number,
  view: View,
  context: Context,
): unknown {
  const options = {
    groups: view.settings.groups.length > 0 ? [...view.settings.groups] : undefined,
    version: view.settings.version,
  };
  try {
    return transforms.reduce(
      (current, { transformFn }) =>
        transformFn({
          value: current,
          key,
          type,
          options,
          get obj() {
            return source();
          },
        }),
      value,
    );
  } catch (error) {
    if (type === TO_PLAIN) throw error;
    reportThrow(error, value, context);
    return value;
  }
}
