import { spread } from '../codegen/spread.js';
import { hasOwn, writeKey, type Bag } from '../support/objects.js';

const NINE = 57;

/**
 * A shallow copy of a plain object. The engine makes a spread fastest, but is slow to add a key to
 * one later, and would make room in it for all the numbers below a numeric key.
 */
export function shallowCopy(
  value: Bag,
  lastKey: string,
  keyCount: number,
  hasIndexes: boolean,
  willGrow = false,
): Bag {
  if (!hasIndexes && !willGrow) return spread(value, lastKey, keyCount);
  if (!hasIndexes && !hasOwn(value, '__proto__')) return Object.assign({}, value);
  const copy: Bag = {};
  for (const key of Object.keys(value)) writeKey(copy, key, value[key]);
  return copy;
}

/** Numeric keys come first, so an object has some only if its first key may be one. */
export function mayBeIndex(key: string): boolean {
  return key.charCodeAt(0) <= NINE;
}
