import { SchemaError } from '../../decorators/schema-error.js';
import { clone } from '../copy/clone.js';
import { equal } from '../copy/equal.js';
import { setAsIn } from '../copy/state.js';
import { entityTypeOf, isGroup, touchInGroup } from '../orm/entities.js';
import { restorerOf, type EntityType } from '../orm/entity-type.js';
import { keepInStep } from '../orm/foreign-keys.js';
import { classOf } from '../schema/facts.js';
import {
  hasOwn,
  hasSetterFor,
  isBytes,
  isEmpty,
  isList,
  isMap,
  isPlain,
  isSet,
} from '../support/objects.js';
import { readEntry, assignEntry, type Bag, type Key } from '../support/objects.js';
import { hasOwnValue } from '../support/properties.js';
import type { Change } from './change.js';
import { asBuffer } from './stored-form.js';

/** In place of a value: the entry is to be removed. A list closes the gap. */
export const REMOVE = Symbol('remove');

/** Sets or removes one entry of an object, a list or a `Map`. */
export function applyWrite(holder: object, key: unknown, value: unknown): void {
  if (value === REMOVE) {
    if (isMap(holder)) holder.delete(key);
    else if (isList(holder)) holder.splice(key as number, 1);
    else delete (holder as Bag)[key as Key];
    // A list that tracks its changes tells a push from an assignment.
  } else if (isList(holder) && key === holder.length) holder.push(value);
  else assignEntry(holder, key, value);
}

/** One entry of an object, a list, a `Map` or an entity. */
export function readHeld(holder: object, key: unknown, entity = entityTypeOf(holder)): unknown {
  return entity ? entity.read(holder, String(key)) : readEntry(holder, key);
}

/** The one way in which an existing object is changed. If a write fails, all before it can be taken back. */
export class Journal {
  /** The holder, the key and the earlier value of each plain write, in turns; or a function and two blanks. */
  private readonly log: unknown[] = [];
  /** A relation has another side, which only the ORM's own setter takes back. */
  private readonly relations: (() => void)[] = [];
  private guarded: Set<object> | undefined = undefined;
  /** For what a setter keeps where no checkpoint can see it. */
  private readonly lastResorts: (() => void)[] = [];
  private unrestored: string | undefined = undefined;

  /** Notes an object's state, before any of it, or anything inside it, is changed. */
  guard(holder: object, entity = entityTypeOf(holder)): void {
    if (this.guarded?.has(holder)) return;
    (this.guarded ??= new Set()).add(holder);
    // In turn with the plain writes, since it also brings back those made before it.
    this.log.push(
      entity ? entity.checkpoint(holder) : deepRestorerOf(holder as Bag),
      undefined,
      undefined,
    );
  }

  /**
   * Says whether a setter took the value, and so may have changed it. `source` is the object from
   * which the value came through this very setter, if it did.
   */
  write(
    holder: object,
    key: unknown,
    value: unknown,
    previous = readHeld(holder, key),
    source?: object,
  ): boolean {
    const entity = entityTypeOf(holder);
    if (!entity && !hasInheritedSetter(holder, key)) {
      const undo = isList(holder)
        ? listUndoerOf(holder, key as number, value, previous)
        : undefined;
      const existed =
        previous !== undefined || (isMap(holder) ? holder.has(key) : hasOwn(holder, key as Key));
      applyWrite(holder, key, value);
      this.log.push(undo ?? holder, key, existed ? previous : REMOVE);
      return false;
    }
    const property = String(key);
    this.prepareSetter(holder, property, previous, entity);
    if (entity?.isStored && isBytes(value)) value = asBuffer(value);
    if (source) setAsIn(source, holder, property, value, clone);
    else if (entity) entity.write(holder, property, value === REMOVE ? entity.cleared : value);
    else applyWrite(holder, key, value);
    if (entity) keepInStep(entity, holder, property);
    return true;
  }

