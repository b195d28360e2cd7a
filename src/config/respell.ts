import { TWO_SPELLINGS } from '../codec/read/locate.js';
import { taggedName } from '../schema/layout.js';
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
export function respell(
  source: Source,
  position: Position,
  view: View,
  path: readonly Key[] = [],
): Source {
  if (source.kind === 'scalar' || position.kind === 'unknown') return source;
  if (source.kind === 'map') return respellMap(source, narrow(position, source), view, path);
  const items = source.items.map((item, i) =>
    respell(item, itemAt(position, i) ?? UNKNOWN, view, [...path, i]),
  );
  return { ...source, items };
}

function respellMap(map: MapSource, here: Position, view: View, path: readonly Key[]): MapSource {
  const names = namesAt(here, view);
  const { slots } = names;
  const result = mapSource(map.location);
  const renamed: [readonly Key[], Entry][] = [];
  const recased = new Set<string>();

  for (const [key, { source, keyLocation }] of map.entries) {
    const field = fieldUnder(here, key, view);
    const keys = [...path, key];
    // Such a field takes part only for the sake of its environment variable.
    if (field && taggedName(field, view.settings.tag) === '-') {
      if (!names.refusesUnknown) continue;
      throw faultAt(keyLocation!, 'unknown_key', 'can be set by a variable only', keys);
    }
    const name = names.find(key, view.settings.ignoreCase)?.name ?? key;
    if (name !== key && !map.entries.has(name)) {
      if (recased.has(name))
        throw faultAt(keyLocation!, TWO_SPELLINGS.code, TWO_SPELLINGS.message, keys);
      recased.add(name);
    }
    const entry = {
      source: respell(source, positionUnder(here, key, view), view, keys),
      keyLocation,
    };
    const place = slots.find((slot) => slot.field === field)?.places[0] ?? [name];
    if (place.length === 1 && place[0] === key) result.entries.set(key, entry);
    else renamed.push([place, entry]);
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
