import { hasToJson, isList, isMap, isObject, isPlain } from '../support/objects.js';
import { equal } from './equal.js';

/**
 * What to file a key under in a `Map`, so that equal dates, or equal ids of a user's class, meet.
 * An object that does not show its content stands for itself.
 */
export function identityOf(key: unknown): unknown {
  if (!isObject(key)) return key;
  const text = fingerprint(key, 0);
  return text === undefined ? key : `\0${text}`;
}

/** Values that differ only deeper than this share a fingerprint, which also ends any cycle. */
const DEEPEST = 8;

function fingerprint(value: unknown, depth: number): string | undefined {
  if (!isObject(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  if (depth > DEEPEST) return '…';
  const inner = (item: unknown): string => fingerprint(item, depth + 1) ?? '?';
  if (isList(value)) return `[${value.map(inner).join()}]`;
  if (value instanceof Set || isMap(value)) return `<${[...value].map(inner).sort().join()}>`;
  if (hasToJson(value)) return inner(value.toJSON());
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  if (entries.length === 0 && !isPlain(value)) return undefined;
  return `{${entries
    .map(([name, item]) => `${JSON.stringify(name)}:${inner(item)}`)
    .sort()
    .join()}}`;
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
