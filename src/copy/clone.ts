import { modelOf } from '../schema/facts.js';
import { isList, isMap, isPlain, writeKey, type Bag } from '../support/objects.js';
import { blankOf, copiedProperties } from './instances.js';

/** Deeper than this, filling a copy is put off, so that no depth overflows the call stack. */
const DEEPEST_CALL = 128;
/** Up to this many objects, scanning a list is faster than hashing each into a `Map`. */
const MOST_SCANNED = 48;

/**
 * A deep copy that keeps models' classes, `Date`, `Map`, `Set`, bytes, shared references and cycles.
 * Instances of other classes are kept by reference.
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
  const cloner = new Cloner(false);
  const copy = cloner.copy(value, 0);
  return cloner.isComplete ? (copy as T) : clone(value);
}

class Cloner {
  /** Originals and their copies, in turns. */
  private readonly scanned: object[] = [];
  private hashed: Map<object, object> | undefined = undefined;
  private postponed: [object, object][] | undefined = undefined;

  constructor(private readonly keepsSharing: boolean) {}

  get isComplete(): boolean {
    return this.postponed === undefined;
  }

  copy(value: object, depth: number): object {
    if (!this.keepsSharing && !this.isComplete) return value;
    const known = this.recall(value);
    if (known) return known;
    const copy = startCopy(value);
    if (copy === undefined) return copyLeaf(value);
    if (this.keepsSharing) this.remember(value, copy);
    if (depth < DEEPEST_CALL) this.fill(value, copy, depth + 1);
    else (this.postponed ??= []).push([value, copy]);
    return copy;
  }

  drain(): void {
    for (let next = this.postponed?.pop(); next; next = this.postponed!.pop()) {
      this.fill(next[0], next[1], 0);
    }
  }

  private recall(value: object): object | undefined {
    const { scanned } = this;
    for (let i = 0; i < scanned.length; i += 2) if (scanned[i] === value) return scanned[i + 1];
    return this.hashed?.get(value);
  }

  private remember(value: object, copy: object): void {
    if (this.scanned.length < MOST_SCANNED * 2) this.scanned.push(value, copy);
    else (this.hashed ??= new Map()).set(value, copy);
  }

  private child(value: unknown, depth: number): unknown {
    return typeof value === 'object' && value !== null ? this.copy(value, depth) : value;
  }

  private fill(value: object, copy: object, depth: number): void {
    if (isList(value)) {
      // `forEach` keeps holes as holes.
      value.forEach((item, i) => ((copy as unknown[])[i] = this.child(item, depth)));
    } else if (isMap(value)) {
      for (const [key, item] of value) {
        (copy as typeof value).set(this.child(key, depth), this.child(item, depth));
      }
    } else if (value instanceof Set) {
      for (const item of value) (copy as Set<unknown>).add(this.child(item, depth));
    } else {
      for (const key of copiedProperties(value)) {
        writeKey(copy, key, this.child((value as Bag)[key], depth));
      }
    }
  }
}

/** An empty container of the same kind, or `undefined` for what holds no other values. */
function startCopy(value: object): object | undefined {
  if (isList(value)) return new Array<unknown>(value.length);
  if (isPlain(value)) return Object.getPrototypeOf(value) ? {} : (Object.create(null) as object);
  if (value instanceof Date) return undefined;
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  return modelOf(value) && blankOf(value);
}

function copyLeaf(value: object): object {
  if (value instanceof Date) return new Date(value.getTime());
  if (value instanceof URL) return new URL(value);
  if (value instanceof ArrayBuffer) return value.slice(0);
  if (!ArrayBuffer.isView(value) || value instanceof DataView) return value;
  // A Buffer's own `slice` shares its memory. The typed arrays' common one copies, and keeps the class.
  return Uint8Array.prototype.slice.call(value);
}
