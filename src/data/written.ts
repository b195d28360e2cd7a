import { encodeIn } from '../codec/encode.js';
import { attempt } from '../errors/attempt.js';
import { MappingError } from '../errors/mapping-error.js';
import { childrenOf } from '../path/children.js';
import { modelOf } from '../schema/facts.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { isMap, type Key } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import { leafText } from './leaf-text.js';
import type { Trail } from './trail.js';

const OUTSIDE_VIEW = DEFAULT_VIEW.with({ native: true, keepEmpty: true });

/** The children of a value that is leaving the program. A model shows what `encode` shows, so no secret leaks. */
export function writtenChildren(value: unknown, trail: Trail): [Key, unknown][] | undefined {
  if (modelOf(value)) return childrenOf(encodeAt(trail.path, value, OUTSIDE_VIEW));
  if (!isMap(value)) return childrenOf(value);
  const children = new Map<string, unknown>();
  for (const [key, child] of value) {
    const text = leafText(key);
    if (text instanceof Refusal)
      throw trail.error(text.code, 'expected keys that have a text form');
    if (children.has(text)) {
      throw trail.error('duplicate_key', 'expected keys that differ when written as text');
    }
    children.set(text, child);
  }
  return [...children];
}

/** Encodes a value that stands at `path` of larger data, which is where its issues then point. */
export function encodeAt(path: readonly Key[], value: unknown, view = DEFAULT_VIEW): unknown {
  const { data, error } = attempt(() => encodeIn(view, value, undefined));
  if (!error) return data;
  throw new MappingError(
    error.issues.map((issue) => ({ ...issue, path: [...path, ...issue.path] })),
  );
}
