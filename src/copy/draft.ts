import { modelOf } from '../schema/facts.js';
import { isList, isMap, readEntry, toKey, type Key } from '../support/objects.js';
import { equal } from './equal.js';
import { blankOf, copyState } from './instances.js';
import { applyWrite, Journal, REMOVE } from './journal.js';

interface Write {
  readonly draft: Draft;
  readonly key: unknown;
  readonly from: unknown;
  /** The new value, or `REMOVE`. */
  readonly to: unknown;
}

/** One change that a patch made. */
export interface Change {
  /** Where, in property names. */
  path: (string | number)[];
  /** The earlier value; `undefined` if there was none. */
  from: unknown;
  /** The new value; `undefined` if it was cleared or deleted. */
  to: unknown;
}

/** Writes to an object that are planned but not made, so that a refusal leaves it untouched. */
export class Draft {
  private readonly writes: Write[];
  /** The writes from here on are to this draft or below it, for as long as it is being filled. */
  private readonly start: number;

  constructor(
    readonly target: object,
    private readonly parent?: Draft,
    private readonly key?: unknown,
  ) {
    this.writes = parent?.writes ?? [];
    this.start = this.writes.length;
  }

  /** How many writes are planned in all. A caller compares it to see whether a step changed anything. */
  get size(): number {
    return this.writes.length;
  }

  /** The draft of the object that stands, or will stand, under `key`. */
  child(key: unknown, target: object): Draft {
    return new Draft(target, this, key);
  }

  write(key: unknown, from: unknown, to: unknown): void {
    this.writes.push({ draft: this, key, from, to });
  }

  /** A stand-in that shows the target as it would be. It shares all that is unchanged. */
  preview(): object {
    const copies = new Map<Draft, object>([[this, shallowCopy(this.target)]]);
    const copyOf = (draft: Draft): object => {
      let copy = copies.get(draft);
      if (!copy) {
        copies.set(draft, (copy = shallowCopy(draft.target)));
        show(copyOf(draft.parent!), draft.key, copy);
      }
      return copy;
    };
    for (const { draft, key, to } of this.writes.slice(this.start)) show(copyOf(draft), key, to);
    return copies.get(this)!;
  }

  /** The path of a write whose place no longer holds what it held when the write was planned. */
  findStale(): Key[] | undefined {
    const stale = this.writes.find(
      ({ draft, key, from }) => !equal(readEntry(draft.target, key), from),
    );
    return stale?.draft.pathTo(stale.key);
  }

  /** Makes all the writes, or none of them, and lists them. */
  commit(): Change[] {
    const journal = new Journal();
    try {
      for (const { draft, key, from, to } of this.writes)
        journal.write(draft.target, key, to, from);
    } catch (error) {
      journal.undo();
      throw error;
    }
    return this.writes.map(({ draft, key, from, to }) => ({
      path: draft.pathTo(key),
      from,
      to: to === REMOVE ? undefined : to,
    }));
  }

  private pathTo(key: unknown): Key[] {
    if (!this.parent) return [toKey(key)];
    const path = this.parent.pathTo(this.key);
    path.push(toKey(key));
    return path;
  }
}

function shallowCopy(value: object): object {
  if (isList(value)) return value.slice();
  if (isMap(value)) return new Map(value);
  const copy = modelOf(value)
    ? blankOf(value)
    : (Object.create(Object.getPrototypeOf(value) as object | null) as object);
  copyState(value, copy, (item) => item);
  return copy;
}

/** Writes to a stand-in. A user's setter is bypassed, as it may reach state that the target shares. */
function show(copy: object, key: unknown, value: unknown): void {
  if (isList(copy) || isMap(copy) || value === REMOVE || Object.hasOwn(copy, key as Key)) {
    applyWrite(copy, key, value);
  } else {
    const descriptor = { value, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(copy, key as Key, descriptor);
  }
}
