import { dataProperties } from '../copy/data-properties.js';
import { blankOf, copyState } from '../copy/state.js';
import { entityTypeOf, readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { isList, isMap, type Key } from '../support/objects.js';
import { defineKey, hasOwnValue } from '../support/properties.js';
import { applyWrite, REMOVE } from './journal.js';

/** A shallow copy on which constraints can see a change before it is made. */
export function standInFor(value: object): object {
  if (isList(value)) return [...value];
  if (isMap(value)) return new Map(value);
  if (value.constructor === Object) return { ...value };
  if (entityTypeOf(value)?.isStored) return heirOf(value);
  try {
    const copy = blankOf(value);
    copyState(value, copy, (item) => item);
    return copy;
  } catch (error) {
    if (!modelOf(value)) throw error;
    return heirOf(value);
  }
}

/** Inherits all from an object that cannot be copied, and covers its data with properties of its own. */
function heirOf(value: object): object {
  const heir = Object.create(value) as object;
  for (const key of dataProperties(value)) defineKey(heir, key, readProperty(value, key));
  return heir;
}

/** Writes to a stand-in. A user's setter is bypassed, as it may reach state that the original shares. */
export function show(standIn: object, key: unknown, value: unknown): void {
  // Accessors that its own constructor fixed on it, as MobX does, cannot be bypassed and reach only it.
  const isFixed =
    typeof key === 'string' &&
    Object.getOwnPropertyDescriptor(standIn, key)?.configurable === false;
  if (isList(standIn) || isMap(standIn)) applyWrite(standIn, key, value);
  else if (isFixed) applyWrite(standIn, key, value === REMOVE ? undefined : value);
  else if (value !== REMOVE) defineKey(standIn, key as Key, value);
  else if (hasOwnValue(standIn, key as Key) && !entityTypeOf(standIn))
    applyWrite(standIn, key, value);
  else defineKey(standIn, key as Key, undefined);
}
