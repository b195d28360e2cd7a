import { leafSlots, taggedName } from '../schema/layout.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { UNKNOWN } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { fieldUnder, narrow, positionUnder } from './positions.js';
import { faultAt, mapSource, type Entry, type MapSource, type Source } from './source.js';

/**
 * A file's source with each field under its own name, so that a later layer overrides an earlier
 * one whichever alias or letter case each of them used.
 */
export function respell(source: Source, position: Position, view: View): Source {
  if (source.kind === 'scalar' || position.kind === 'unknown') return source;
  if (source.kind === 'list') {
    const items = source.items.map((item, i) =>
      respell(item, itemAt(position, i) ?? UNKNOWN, view),
    );
    return { ...source, items };
  }
  const here = narrow(position, source);
  const names = namesAt(here, view);
  const slots = names.layouts.flatMap((layout) => leafSlots(layout.slots));
  const result = mapSource(source.location);
  const renamed: [readonly Key[], Entry][] = [];

  for (const [key, entry] of source.entries) {
    const field = fieldUnder(here, key, view);
    // Such a field takes part only for the sake of its environment variable.
    if (field && taggedName(field, view.settings.tag) === '-') {
      if (!names.layouts.some(({ refusesUnknown }) => refusesUnknown)) continue;
      throw faultAt(entry.keyLocation!, 'unknown_key', 'can be set by a variable only', [key]);
    }
    const child = { ...entry, source: respell(entry.source, positionUnder(here, key, view), view) };
    const name = names.find(key, view.settings.ignoreCase)?.name ?? key;
    const place = slots.find((slot) => slot.field === field)?.places[0] ?? [name];
    if (place.length === 1 && place[0] === key) result.entries.set(key, child);
    else renamed.push([place, child]);
  }
  for (const [place, entry] of renamed) putIfAbsent(result, place, entry);
  return result;
}

/** Puts an entry at a path of keys, unless something is there. The maps on the way are copied. */
function putIfAbsent(map: MapSource, [first, ...below]: readonly Key[], entry: Entry): void {
  const key = String(first);
  const held = map.entries.get(key);
  if (below.length === 0) {
    if (!held) map.entries.set(key, entry);
    return;
  }
  const inner = held?.source ?? mapSource(map.location);
  if (inner.kind !== 'map') return;
  const source = { ...inner, entries: new Map(inner.entries) };
  putIfAbsent(source, below, entry);
  map.entries.set(key, { keyLocation: held?.keyLocation ?? entry.keyLocation, source });
}
