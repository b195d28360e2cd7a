import { clone } from '../copy/clone.js';
import { isList, isSet, writeKey, type Bag } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import * as sayOfData from './english.js';
import { FlatKeys, ROOT_KEY } from './flat-keys.js';
import { Trail } from './trail.js';
import { toTyped } from './typed-text.js';
import { writtenChildren } from './written.js';

/** Each key repeats its whole path, so the keys can be far larger than the data. */
const LONGEST_KEYS = 100_000_000;

/** The options of {@link flatten} and `unflatten`. */
export interface FlattenOptions {
  /** Joins the keys. Default `'.'`. */
  separator?: string;
  /** Values are text, and each key starts with its value's type, as in `int:a.b.0`. */
  typed?: boolean;
}

/**
 * Nested data as one level of keys. An empty container stays as a value, and a backslash escapes a
 * separator inside a key, so `unflatten` undoes it whatever the keys.
 *
 * @example
 * flatten({ a: { b: [7] } }); // { 'a.b.0': 7 }
 */
export function flatten(
  data: unknown,
  options: FlattenOptions & { typed: true },
): Record<string, string>;
export function flatten(data: unknown, options?: FlattenOptions): Record<string, unknown>;
export function flatten(data: unknown, { separator, typed }: FlattenOptions = {}): Bag {
  const keys = new FlatKeys(separator);
  const trail = new Trail();
  const flat: Bag = {};

  let keyLength = 0;

  function put(key: string, value: unknown): void {
    keyLength += key.length;
    if (keyLength > LONGEST_KEYS) {
      throw trail.error(sayOfData.longKeys(LONGEST_KEYS));
    }
    if (!typed) return writeKey(flat, key, clone(value));
    const written = toTyped(value);
    if (written instanceof Refusal) throw trail.error(written);
    flat[`${written[0]}:${key}`] = written[1];
  }

  function visit(value: unknown, prefix: string | undefined): void {
    const children = writtenChildren(value, trail);
    const isIndexed = isList(value) || isSet(value);
    if (!children) put(prefix ?? ROOT_KEY, value);
    else if (children.length > 0) {
      const lead = prefix === undefined ? '' : prefix + keys.separator;
      trail.each(value, children, (child, key) =>
        visit(child, lead + (isIndexed ? key : keys.escape(String(key)))),
      );
    } else if (isIndexed || prefix !== undefined) put(prefix ?? ROOT_KEY, isIndexed ? [] : {});
  }

  visit(data, undefined);
  return flat;
}
