import { entityTypeOf, readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import {
  hasOwn,
  hasToJson,
  isBytes,
  isDate,
  isSet,
  isUrl,
  isBag,
  isList,
  isMap,
  isObject,
  isPlain,
  readKey,
} from '../support/objects.js';
import { dataProperties } from './data-properties.js';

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
  if (left instanceof Date && right instanceof Date) return isSameTime(left, right);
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
  if (isBytes(a)) {
    return isBytes(b) && a.length === b.length && a.every((byte, i) => byte === b[i]);
  }
  if (isDate(a)) return isDate(b) && isSameTime(a, b);
  if (isUrl(a)) return isUrl(b) && a.href === b.href;
  if (isSet(a)) return isSet(b) && matchSets(a, b, pending);
  if (isMap(a)) return isMap(b) && matchMaps(a, b, pending);
  if (a.constructor !== b.constructor) return false;
  if (modelOf(a) ?? entityTypeOf(a)) return matchProperties(a, b, pending);
  if (hasToJson(a) && hasToJson(b)) pending.push(a.toJSON(), b.toJSON());
  else if (!isBag(a) || Object.keys(a).length === 0 || !matchGetters(a, b)) return false;
  return matchProperties(a, b, pending);
}

function isSameTime(a: Date, b: Date): boolean {
  return Object.is(a.getTime(), b.getTime());
}

function matchItems(a: unknown[], b: unknown[], pending: unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) pending.push(a[i], b[i]);
  return true;
}

function matchProperties(a: object, b: object, pending: unknown[]): boolean {
  const properties = dataProperties(a);
  for (const key of properties) pending.push(readProperty(a, key), readProperty(b, key));
  const isInBoth = (key: string): boolean => hasOwn(a, key) || properties.includes(key);
  return dataProperties(b).every((key) => isInBoth(key) || readProperty(b, key) === undefined);
}

/** The getters of an instance's classes, which may show what its own properties do not. */
function gettersOf(instance: object): string[] {
  const prototype = Object.getPrototypeOf(instance) as object | null;
  if (!prototype || !Object.getPrototypeOf(prototype)) return [];
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return [...members.flatMap(([name, { get }]) => (get ? name : [])), ...gettersOf(prototype)];
}

/** Only primitives count: a getter that makes a new object each time could lead on for ever. */
function matchGetters(a: object, b: object): boolean {
  const shown = (instance: object, name: string): unknown => {
    try {
      const value = readKey(instance, name);
      return isObject(value) ? undefined : value;
    } catch {
      return undefined;
    }
  };
  return gettersOf(a).every((name) => Object.is(shown(a, name), shown(b, name)));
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
