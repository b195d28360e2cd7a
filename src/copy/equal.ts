import { modelOf } from '../schema/facts.js';
import { hasToJson, isBag, isList, isMap, isObject, isPlain, readKey } from '../support/objects.js';
import { copiedProperties } from './instances.js';

/** Pairs are remembered only past this many, which keeps small comparisons cheap. */
const PAIRS_BEFORE_TRACKING = 1000;

/**
 * Deep equality, at any depth and through cycles. An `undefined` property equals a missing one.
 * Objects that show no content, such as a `File` or one with only `#private` state, equal only
 * themselves, unless `toJSON` tells what they hold.
 */
export function equal(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (!isObject(left) || !isObject(right)) return Object.is(left, right);
  const pending: unknown[] = [left, right];
  let seen: Map<object, Set<object>> | undefined;
  for (let pairs = 0; pending.length > 0;) {
    const b = pending.pop();
    const a = pending.pop();
    if (a === b || Object.is(a, b)) continue;
    if (!isObject(a) || !isObject(b)) return false;
    if (++pairs > PAIRS_BEFORE_TRACKING) {
      const partners = (seen ??= new Map<object, Set<object>>()).get(a) ?? new Set();
      if (partners.has(b)) continue;
      seen.set(a, partners.add(b));
    }
    if (!matchSurface(a, b, pending)) return false;
  }
  return true;
}

/** Compares one level, and queues the pairs of children. */
function matchSurface(a: object, b: object, pending: unknown[]): boolean {
  if (isList(a)) return isList(b) && matchItems(a, b, pending);
  if (isPlain(a)) return isPlain(b) && matchProperties(a, b, pending);
  if (a instanceof Uint8Array) {
    return b instanceof Uint8Array && a.length === b.length && a.every((byte, i) => byte === b[i]);
  }
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Date) return Object.is(a.getTime(), (b as Date).getTime());
  if (a instanceof Set) return matchSets(a, b as Set<unknown>, pending);
  if (isMap(a)) return matchMaps(a, b as Map<unknown, unknown>, pending);
  if (modelOf(a)) return matchProperties(a, b, pending);
  if (hasToJson(a) && hasToJson(b)) pending.push(a.toJSON(), b.toJSON());
  else if (!isBag(a) || Object.keys(a).length === 0) return false;
  return matchProperties(a, b, pending);
}

function matchItems(a: unknown[], b: unknown[], pending: unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) pending.push(a[i], b[i]);
  return true;
}

function matchProperties(a: object, b: object, pending: unknown[]): boolean {
  for (const key of copiedProperties(a)) pending.push(readKey(a, key), readKey(b, key));
  return Object.keys(b).every((key) => Object.hasOwn(a, key) || readKey(b, key) === undefined);
}

/** Primitives match in any order, objects by position. */
function matchSets(a: Set<unknown>, b: Set<unknown>, pending: unknown[]): boolean {
  const onlyIn = (set: Set<unknown>, other: Set<unknown>): unknown[] =>
    [...set].filter((item) => !other.has(item));
  return matchItems(onlyIn(a, b), onlyIn(b, a), pending);
}

function matchMaps(
  a: Map<unknown, unknown>,
  b: Map<unknown, unknown>,
  pending: unknown[],
): boolean {
  for (const [key, value] of a) if (b.has(key)) pending.push(value, b.get(key));
  const onlyIn = (map: typeof a, other: typeof a): unknown[] =>
    [...map].filter(([key]) => !other.has(key));
  return matchItems(onlyIn(a, b), onlyIn(b, a), pending);
}
