import { isSet, hasToJson, isList, isMap, isObject, isPlain, readKey } from '../support/objects.js';
import { equal } from './equal.js';

/**
 * What to file a key under in a `Map`, so that equal dates, or equal ids of a user's class, meet.
 * An object that does not show its content stands for itself.
 */
export function identityOf(key: unknown): unknown {
  if (!isObject(key)) return key;
  const text = fingerprint(key, { objects: MOST_OBJECTS });
  return text === undefined ? key : `\0${text}`;
}

/** Values that differ only past this many objects share a fingerprint, which also ends any cycle. */
const MOST_OBJECTS = 256;

function fingerprint(value: unknown, budget: { objects: number }): string | undefined {
  if (!isObject(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  if (budget.objects-- <= 0) return '…';
  const inner = (item: unknown): string => fingerprint(item, budget) ?? '?';
  if (isList(value)) return `[${value.map(inner).join()}]`;
  if (isSet(value) || isMap(value)) return `<${[...value].map(inner).sort().join()}>`;
  if (hasToJson(value)) return inner(value.toJSON());
  const names = Object.keys(value).filter((name) => readKey(value, name) !== undefined);
  if (names.length === 0 && !isPlain(value)) return undefined;
  const entries = names
    .sort()
    .map((name) => `${JSON.stringify(name)}:${inner(readKey(value, name))}`);
  return `{${entries.join()}}`;
}

/** A set of values under deep equality, in which a look-up takes constant time. */
export class DistinctValues {
  private readonly buckets = new Map<unknown, unknown[]>();

  /** Adds a value, and says whether it was new. */
  add(value: unknown): boolean {
    const identity = identityOf(value);
    const bucket = this.buckets.get(identity);
    if (bucket?.some((other) => equal(other, value))) return false;
    if (bucket) bucket.push(value);
    else this.buckets.set(identity, [value]);
    return true;
  }
}
