import { keyReader, shownEntries } from '../codec/read/dictionaries.js';
import { readers } from '../codec/read/readers.js';
import { identityOf } from '../copy/identity.js';
import { notesOf } from '../copy/input-notes.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import type { Draft } from '../instance/draft.js';
import { removeEntry } from '../instance/write-value.js';
import { takesKeyInGroup } from '../orm/entities.js';
import type { DictionaryType } from '../schema/type.js';
import { ViewCache } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import { entriesOf, isObject, toKey, type Key } from '../support/objects.js';
import { looksBlank } from './looks-blank.js';
import { readerIn, type Entry, type PatchState, type Reading } from './patch-state.js';

const keyReaders = new ViewCache((type: DictionaryType, view) => ({
  ofInput: keyReader(type, view, readers, false),
  ofInstance: keyReader(type, view, readers, true),
}));

/** Plans a patch of a record or a map: keys are merged, and `null` deletes one. */
export function patchDictionary(
  state: PatchState,
  type: DictionaryType,
  draft: Draft,
  changes: object,
  reading: Reading,
  depth: number,
): void {
  const { context } = state;
  if (depth >= context.maxDepth) return context.tooDeep();
  const readKey = keyReaders.get(type, reading.view)[reading.origin ? 'ofInstance' : 'ofInput'];
  const readItem = readerIn(reading, type.item);
  const heldKeys = lazy(
    () => new Map([...entriesOf(draft.target)].map(([key]) => [identityOf(key), key])),
  );
  const sentWhole = reading.isUnseen ? undefined : notesOf(changes)?.sentWhole;
  const named = type.kind === 'map' || sentWhole ? new Set() : undefined;
  for (const [rawKey, raw] of shownEntries(changes, reading.view)) {
    if (raw === undefined || (raw === null && state.ignoresNulls)) continue;
    const mark = context.count;
    let key = readKey(rawKey, changes, context, depth + 1);
    if (isObject(key)) key = heldKeys().get(identityOf(key)) ?? key;
    const current = draft.read(key);
    const entry = { draft, key, current, type: type.item, reading, mode: 'merge' } as const;
    if (named && named.size === named.add(identityOf(key)).size) {
      context.report(say.equalKeys);
    } else if (raw === null && sentWhole) state.put(entry, null, depth + 1);
    else if (raw === null) applyNull(entry);
    else if (!state.merge(entry, raw, depth + 1)) {
      const value = readItem(raw, context, depth + 1);
      if (value !== undefined && !context.blockedSince(mark)) state.put(entry, value, depth + 1);
    }
    if (context.count === mark) continue;
    context.nest(mark, toKey(rawKey), changes);
    if (context.stopped) return;
  }
  for (const [key, held] of sentWhole ? entriesOf(draft.target) : []) {
    if (named!.has(identityOf(key))) continue;
    if (sentWhole!.isJson || !looksBlank(held, sentWhole!.item, reading.view))
      removeEntry(draft, key, held);
  }
}

/** `null` deletes a key, unless a DTO has sent a stored `null` back as it was. */
export function applyNull({ draft, key, current, reading }: Entry): void {
  if (current !== null || !reading.origin) removeEntry(draft, key, current);
}

/** Reports the keys that an ORM cannot store in the entry's map, and says whether there was one. */
export function refuseUnfitKeys(
  { draft, key }: Entry,
  keys: readonly Key[],
  context: Context,
): boolean {
  const takes = (name: string): boolean =>
    draft.entity?.takesKey?.(String(key), name) ?? takesKeyInGroup(draft.target, String(key), name);
  const unfit = keys.filter((name) => !takes(String(name)));
  for (const name of unfit) context.reportAt(name, say.brokenKey);
  return unfit.length > 0;
}
