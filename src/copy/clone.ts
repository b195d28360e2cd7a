import { MOST_PRESIZED } from '../codegen/snippets.js';
import { entityTypeOf } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import {
  isArrayBuffer,
  isDate,
  isSet,
  isUrl,
  hasOwn,
  isList,
  isMap,
  isObject,
  isPlain,
  type Bag,
} from '../support/objects.js';
import { mayBeIndex, shallowCopy } from './shallow.js';
import { blankOf, copyState } from './state.js';

/** Deeper than this, filling a copy is put off, so that no depth overflows the call stack. */
const DEEPEST_CALL = 128;
/** Up to this many objects, scanning a list is faster than hashing each into a `Map`. */
const MOST_SCANNED = 24;

/**
 * A deep copy that keeps models' classes, `Date`, `Map`, `Set`, bytes, shared references and cycles.
 * An ORM's entity gives a snapshot that the ORM does not know. Instances of other classes are kept by reference.
 *
 * @example
 * const before = clone(order);
 */
export function clone<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  const cloner = new Cloner(true);
  const copy = cloner.copy(value, 0);
  cloner.drain();
  return copy as T;
}

/** Like {@link clone}, but what stood in two places becomes two objects, unless there is a cycle. */
export function cloneApart<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  return (copyTree(value) as T | undefined) ?? clone(value);
}

/** A copy in which nothing is shared. `undefined` if the value is too deep for that, as a cycle is. */
export function copyTree(value: object): object | undefined {
  const cloner = new Cloner(false);
  const copy = cloner.copy(value, 0);
  return cloner.isComplete ? copy : undefined;
}

class Cloner {
  /** Originals and their copies, in turns. */
  private scanned: object[] | undefined = undefined;
  private hashed: Map<object, object> | undefined = undefined;
  private postponed: [object, object][] | undefined = undefined;

  constructor(private readonly keepsSharing: boolean) {}

  get isComplete(): boolean {
    return this.postponed === undefined;
  }

  copy(value: object, depth: number): object {
    const known = this.keepsSharing ? this.recall(value) : this.postponed && value;
    if (known) return known;
    if (value.constructor === Object) return this.copyPlain(value as Bag, depth);
    const copy = startCopy(value);
    if (copy === undefined) return copyLeaf(value);
    this.remember(value, copy);
    this.fill(value, copy, depth);
    return copy;
  }

  drain(): void {
    for (let next = this.postponed?.pop(); next; next = this.postponed!.pop()) {
      this.fill(next[0], next[1], 0);
    }
  }

  private copyPlain(value: Bag, depth: number): object {
    let count = 0;
    let lastKey = ' ';
    let hasChildren = false;
    let hasIndexes = false;
    for (const key in value) {
      if (count++ === 0) hasIndexes = mayBeIndex(key);
      lastKey = key;
      hasChildren ||= typeof value[key] === 'object';
    }
    const copy = shallowCopy(value, lastKey, count, hasIndexes);
    if (hasChildren || depth > 0) this.remember(value, copy);
    if (hasChildren) this.fill(value, copy, depth);
    return copy;
  }

  private recall(value: object): object | undefined {
    const { scanned } = this;
    if (!scanned) return undefined;
    for (let i = 0; i < scanned.length; i += 2) if (scanned[i] === value) return scanned[i + 1];
    return this.hashed?.get(value);
  }

  private remember(value: object, copy: object): void {
    if (!this.keepsSharing) return;
    if (!this.scanned) this.scanned = [value, copy];
    else if (this.scanned.length < MOST_SCANNED * 2) this.scanned.push(value, copy);
    else (this.hashed ??= new Map()).set(value, copy);
  }

  private child(value: unknown, depth: number): unknown {
    return isObject(value) ? this.copy(value, depth + 1) : value;
  }

  private fill(value: object, copy: object, depth: number): void {
    if (depth >= DEEPEST_CALL) (this.postponed ??= []).push([value, copy]);
    else if (isList(copy)) this.fillList(copy, depth);
    else if (value.constructor === Object) this.fillPlain(copy as Bag, depth);
    else if (isMap(value)) {
      for (const [key, item] of value) {
        (copy as typeof value).set(this.child(key, depth), this.child(item, depth));
      }
    } else if (isSet(value)) {
      for (const item of value) (copy as Set<unknown>).add(this.child(item, depth));
    } else copyState(value, copy, (item) => this.child(item, depth));
  }

  /** Lists and plain objects start as shallow copies, so only the objects in them are left to do. */
  private fillList(copy: unknown[], depth: number): void {
    // A sparse list can claim any length, so a long one is visited by the keys that it has.
    if (copy.length > MOST_PRESIZED) return this.fillPlain(copy as unknown as Bag, depth);
    for (let i = 0; i < copy.length; i++) {
      const item = copy[i];
      if (isObject(item)) copy[i] = this.copy(item, depth + 1);
    }
  }

  private fillPlain(copy: Bag, depth: number): void {
    for (const key in copy) {
      const item = copy[key];
      if (isObject(item) && hasOwn(copy, key)) copy[key] = this.copy(item, depth + 1);
    }
  }
}

/** The start of a container's copy, or `undefined` for what holds no other values. */
function startCopy(value: object): object | undefined {
  if (isList(value)) {
    return value.length > MOST_PRESIZED
      ? Object.assign([], value, { length: value.length })
      : value.slice();
  }
  if (isDate(value)) return undefined;
  if (modelOf(value) ?? entityTypeOf(value)) return blankOf(value);
  if (isPlain(value)) return Object.getPrototypeOf(value) ? {} : (Object.create(null) as object);
  if (isMap(value)) return new Map();
  return isSet(value) ? new Set() : undefined;
}

function copyLeaf(value: object): object {
  if (isDate(value)) return new Date(value.getTime());
  if (isUrl(value)) return new URL(value);
  if (isArrayBuffer(value)) return value.slice(0);
  if (!ArrayBuffer.isView(value) || value instanceof DataView) return value;
  // A Buffer's own `slice` shares its memory. The typed arrays' common one copies, and keeps the class.
  return Uint8Array.prototype.slice.call(value);
}
