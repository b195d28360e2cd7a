import { clone } from '../copy/clone.js';
import { equal } from '../copy/equal.js';
import { blankOf, copyState } from '../copy/state.js';
import { Journal, readHeld, REMOVE } from '../instance/journal.js';
import { childrenOf } from '../path/children.js';
import { isList, isMap, isObject, isPlain, isSet, writeKey, type Key } from '../support/objects.js';
import { hasOwnValue } from '../support/properties.js';
import { Trail } from './trail.js';

/** What a copy holds in place of each leaf and each container. `REMOVE` leaves it out. */
export interface Rewrite {
  leaf(value: unknown, trail: Trail): unknown;
  dropsEmpty?: boolean;
}

/** A deep copy in which each container keeps its kind, and each model its class. */
export function rebuild(data: unknown, rewrite: Rewrite): unknown {
  const trail = new Trail();
  const copy = (value: unknown, key?: Key): unknown => {
    const children = childrenOf(value);
    if (!children) return rewrite.leaf(clone(value), trail);
    const values = trail.each(value, children, copy);
    const isDropped =
      rewrite.dropsEmpty && key !== undefined && values.every((item) => item === REMOVE);
    return isDropped ? REMOVE : assemble(value as object, children, values);
  };
  return copy(data);
}

function assemble(original: object, children: [Key, unknown][], values: unknown[]): object {
  const isKept = (_: unknown, i: number): boolean => values[i] !== REMOVE;
  if (isList(original)) return values.filter(isKept);
  if (isSet(original)) return new Set(values.filter(isKept));
  if (isMap(original)) {
    return new Map(
      [...original.keys()].map((key, i) => [clone(key), values[i]] as const).filter(isKept),
    );
  }
  if (!isPlain(original)) return withChanges(original, children, values);
  const copy = {};
  children.forEach(([key], i) => values[i] !== REMOVE && writeKey(copy, key, values[i]));
  return copy;
}

/** A setter may change what it is given, so it runs only for a value that differs. */
function withChanges(original: object, children: [Key, unknown][], values: unknown[]): object {
  const rebuilt = new Map(children.map(([, child], i) => [child, values[i]]));
  const copy = blankOf(original);
  // A child has been copied already. Doing so again at each level would take quadratic time.
  copyState(original, copy, (value) => {
    const isReady = isObject(value) && isObject(rebuilt.get(value));
    return isReady ? rebuilt.get(value) : clone(value);
  });
  const journal = new Journal();
  children.forEach(([key], i) => {
    if (equal(readHeld(copy, key), values[i])) return;
    // What lives behind an accessor cannot be removed, and its setter may not take `undefined`.
    if (values[i] !== REMOVE || hasOwnValue(copy, key)) journal.write(copy, key, values[i]);
  });
  return copy;
}
