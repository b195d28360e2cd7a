import { refuseType } from '../codec/read/input.js';
import type { Context } from '../errors/context.js';
import { isUnselectedInGroup } from '../orm/entities.js';
import type { Field } from '../schema/field.js';
import { effectOfNull } from '../schema/null-rule.js';
import { isMap, isPlain, type Bag, type Key } from '../support/objects.js';
import { hasOwnValue } from '../support/properties.js';
import type { Draft } from './draft.js';
import { REMOVE } from './journal.js';

/**
 * Plans what `null` does to a field. Under `showsRefused`, one that is refused is planned all the
 * same, so that constraints can word the issue. It is never committed.
 */
export function writeNull(
  draft: Draft,
  field: Field,
  current: unknown,
  context: Context,
  showsRefused = false,
): void {
  const effect = effectOfNull(field);
  if (effect === 'clear') return clearField(draft, field.property, current);
  if (effect === 'refuse') refuseType(field.type, null, context);
  if (!isNull(draft, field.property, current) && (effect === 'set' || showsRefused)) {
    draft.write(field.property, current, null);
  }
}

/** Plans to leave a field with no value. An instance keeps the property, and so its shape. */
export function clearField(draft: Draft, property: string, current: unknown): void {
  if (draft.entity ?? isPlain(draft.target)) removeEntry(draft, property, current);
  else if (current !== undefined) draft.write(property, current, undefined);
}

/** Plans to remove an entry. A column is cleared as its ORM stores it, since a save skips `undefined`. */
export function removeEntry(draft: Draft, key: unknown, current: unknown): void {
  const { target, entity } = draft;
  if (entity) {
    if (!isNull(draft, String(key), current)) draft.write(key, current, entity.cleared);
  } else if (current === undefined) {
    if (isUnselectedInGroup(target, String(key))) draft.write(key, current, undefined);
  } else {
    // What lives behind an accessor cannot be deleted, only cleared.
    const isHeld = isMap(target) || isPlain(target) || hasOwnValue(target, key as Key);
    draft.write(key, current, isHeld ? REMOVE : undefined);
  }
}

/** Whether `null` is stored already. In a document, a missing value is as good. */
function isNull(draft: Draft, property: string, current: unknown): boolean {
  const foreignKey = draft.relationAt(property)?.foreignKey;
  const column = foreignKey === undefined ? undefined : (draft.target as Bag)[foreignKey];
  // A query's filter may load a relation as `null` while its column has a key.
  if (current === null) return column === undefined || column === null;
  if (!draft.entity) return false;
  if (current !== undefined) return draft.entity.isCleared(draft.target, property);
  if (foreignKey !== undefined) return column === null;
  return draft.entity.cleared === undefined && draft.entity.isLoaded(draft.target, property);
}
