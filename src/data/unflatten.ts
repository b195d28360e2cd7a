import { clone } from '../copy/clone.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import { run } from '../errors/run.js';
import { entriesOf, writeKey } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import { FlatKeys, ROOT_KEY, type Segment } from './flat-keys.js';
import type { FlattenOptions } from './flatten.js';
import { fromTyped } from './typed-text.js';

/** A container whose kind is known only once all its keys are. */
class Node extends Map<string, unknown> {
  mayBeList = true;
}

/**
 * The inverse of `flatten`. Keys that are exactly `0` to `n - 1` make a list; any others an object.
 *
 * @throws {MappingError} where one key is both a value and the start of another key.
 * @example
 * unflatten({ 'a.b.0': 7 }); // { a: { b: [7] } }
 */
export function unflatten(flat: object, { separator, typed }: FlattenOptions = {}): unknown {
  const keys = new FlatKeys(separator);
  const top = new Node();

  function add(flatKey: string, raw: unknown, context: Context): void {
    const colon = typed ? flatKey.indexOf(':') : -1;
    const key = flatKey.slice(colon + 1);
    const value = typed ? fromTyped(flatKey.slice(0, Math.max(colon, 0)), raw) : clone(raw);
    const { maxDepth } = context;
    const segments = key === ROOT_KEY ? [] : keys.split(key, maxDepth + 1);
    if (value instanceof Refusal) context.reportAt(flatKey, value);
    else if (segments.length > maxDepth) context.reportAt(flatKey, say.tooDeep(maxDepth));
    else if (!place(top, segments, value)) context.reportAt(flatKey, say.valueAndKeys);
  }

  run(
    (_, context) => {
      for (const [key, value] of entriesOf(flat))
        if (!context.stopped) add(String(key), value, context);
    },
    undefined,
    undefined,
  );
  return top.size === 0 ? {} : finish(top.get(''));
}

function place(top: Node, segments: Segment[], value: unknown): boolean {
  let node = top;
  let name = '';
  for (const segment of segments) {
    if (!node.has(name)) node.set(name, new Node());
    const child = node.get(name);
    if (!(child instanceof Node)) return false;
    node = child;
    name = segment.name;
    node.mayBeList &&= segment.mayBeIndex;
  }
  if (node.has(name)) return false;
  node.set(name, value);
  return true;
}

function finish(value: unknown): unknown {
  if (!(value instanceof Node)) return value;
  const indexes = Array.from({ length: value.size }, (_, index) => String(index));
  if (value.mayBeList && indexes.every((index) => value.has(index))) {
    return indexes.map((index) => finish(value.get(index)));
  }
  const object = {};
  for (const [key, child] of value) writeKey(object, key, finish(child));
  return object;
}
