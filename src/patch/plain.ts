import { readPatchOfNothing } from '../codec/read/unknown.js';
import { encode } from '../codec/encode.js';
import { equal } from '../copy/equal.js';
import { notesOf } from '../copy/input-notes.js';
import { attempt } from '../errors/attempt.js';
import * as say from '../errors/english.js';
import type { Draft } from '../instance/draft.js';
import { removeEntry } from '../instance/write-value.js';
import { UNKNOWN } from '../schema/type.js';
import { lazy } from '../support/lazy.js';
import { isMap, isObject, isPlain, isReserved, readEntry, toKey } from '../support/objects.js';
import type { Bag, Key } from '../support/objects.js';
import { applyNull } from './dictionaries.js';
import type { Purpose } from './models.js';
import type { PatchState, Reading } from './patch-state.js';

/** Plans a JSON Merge Patch (RFC 7396) of an object or a `Map` that no model describes. */
export function patchPlain(
  state: PatchState,
  draft: Draft,
  changes: object,
  reading: Reading,
  { settled }: Purpose,
  depth: number,
): void {
  const { context } = state;
  if (depth >= context.maxDepth) return context.tooDeep();
  const { target } = draft;
  const keyFor = isMap(target) && !isMap(changes) ? keysIn(target) : undefined;
  const isWhole = notesOf(changes)?.sentWhole !== undefined && !reading.isUnseen && isPlain(target);
  for (const name of isMap(changes) ? changes.keys() : Object.keys(changes)) {
    const raw = isMap(changes) ? changes.get(name) : (changes as Bag)[name as string];
    if (raw === undefined || (raw === null && state.ignoresNulls)) continue;
    if (settled.includes(name as string)) continue;
    const mark = context.count;
    const key = keyFor ? keyFor(name as string) : name;
    const current = draft.read(key);
    const entry = { draft, key, current, type: UNKNOWN, reading, mode: 'merge' } as const;
    if (!isMap(target) && !draft.relationAt(key) && isReserved(target, key as Key)) {
      context.report(say.reservedKey);
    } else if (isWhole && isShownAs(raw, current)) continue;
    else if (raw === null && isWhole) draft.write(key, current, null);
    else if (raw === null) applyNull(entry);
    else if (!state.merge(entry, raw, depth + 1)) {
      const value = readPatchOfNothing(raw, context, depth + 1);
      if (context.count === mark) state.put(entry, value, depth + 1);
    }
    if (context.count === mark) continue;
    context.nest(mark, toKey(name), changes);
    if (context.stopped) return;
  }
  for (const [key, held] of isWhole ? Object.entries(target) : []) {
    if (readEntry(changes, key) === undefined) removeEntry(draft, key, held);
  }
}

/** Whether JSON text says no more than a held value did when it was shown, as a date's text does. */
function isShownAs(json: unknown, held: unknown): boolean {
  if (!isObject(held) || isPlain(held)) return json === held;
  return equal(json, attempt(() => encode(held)).data);
}

/** JSON has only text for keys. One means the held key that is written so, or a number among numbers. */
function keysIn(map: Map<unknown, unknown>): (name: string) => unknown {
  const byText = lazy(() => new Map([...map.keys()].map((key) => [String(toKey(key)), key])));
  const isNumbered = lazy(
    () => map.size > 0 && [...map.keys()].every((k) => typeof k === 'number'),
  );
  return (name) => {
    if (map.has(name)) return name;
    if (byText().has(name)) return byText().get(name);
    return isNumbered() && String(Number(name)) === name ? Number(name) : name;
  };
}
