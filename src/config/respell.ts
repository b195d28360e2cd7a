import * as say from '../errors/english.js';
import { taggedName } from '../schema/layout.js';
import { itemAt, type Position } from '../schema/position.js';
import { UNKNOWN } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { locationOf } from './located.js';
import { keysAt, narrow, type Keys } from './positions.js';
import { faultAt, PROBLEMS } from './problems.js';
import { entryOf, mapEntries, mapItems, mapSource } from './source.js';
import type { Entry, MapSource, Source } from './source.js';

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
  if (position.kind === 'unknown') return source;
  const under = (child: Source, at: Position, key: Key): Source =>
    child.kind === 'scalar' ? child : respell(child, at, view, [...path, key]);
  if (source.kind === 'list') {
    return mapItems(source, (item, i) => under(item, itemAt(position, i) ?? UNKNOWN, i));
  }
  if (source.kind !== 'map') return source;
  const keys = keysAt(narrow(position, source), view);
  const map = mapEntries(source, (child, key) => under(child, keys.child(key).position, key));
  return keys.names.exist ? respellOwnKeys(map, keys, view, path) : map;
}

function respellOwnKeys(map: MapSource, keys: Keys, view: View, path: readonly Key[]): MapSource {
  /** The keys that leave their place, each with where it goes, if anywhere. */
  const moves = new Map<string, readonly Key[] | undefined>();
  const recased = new Set<string>();

  for (const [key, entry] of map.entries) {
    const { name = key, field, place = [name] } = keys.child(key);
    // A field that the file's tag leaves out is in the layout only so that a variable can set it.
    if (field && taggedName(field, view.settings.tag) === '-') {
      if (keys.names.refusesUnknown) {
        throw faultAt(locationOf(entry)!, PROBLEMS.variableOnly, [...path, key]);
      }
      moves.set(key, undefined);
      continue;
    }
    if (name !== key && !map.entries.has(name)) {
      if (recased.has(name)) throw faultAt(locationOf(entry)!, say.twoSpellings, [...path, key]);
      recased.add(name);
    }
    if (place.length > 1 || place[0] !== key) moves.set(key, place);
  }
  if (moves.size === 0) return map;

  const result = { ...map, entries: new Map([...map.entries].filter(([key]) => !moves.has(key))) };
  for (const [key, place] of moves) if (place) putIfAbsent(result, place, map.entries.get(key)!);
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
  const inner = held?.source ?? mapSource(map);
  if (inner.kind !== 'map') return;
  const source = { ...inner, entries: new Map(inner.entries) };
  putIfAbsent(source, below, entry);
  map.entries.set(key, entryOf(source, held ?? entry));
}
