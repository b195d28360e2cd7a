import type { Class } from '../../decorators/type-spec.js';
import { isModel } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { guardedAs } from '../schema/guards/guarded.js';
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
  const [model, other] = hasAs ? [declared, own] : [own, declared];
  const { fields, byProperty, strategy } = schemaOf(other);
  const isUnexposed = ({ property }: Field): boolean =>
    isInput && strategy === 'excludeAll' && !byProperty.has(property);
  const locked = [
    ...fields.filter((field) => !(isInput ? isRead(field, other, view) : isSettable(field, view))),
    ...schemaOf(model).fields.filter(isUnexposed),
  ].map(({ property }) => property);
  return { model: guardedAs(model, other, hasAs ? 'set' : 'held'), locked };
}
