import { keyReader } from '../codec/read/dictionaries.js';
import { readerOf } from '../codec/read/readers.js';
import type { Draft } from '../copy/draft.js';
import { REMOVE } from '../copy/journal.js';
import type { DictionaryType } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { equal } from '../copy/equal.js';
import { identityOf } from '../copy/identity.js';
import { lazy } from '../support/lazy.js';
import { entriesOf, isObject, readEntry, toKey } from '../support/objects.js';
import type { PatchState } from './patch-state.js';

const keyReaders = new ViewCache((type: DictionaryType, view) => keyReader(type, view, readerOf));

/** Plans a patch of a record or a map: keys are merged, and `null` deletes one. */
export function patchDictionary(
  state: PatchState,
  type: DictionaryType,
  draft: Draft,
  changes: object,
  view: View,
  depth: number,
): void {
  const { context } = state;
  if (depth >= context.maxDepth) return context.tooDeep();
  const readKey = keyReaders.get(type, view);
  const readItem = readerOf(type.item, view);
  const heldKeys = lazy(
    () => new Map([...entriesOf(draft.target)].map(([key]) => [identityOf(key), key])),
  );

  for (const [rawKey, raw] of entriesOf(changes)) {
    if (raw === undefined || (raw === null && state.ignoresNulls)) continue;
    const mark = context.count;
    let key = readKey(rawKey, changes, context, depth + 1);
    if (isObject(key)) key = heldKeys().get(identityOf(key)) ?? key;
    const current = readEntry(draft.target, key);
    if (raw === null) {
      if (current !== undefined) draft.write(key, current, REMOVE);
    } else if (!state.merge(type.item, current, raw, draft, key, view, depth + 1)) {
      const value = readItem(raw, context, depth + 1);
      if (value !== undefined && !equal(current, value)) draft.write(key, current, value);
    }
    if (context.count === mark) continue;
    context.nest(mark, toKey(rawKey), changes);
    if (context.stopped) return;
  }
}
