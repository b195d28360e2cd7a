import { clone } from '../copy/clone.js';
import { DEFAULT_LIMITS } from '../errors/limits.js';
import { hasOwn, isList, isObject, type Bag, type Key } from '../support/objects.js';

/**
 * Sets a value in data of nothing but plain objects and lists, where there is no rule to apply and
 * only one write to make. `false`, having done nothing, if anything else is on the way.
 */
export function setInPlainData(data: object, keys: readonly Key[], value: unknown): boolean {
  if (keys.length > DEFAULT_LIMITS.depth || (isObject(value) && !isPlainContainer(value)))
    return false;
  let holder = data as Bag;
  let at = 0;
  for (; ; at++) {
    const key = keys[at];
    if (!isOrdinaryKey(holder, key)) return false;
    const next = at < keys.length - 1 && hasOwn(holder, key) ? holder[key] : undefined;
    if (next === undefined) break;
    // A getter that gives another copy each time needs the change written back.
    if (!isObject(next) || next !== holder[key]) return false;
    holder = next as Bag;
  }
  let written = clone(value);
  for (let i = keys.length - 1; i > at; i--) {
    const key = keys[i]!;
    if (typeof key === 'number' && key !== 0) return false;
    written = key === 0 ? [written] : { [key]: written };
  }
  holder[keys[at]!] = written;
  return true;
}

function isPlainContainer(value: object): boolean {
  return value.constructor === Object || value.constructor === Array;
}

function isOrdinaryKey(holder: object, key: Key | undefined): key is Key {
  if (!isList(holder))
    return holder.constructor === Object && key !== undefined && key !== '__proto__';
  return typeof key === 'number' && key >= 0 && key < holder.length && Number.isInteger(key);
}
