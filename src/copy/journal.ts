import {
  hasOwn,
  isList,
  isMap,
  isPlain,
  readEntry,
  writeEntry,
  type Bag,
  type Key,
} from '../support/objects.js';

/** In place of a value: the entry is to be removed. A list closes the gap. */
export const REMOVE = Symbol('remove');

/** Sets or removes one entry of an object, a list or a `Map`. */
export function applyWrite(holder: object, key: unknown, value: unknown): void {
  if (value !== REMOVE) writeEntry(holder, key, value);
  else if (isMap(holder)) holder.delete(key);
  else if (isList(holder)) holder.splice(key as number, 1);
  else delete (holder as Bag)[key as Key];
}

/** Writes that can be taken back, for when a later one fails on a frozen object or in a setter. */
export class Journal {
  private readonly undoers: (() => void)[] = [];

  /** `previous` is what the entry holds now. */
  write(holder: object, key: unknown, value: unknown, previous = readEntry(holder, key)): void {
    const undo = undoerOf(holder, key, value, previous);
    applyWrite(holder, key, value);
    this.undoers.push(undo);
  }

  undo(): void {
    for (const undo of this.undoers.splice(0).reverse()) undo();
  }
}

function undoerOf(holder: object, key: unknown, value: unknown, previous: unknown): () => void {
  if (isList(holder) && value === REMOVE) return () => holder.splice(key as number, 0, previous);
  if (isList(holder) && (key as number) >= holder.length) {
    const { length } = holder;
    return () => (holder.length = length);
  }
  const existed = isMap(holder) ? holder.has(key) : hasOwn(holder, key as Key);
  if (existed || isMap(holder) || isPlain(holder) || !((key as Key) in holder)) {
    return () => applyWrite(holder, key, existed ? previous : REMOVE);
  }
  // A setter may change what it is given, so it runs again only if restoring its state is not enough.
  const state = { ...holder };
  return () => {
    Object.assign(holder, state);
    if (!Object.is(readEntry(holder, key), previous)) applyWrite(holder, key, previous);
  };
}
