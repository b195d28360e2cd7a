import { copyTree } from '../copy/clone.js';
import { mayBeIndex, shallowCopy } from '../copy/shallow.js';
import { hasOwn, isList, isObject, writeKey, type Bag } from '../support/objects.js';

/** Past this, there may be a cycle or a limit to see to. */
const DEEPEST = 32;

/**
 * The default merge of two plain objects in one pass, which copies nothing that it then replaces.
 * `undefined` if it meets a pair that only the `Merger` can judge, or a cycle.
 */
export function mergePlainData(left: Bag, right: Bag, depth: number): Bag | undefined {
  if (depth > DEEPEST) return undefined;
  let count = 0;
  let lastKey = ' ';
  let hasIndexes = false;
  let hasChildren = false;
  for (const key in left) {
    if (count++ === 0) hasIndexes = mayBeIndex(key);
    lastKey = key;
    hasChildren ||= typeof left[key] === 'object';
  }
  let willGrow = false;
  for (const key in right) willGrow ||= !hasOwn(left, key);
  const result = shallowCopy(left, lastKey, count, hasIndexes, willGrow);

  for (const key in right) {
    let value = right[key];
    if (value === undefined || !hasOwn(right, key)) continue;
    if (isObject(value)) {
      const held = hasChildren && hasOwn(left, key) ? left[key] : undefined;
      if (!isObject(held) || isList(value)) value = copyTree(value);
      else if (held.constructor !== Object || value.constructor !== Object) return undefined;
      else value = mergePlainData(held as Bag, value as Bag, depth + 1);
      if (value === undefined) return undefined;
    }
    writeKey(result, key, value);
  }
  if (!hasChildren) return result;
  for (const key in left) {
    const held = left[key];
    if (!isObject(held) || !hasOwn(left, key) || result[key] !== held) continue;
    const copy = copyTree(held);
    if (copy === undefined) return undefined;
    result[key] = copy;
  }
  return result;
}
