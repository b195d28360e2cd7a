import type { Context } from '../../errors/context.js';
import { posesAsField, type Layout } from '../../schema/layout.js';
import type { View } from '../../schema/view.js';
import { findMember, isReserved, type Bag } from '../../support/objects.js';
import { sharedCopy } from '../read/recursive-input.js';
import { readUnknown } from '../read/unknown.js';

// class-transformer copies every key of the input, and classes that were written for it count on that.

/** The input's keys that stand for no field, no method and no getter of the instance. */
function undeclaredKeys(input: Bag, target: Bag, layout: Layout, view: View): string[] {
  return Object.keys(input).filter(
    (key) =>
      input[key] !== undefined &&
      !layout.keys.find(key, view.settings.ignoreCase) &&
      !layout.schema.byAnyName.has(key) &&
      !posesAsField(key, layout) &&
      !isReserved(target, key) &&
      typeof findMember(target, key)?.value !== 'function',
  );
}

/** Copies them to the instance. */
export function keepUndeclared(
  input: Bag,
  target: Bag,
  layout: Layout,
  view: View,
  context: Context,
  depth: number,
): void {
  const start = context.count;
  for (const key of undeclaredKeys(input, target, layout, view)) {
    const mark = context.count;
    target[key] = readUnknown(input[key], context, depth + 1);
    context.nest(mark, key, input);
  }
  context.assign(start, undefined);
}

/** Puts them on the instance only while `check` runs, so that a `@ValidateIf` sees what was sent. */
export function showUndeclared(
  input: Bag,
  target: Bag,
  layout: Layout,
  view: View,
  context: Context,
  check: () => void,
): void {
  const before = undeclaredKeys(input, target, layout, view)
    .filter((key) => !findMember(target, key)?.set)
    .map((key) => [key, Object.getOwnPropertyDescriptor(target, key)] as const);
  const start = context.count;
  for (const [key] of before) {
    const mark = context.count;
    Reflect.set(target, key, sharedCopy(input[key], context, 1));
    context.nest(mark, key, input);
  }
  context.assign(start, undefined);
  check();
  for (const [key, descriptor] of before.toReversed()) {
    if (descriptor) Reflect.defineProperty(target, key, descriptor);
    else Reflect.deleteProperty(target, key);
  }
}
