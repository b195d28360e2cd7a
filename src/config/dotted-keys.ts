import { itemAt, type Position } from '../schema/position.js';
import { isLeaf, UNKNOWN } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { locationOf } from './located.js';
import { isIndexed, keysAt, narrow, type Keys } from './positions.js';
import { faultAt, PROBLEMS } from './problems.js';
import { entryOf, isUnsaid, mapEntries, mapItems, mapSource } from './source.js';
import type { Entry, MapSource, Source } from './source.js';

/** A longer key is no path, which bounds the search in a model that contains itself. */
const MOST_STEPS = 32;

/** A source in which each key such as `db.pool` stands under its section, where the class has that path. */
export function nestDottedKeys(root: Source, type: Position, view: View): Source {
  const path: Key[] = [];

  function visit(source: Source, position: Position, key?: Key): Source {
    if (position.kind === 'unknown' || (source.kind !== 'map' && source.kind !== 'list')) {
      return source;
    }
    if (key !== undefined) path.push(key);
    const result =
      source.kind === 'map'
        ? visitMap(source, keysAt(narrow(position, source), view))
        : mapItems(source, (item, i) => visit(item, itemAt(position, i) ?? UNKNOWN, i));
    if (key !== undefined) path.pop();
    return result;
  }

  function visitMap(map: MapSource, keys: Keys): MapSource {
    const nested = keys.names.exist ? nestOwnKeys(map, keys, view, path) : map;
    return mapEntries(nested, (source, key) => visit(source, keys.child(key).position, key));
  }
  return visit(root, type);
}

function nestOwnKeys(map: MapSource, keys: Keys, view: View, path: readonly Key[]): MapSource {
  let moves: [string, string[]][] | undefined;
  for (const key of map.entries.keys()) {
    if (!key.includes('.') || keys.child(key).name !== undefined) continue;
    const words = key.split('.', MOST_STEPS + 1);
    const steps = words.length <= MOST_STEPS && stepsAmong(keys, words, view);
    if (steps) (moves ??= []).push([key, steps]);
  }
  if (!moves) return map;

  const nesting = new Nesting(map, path);
  // A section that the file spells in another letter case is still the one to add to.
  const spellings = new Map([...map.entries.keys()].map((key) => [keys.child(key).name, key]));
  for (const [key, [section, ...below]] of moves) {
    nesting.move(key, [spellings.get(section) ?? section!, ...below]);
  }
  return nesting.result;
}

/** The keys that these words spell, starting with a declared name. */
function stepsAmong(keys: Keys, words: string[], view: View): string[] | undefined {
  for (let count = words.length; count > 0; count--) {
    const { name, position } = keys.child(words.slice(0, count).join('.'));
    const below = name !== undefined && stepsUnder(position, words.slice(count), view);
    if (below) return [name, ...below];
  }
  return undefined;
}

function stepsUnder(position: Position, words: string[], view: View): string[] | undefined {
  if (words.length === 0) return [];
  const keys = keysAt(position, view);
  const declared = stepsAmong(keys, words, view);
  const item =
    keys.names.restItem ??
    (position.kind !== 'keys' && isLeaf(position) ? undefined : itemAt(position, ''));
  if (declared || !item) return declared;
  // A record's key is one word if its values have keys of their own, and else all the rest.
  if (isLeaf(item) || isIndexed(item) || item.kind === 'unknown') return [words.join('.')];
  const below = stepsUnder(item, words.slice(1), view);
  return below && [words[0]!, ...below];
}

/** Moves entries of a map deeper into a copy of it. An alias may share any map on the way, so each is copied, once. */
class Nesting {
  readonly result: MapSource;
  private readonly copies = new Set<Source>();

  constructor(
    map: MapSource,
    private readonly path: readonly Key[],
  ) {
    this.result = this.copyOf(map);
  }

  move(key: string, steps: string[]): void {
    let entry = this.result.entries.get(key)!;
    this.result.entries.delete(key);
    for (const step of steps.slice(1).reverse()) {
      const section = mapSource(entry);
      section.entries.set(step, entry);
      entry = entryOf(section, entry);
    }
    this.put(this.result, steps[0]!, entry, [...this.path, steps[0]!]);
  }

  private put(map: MapSource, key: string, entry: Entry, path: Key[]): void {
    const held = map.entries.get(key);
    if (!held || isUnsaid(held.source)) map.entries.set(key, entry);
    else if (held.source.kind === 'map' && entry.source.kind === 'map') {
      const section = this.copyOf(held.source);
      map.entries.set(key, entryOf(section, held));
      for (const [inner, next] of entry.source.entries)
        this.put(section, inner, next, [...path, inner]);
    } else if (!isUnsaid(entry.source)) {
      const [first, second] = held.offset < entry.offset ? [held, entry] : [entry, held];
      // What is written before this map came through `<<`, and yields to the map's own keys.
      if (first.offset < this.result.offset) return void map.entries.set(key, second);
      throw faultAt(locationOf(second)!, PROBLEMS.duplicateKey(locationOf(first)!.line ?? 1), path);
    }
  }

  private copyOf(map: MapSource): MapSource {
    if (this.copies.has(map)) return map;
    const copy = { ...map, entries: new Map(map.entries) };
    this.copies.add(copy);
    return copy;
  }
}
