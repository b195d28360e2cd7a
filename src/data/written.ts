import { encodeIn } from '../codec/encode.js';
import { childrenOf } from '../path/children.js';
import { modelOf } from '../schema/facts.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { isMap, type Key } from '../support/objects.js';
import type { Trail } from './trail.js';

const OUTSIDE_VIEW = DEFAULT_VIEW.with({ native: true, keepEmpty: true });

/** The children of a value that is leaving the program. A model shows what `encode` shows, so no secret leaks. */
export function writtenChildren(value: unknown, trail: Trail): [Key, unknown][] | undefined {
  const children = childrenOf(modelOf(value) ? encodeIn(OUTSIDE_VIEW, value, undefined) : value);
  if (isMap(value) && new Set(children!.map(([key]) => String(key))).size < value.size) {
    throw trail.error('duplicate_key', 'expected keys that differ when written as text');
  }
  return children;
}