  /** After `value` was changed in place: lets the setter that it stands behind, or the ORM, know. */
  writeBack(holder: object, key: unknown, value: object): void {
    const entity = entityTypeOf(holder);
    if (!entity && (touchInGroup(holder, String(key)) || !needsWriteBack(holder, key))) return;
    const property = String(key);
    this.prepareSetter(holder, property, readHeld(holder, key, entity), entity);
    if (entity) return entity.touch(holder, property, value);
    const spare = isList(value) ? [...value] : isMap(value) ? new Map(value) : value;
    assignEntry(holder, key, value);
    // A setter that clears its list before it fills it has just emptied its own argument.
    if (isEmpty(value) && !isEmpty(spare)) assignEntry(holder, key, spare);
  }

  /** Takes all writes back, and gives what to throw for the error that stopped them. */
  undo(error: unknown): unknown {
    for (const undo of this.relations.splice(0).reverse()) undo();
    while (this.log.length > 0) {
      const [holder, key, previous] = this.log.splice(-3);
      if (typeof holder === 'function') (holder as () => void)();
      else applyWrite(holder as object, key, previous);
    }
    for (const undo of this.lastResorts.splice(0).reverse()) undo();
    this.guarded = undefined;
    if (this.unrestored === undefined) return error;
    return new SchemaError(
      `${this.unrestored} could not be restored, so this object must not be saved: its setter changes what it is given, and stores it where only the class can reach. Store it in an ordinary property`,
      { cause: error },
    );
  }

  private prepareSetter(
    holder: object,
    property: string,
    previous: unknown,
    entity: EntityType | undefined,
  ): void {
    this.guard(holder, entity);
    const putBack = (): void => {
      if (equal(readHeld(holder, property, entity), previous)) return;
      if (entity) entity.write(holder, property, previous);
      else assignEntry(holder, property, previous);
      if (!entity && !equal(readHeld(holder, property), previous))
        this.unrestored = `${classOf(holder)?.name}.${property}`;
    };
    (entity?.relations.has(property) ? this.relations : this.lastResorts).push(putBack);
  }
}

/** Makes listed changes to ordinary properties, or none. The list is its own record, so no journal is kept until one fails. */
export function assignAll(target: object, changes: readonly Change[]): void {
  let made = 0;
  try {
    for (; made < changes.length; made++) {
      const { path, to } = changes[made]!;
      holderOf(target, path)[path[path.length - 1]!] = to;
    }
  } catch (error) {
    while (made-- > 0) {
      const { path, from } = changes[made]!;
      const holder = holderOf(target, path);
      applyWrite(holder, path.at(-1), from === undefined && isPlain(holder) ? REMOVE : from);
    }
    throw error;
  }
}

function holderOf(target: object, path: readonly Key[]): Bag {
  let holder = target as Bag;
  for (let i = 0; i < path.length - 1; i++) holder = holder[path[i]!] as Bag;
  return holder;
}

/** Whether a change inside the entry's value must be told to its holder. */
export function needsWriteBack(holder: object, key: unknown): boolean {
  if (isList(holder) || isMap(holder) || isSet(holder)) return false;
  if (isGroup(holder)) return true;
  return hasSetterFor(holder, key as Key) && (key !== '__proto__' || hasOwn(holder, key));
}

function hasInheritedSetter(holder: object, key: unknown): boolean {
  if (isMap(holder) || isList(holder) || hasOwn(holder, key as Key)) return false;
  return !isPlain(holder) && (key as Key) in holder;
}

/** A setter may also add to one of its object's lists, such as a history. */
function deepRestorerOf(holder: Bag): () => void {
  const restore = restorerOf(holder);
  const lists = Object.keys(holder).flatMap((key) => {
    const list = hasOwnValue(holder, key) && holder[key];
    return isList(list) ? [{ list, items: [...list] }] : [];
  });
  return () => {
    restore();
    for (const { list, items } of lists) {
      const isSame =
        list.length === items.length && items.every((item, i) => Object.is(item, list[i]));
      if (!isSame) Object.assign(list, items).length = items.length;
    }
  };
}

/** For the writes that change a list's length. */
function listUndoerOf(
  list: unknown[],
  index: number,
  value: unknown,
  previous: unknown,
): (() => void) | undefined {
  const { length } = list;
  if (value === REMOVE) return () => list.splice(index, 0, previous);
  return index >= length ? () => list.splice(length) : undefined;
}
