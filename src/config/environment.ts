import { attempt } from '../errors/attempt.js';
import type { Issue } from '../errors/issue.js';
import { KeyTree } from '../schema/key-tree.js';
import { leafSlots, taggedName } from '../schema/layout.js';
import { wordsOf } from '../schema/naming.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { isLeaf, scalar, UNKNOWN, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { suggest } from '../support/nearest.js';
import type { Key } from '../support/objects.js';
import { stringConverter } from '../values/string.js';
import { mapSource, type Entry, type MapSource, type ScalarSource, type Source } from './source.js';
import { parseSource } from './yaml-source.js';

/** Where a value stands in a file, and its type. */
interface Target {
  readonly keys: readonly Key[];
  readonly type: Type;
}

/** One way that a variable's name may begin, such as `CACHE_TTL`, and the field it then leads to. */
interface Stem extends Target {
  readonly name: string;
}

const MOST_WORDS = 32;

function shout(name: Key): string {
  return wordsOf(String(name).replace(/[^\p{L}\p{N}]/gu, '_'))
    .join('_')
    .toUpperCase();
}

/** The names under a position, the longest first so that `cacheTtl` wins over `cache.ttl`. */
const stems = new ViewCache((position: Position, view): Stem[] => {
  const slots = namesAt(position, view).layouts.flatMap((layout) => leafSlots(layout.slots));
  const all = slots.flatMap(({ field, places: [keys = []] }) => {
    const tagged = taggedName(field, 'env');
    if (tagged === '-') return [];
    const own = tagged === undefined ? [field.path ?? [field.name], keys] : [[tagged]];
    const names = [...own, ...(field.options.aliases ?? []).map((alias) => [alias])];
    return names.map((name) => ({ name: name.map(shout).join('_'), keys, type: field.type }));
  });
  if (position.kind === 'tagged') {
    all.push({ name: shout(position.key), keys: [position.key], type: scalar(stringConverter) });
  }
  return all.sort((a, b) => b.name.length - a.name.length);
});

/** Turns variables into layers, finding each one's place through the schema. */
export class Environment {
  /** Variables that carry the prefix but name nothing, where unknown keys are refused. */
  readonly issues: Issue[] = [];
  private readonly prefix: string;

  constructor(
    private readonly root: Type,
    prefix: string | undefined,
    private readonly view: View,
    private readonly maxDepth: number,
  ) {
    this.prefix = prefix ? `${prefix.toUpperCase().replace(/_+$/, '')}_` : '';
  }

  /** One layer for each depth, so that a variable for one key refines one for its whole section. */
  layersOf(variables: Iterable<[string, Entry]>): MapSource[] {
    const layers: MapSource[] = [];
    for (const [name, entry] of variables) {
      if (!name.toUpperCase().startsWith(this.prefix)) continue;
      const words = name
        .slice(this.prefix.length)
        .toUpperCase()
        .split(/[_.-]+/)
        .filter(Boolean);
      const target =
        words.length > 0 && words.length <= MOST_WORDS ? this.find(this.root, words) : undefined;
      if (!target) {
        this.noteUnknown(name, entry);
        continue;
      }
      const source = this.sourceOf(entry.source as ScalarSource, target.type);
      const layer = (layers[target.keys.length] ??= mapSource(undefined, true));
      if (source) put(layer, target.keys, { ...entry, source });
    }
    return layers.filter(Boolean);
  }

  /** The variable that would set the value at a path of the file's keys. */
  nameFor(path: readonly Key[]): string {
    const parts: string[] = [];
    let position: Position = this.root;
    for (let at = 0; at < path.length;) {
      const matches = ({ keys }: Stem): boolean => keys.every((key, i) => key === path[at + i]);
      const stem: Stem | undefined = stems.get(position, this.view).findLast(matches);
      parts.push(stem?.name ?? shout(path[at]!));
      position = stem?.type ?? itemAt(position, path[at]!) ?? UNKNOWN;
      at += stem?.keys.length ?? 1;
    }
    return this.prefix + parts.join('_');
  }

