import { equal } from '../copy/equal.js';
import { throughSetters, type Setters } from '../copy/foreign-setters.js';
import { notesFor } from '../copy/input-notes.js';
import {
  isDate,
  isEmpty,
  isList,
  isMap,
  isObject,
  isPlain,
  type Bag,
  type Key,
} from '../support/objects.js';
import { hasOwnValue } from '../support/properties.js';
import { changeOf, type Change } from './change.js';
import type { Draft, Write } from './draft.js';
import { Journal, readHeld, REMOVE } from './journal.js';
import { standInFor } from './stand-in.js';
import { assertStorable, storable } from './stored-form.js';

/** Makes all the writes that a draft has planned, or none of them, and lists them. */
export function commit({ writes }: Draft): Change[] {
  const journal = new Journal();
  let changes: Change[] = [];
  // A relation is the hardest to take back, so it waits until every setter has had its say.
  let relations: Write[] | undefined;
  /** What each write left in its entity's storage. */
  const stored = new Map<Write, unknown>();
  let hasSetterRun = false;
  try {
    for (const { draft, kind } of writes) {
      if (kind === 'back' && draft.entity) journal.guard(draft.target, draft.entity);
    }
    for (const write of writes) {
      const { draft, key, from, kind } = write;
      const { target, entity } = draft;
      let isHidden =
        kind === 'listed' &&
        (typeof write.isHidden === 'function' ? write.isHidden() : !!write.isHidden);
      let to = write.to === REMOVE ? undefined : write.to;
      const isRelation = draft.relationAt(key) !== undefined;
      if (isRelation) (relations ??= []).push(write);
      const isSet: boolean = !isRelation && apply(write, journal, hasSetterRun);
      hasSetterRun ||= isSet;
      if (entity) stored.set(write, entity.storedValue(target, String(key)));
      if (isSet && (!isObject(to) || isDate(to))) {
        // A setter may trim or hash. One with no getter shows nothing, so its input has to do.
        const shown = readHeld(target, key, entity);
        isHidden ||= shown === undefined && to !== undefined && to !== null && !draft.hasView(key);
        if (shown !== undefined && (isDate(shown) ? equal : Object.is)(shown, from)) {
          write.kind = kind === 'listed' ? 'quiet' : kind;
          continue;
        }
        to = shown ?? to;
      }
      if (kind === 'listed') changes.push(changeOf(draft, key, from, to, isHidden));
    }
    if (hasSetterRun) {
      const listed = changes.values();
      changes = writes.flatMap((write) => {
        const change = write.kind === 'listed' ? (listed.next().value as Change) : undefined;
        return (
          settle(write, stored.has(write) ? stored.get(write) : write.to, change, journal) ?? []
        );
      });
    }
    // A new object is whole only now.
    for (const { draft, key, to, kind } of writes) {
      if (kind !== 'back' && isObject(to) && draft.isInJson(key))
        assertStorable(to, () => draft.pathTo(key));
    }
    for (const write of relations ?? []) apply(write, journal, false);
  } catch (error) {
    throw journal.undo(error);
  }
  return changes;
}

/** Says whether a setter took a new value. */
function apply(write: Write, journal: Journal, hasSetterRun: boolean): boolean {
  const { draft, key, from, to, kind, changed, source, setters } = write;
  if (setters && applyThrough(setters, write, journal)) return true;
  const holder = hasSetterRun ? holderFor(draft, journal) : draft.target;
  if (kind === 'back') {
    journal.writeBack(holder, key, hasSetterRun && changed ? changed.standing() : (to as object));
    return false;
  }
  const previous = draft.hasCopy(key) || holder !== draft.target ? undefined : from;
  return journal.write(holder, key, draft.isCast ? storable(to, 'bson') : to, previous, source);
}

/**
 * A sibling's setter may have changed what was written. A change that it cleared is made again, and
 * one that it adjusted is listed as it now is. An accessor is left alone, since it may only show its siblings.
 */
function settle(
  { draft, key, to, kind, setters }: Write,
  stored: unknown,
  change: Change | undefined,
  journal: Journal,
): Change | undefined {
  if (kind === 'back' || setters || to === REMOVE || draft.relationAt(key)) return change;
  const holder = draft.standing();
  if (isList(holder) || isMap(holder)) return change;
  const store = draft.entity?.storeOf(holder) ?? (holder as Bag);
  const isOrdinary = hasOwnValue(store, key as Key) || (holder !== draft.target && isPlain(holder));
  if (!isOrdinary || Object.is(store[key as Key], stored)) return change;
  if (store[key as Key] !== 0 && isEmpty(store[key as Key])) {
    journal.write(holderFor(draft, journal), key, to);
    return change;
  }
  if (change) change.to = readHeld(holder, key, draft.entity);
  return change && !equal(change.to, change.from) ? change : undefined;
}

const ownCopies = new WeakMap<Draft, object>();

/** Where a draft's writes go. What a setter has put in its target's place may stand elsewhere too, so that is copied. */
function holderFor(draft: Draft, journal: Journal): object {
  const standing = draft.standing();
  if (standing === draft.target || standing === ownCopies.get(draft)) return standing;
  journal.write(holderFor(draft.parent!, journal), draft.key, standInFor(standing));
  ownCopies.set(draft, draft.standing());
  return draft.standing();
}

/** Writes what the setters make of a value. `false` if the value itself has yet to be written as it is. */
function applyThrough(
  setters: Setters,
  { draft, key, to, kind }: Write,
  journal: Journal,
): boolean {
  const property = String(key);
  const value = to === REMOVE || setters.isCleared ? undefined : to;
  const values = throughSetters(setters, draft.target, property, value);
  const isCleared = value === undefined || value === null;
  const isKept = isCleared || (kind === 'back' && equal(values.get(property) ?? value, value));
  if (isKept) values.delete(property);
  for (const [name, stored] of values) journal.write(draft.target, name, stored);
  const notes = notesFor(draft.target);
  notes.setBySetters = [...new Set([...(notes.setBySetters ?? []), ...values.keys()])];
  return !isKept || draft.hasView(key);
}
