import type { Class } from '../../decorators/type-spec.js';
import { isModel } from '../schema/facts.js';
import { isRead, isSettable } from '../schema/layout.js';
import { schemaOf } from '../schema/schema.js';
import type { View } from '../schema/view.js';

/** Whose fields govern an object, and the properties that its other class keeps from being set. */
export interface Governing {
  readonly model: Class | undefined;
  readonly locked: readonly string[];
}

const NONE: readonly string[] = [];

/**
 * An object may be of one model and be declared as another. Its `own` class gives the names and
 * types, unless the call has an `as`. What either class locks stays locked, but a subclass may unlock.
 */
export function governingOf(
  own: Class | undefined,
  declared: Class | undefined,
  hasAs: boolean,
  view: View,
  isInput = true,
): Governing {
  if (!own || !declared || own === declared || !isModel(declared)) {
    return { model: own ?? declared, locked: NONE };
  }
  if (!hasAs && own.prototype instanceof declared) return { model: own, locked: NONE };
  const other = hasAs ? own : declared;
  const locked = schemaOf(other)
    .fields.filter((field) => !(isInput ? isRead(field, other, view) : isSettable(field, view)))
    .map(({ property }) => property);
  return { model: hasAs ? declared : own, locked };
}
