import { clone } from '../copy/clone.js';
import { blankOf } from '../copy/instances.js';
import { REMOVE } from '../copy/journal.js';
import { childrenOf } from '../path/children.js';
import { isList, isMap, isPlain, writeKey, type Bag, type Key } from '../support/objects.js';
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
  if (original instanceof Set) return new Set(values.filter(isKept));
  if (isMap(original)) {
    return new Map(
      [...original.keys()].map((key, i) => [clone(key), values[i]] as const).filter(isKept),
    );
  }
  const copy = isPlain(original) ? {} : blankOf(original);
  const replaced = new Map(children.map(([key], i) => [key, values[i]]));
  for (const key of new Set([...Object.keys(original), ...replaced.keys()])) {
    const value = replaced.has(key) ? replaced.get(key) : clone((original as Bag)[key]);
    if (value === REMOVE) delete (copy as Bag)[key];
    else writeKey(copy, key, value);
  }
  return copy;
}
