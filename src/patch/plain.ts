import { readPatchOfNothing } from '../codec/read/unknown.js';
import type { Draft } from '../copy/draft.js';
import { REMOVE } from '../copy/journal.js';
import { UNKNOWN } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { equal } from '../copy/equal.js';
import { entriesOf, isMap, isReserved, readEntry, toKey } from '../support/objects.js';
import type { Key } from '../support/objects.js';
import type { PatchState } from './patch-state.js';

/** Plans a JSON Merge Patch (RFC 7396) of an object or a `Map` that no model describes. */
export function patchPlain(
  state: PatchState,
  draft: Draft,
  changes: object,
  view: View,
  depth: number,
): void {
  const { context } = state;
  if (depth >= context.maxDepth) return context.tooDeep();
  const { target } = draft;
  for (const [key, raw] of entriesOf(changes)) {
    if (raw === undefined || (raw === null && state.ignoresNulls)) continue;
    const mark = context.count;
    const current = readEntry(target, key);
    if (!isMap(target) && isReserved(target, key as Key)) {
      context.report('unknown_key', 'is a method or a getter, and cannot be set');
    } else if (raw === null) {
      if (current !== undefined)
        draft.write(key, current, isHeld(target, key) ? REMOVE : undefined);
    } else if (!state.merge(UNKNOWN, current, raw, draft, key, view, depth + 1)) {
      const value = readPatchOfNothing(raw, context, depth + 1);
      if (!equal(current, value)) draft.write(key, current, value);
    }
    if (context.count === mark) continue;
    context.nest(mark, toKey(key), changes);
    if (context.stopped) return;
  }
}

/** What lives behind a class's accessor cannot be deleted, only cleared. */
function isHeld(target: object, key: unknown): boolean {
  return isMap(target) || Object.hasOwn(target, key as Key);
}