  private find(type: Type, words: string[]): Target | undefined {
    if (words.length === 0) return { keys: [], type };
    const under = (keys: readonly Key[], child: Type, used: number): Target | undefined => {
      const target = this.find(child, words.slice(used));
      return target && { keys: [...keys, ...target.keys], type: target.type };
    };
    for (const { name, keys, type: child } of stems.get(type, this.view)) {
      const { length } = name.split('_');
      const target =
        words.slice(0, length).join('_') === name ? under(keys, child, length) : undefined;
      if (target) return target;
    }
    const index = /^\d{1,9}$/.test(words[0]!) ? Number(words[0]) : undefined;
    const item = type.kind === 'custom' ? undefined : itemAt(type, index ?? '');
    if (!item) return undefined;
    if (!itemAt(type, '')) return under([index!], item, 1);
    // A record's key is the fewest words that leave a name its values know.
    const isWhole = isLeaf(item) || item.kind === 'unknown';
    for (let used = isWhole ? words.length : 1; used <= words.length; used++) {
      const target = under([words.slice(0, used).join('_').toLowerCase()], item, used);
      if (target) return target;
    }
    return undefined;
  }

  /** A list or a section may be given as JSON. */
  private sourceOf(source: ScalarSource, type: Type): Source | undefined {
    if (isLeaf(type) || type.kind === 'unknown') return source;
    const text = source.text!.trim();
    const parsed = /^[[{]/.test(text)
      ? attempt(() => parseSource(text, undefined, true, this.maxDepth)).data
      : undefined;
    if (parsed) return relocate(parsed, source);
    // With no prefix, `USER` is the system's variable and not the section `user`.
    return this.prefix === '' && namesAt(type, this.view).exist ? undefined : source;
  }

  private noteUnknown(name: string, { keyLocation }: Entry): void {
    const refuses = namesAt(this.root, this.view).layouts.some((layout) => layout.refusesUnknown);
    if (!refuses || this.prefix === '') return;
    const message = `is not a known variable${suggest(name, this.namesUnder(this.root, this.prefix, []))}`;
    this.issues.push({ code: 'unknown_key', path: [name], message, location: keyLocation });
  }

  private namesUnder(position: Position, prefix: string, parents: Position[]): string[] {
    if (position instanceof KeyTree || parents.includes(position)) return [];
    return stems
      .get(position, this.view)
      .flatMap(({ name, type }) => [
        prefix + name,
        ...this.namesUnder(type, `${prefix}${name}_`, [...parents, position]),
      ]);
  }
}

/** The process's variables as the entries of a source. */
export function variablesOf(env: Readonly<Record<string, string | undefined>>): [string, Entry][] {
  return Object.entries(env).flatMap(([variable, value]): [string, Entry][] => {
    if (value === undefined) return [];
    const location = { variable };
    const source: Source = { kind: 'scalar', text: String(value), value, location };
    return [[variable, { source, keyLocation: location }]];
  });
}

function relocate(source: Source, { location }: Source): Source {
  const here: Source = { ...source, location };
  if (here.kind === 'list')
    return { ...here, items: here.items.map((item) => relocate(item, here)) };
  if (here.kind === 'scalar') return here;
  const entries = [...here.entries].map(([key, entry]): [string, Entry] => [
    key,
    { source: relocate(entry.source, here), keyLocation: location },
  ]);
  return { ...here, entries: new Map(entries) };
}

function put(layer: MapSource, keys: readonly Key[], entry: Entry): void {
  let map = layer;
  for (const key of keys.slice(0, -1).map(String)) {
    const source = (map.entries.get(key)?.source ?? mapSource(undefined, true)) as MapSource;
    map.entries.set(key, { source, keyLocation: entry.keyLocation });
    map = source;
  }
  map.entries.set(String(keys.at(-1)), entry);
}
