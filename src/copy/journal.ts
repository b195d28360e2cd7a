import { isList, isMap, readEntry, writeEntry, type Bag, type Key } from '../support/objects.js';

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
  /** Holder, key and earlier value, in turns. */
  private readonly entries: unknown[] = [];

  /** `previous` is what the entry holds now. */
  write(holder: object, key: unknown, value: unknown, previous = readEntry(holder, key)): void {
    if (isList(holder) && (value === REMOVE || (key as number) >= holder.length)) {
      const before = value === REMOVE ? [...holder] : holder.length;
      applyWrite(holder, key, value);
      this.entries.push(holder, 'length', before);
      return;
    }
    const existed = previous !== undefined || has(holder, key);
    applyWrite(holder, key, value);
    this.entries.push(holder, key, existed ? previous : REMOVE);
  }

  undo(): void {
    const { entries } = this;
    while (entries.length > 0) {
      const [holder, key, previous] = entries.splice(-3) as [object, unknown, unknown];
      if (isList(holder) && key === 'length' && isList(previous)) Object.assign(holder, previous);
      else applyWrite(holder, key, previous);
    }
  }
}

function has(holder: object, key: unknown): boolean {
  if (isMap(holder)) return holder.has(key);
  return (
    Object.hasOwn(holder, key as Key) ||
    (!((key as Key) in Object.prototype) && (key as Key) in holder)
  );
}
