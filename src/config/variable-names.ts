import { taggedName } from '../schema/layout.js';
import { wordsOf } from '../schema/naming.js';
import { itemAt, namesAt } from '../schema/position.js';
import { isLeaf, scalar, UNKNOWN, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { stringConverter } from '../values/string.js';
import { isIndexed, keysAt, type Child } from './positions.js';

/** Where a variable's value would stand in a file, and its type. */
export interface Target {
  readonly keys: readonly Key[];
  readonly type: Type;
  /** An alias led here, so a variable with the field's own name wins. */
  readonly isAlias: boolean;
}

/** One way that a variable's name may go on, such as `CACHE_TTL`, and the field it then leads to. */
interface Stem extends Target {
  readonly words: readonly string[];
}

const MOST_WORDS = 32;
const INDEX = /^\d{1,9}$/;

function upperCaseWords(name: Key): string[] {
  return wordsOf(String(name).replace(/[^\p{L}\p{N}]/gu, '_')).map((word) => word.toUpperCase());
}

/** The names under a type, each field's preferred one first. */
const stems = new ViewCache((parent: Type, view): Stem[] => {
  const { slots } = namesAt(parent, view);
  const all = slots.flatMap(({ field, places: [keys = []] }) => {
    const tagged = taggedName(field, 'env');
    if (tagged === '-') return [];
    const stem = (name: readonly Key[], isAlias: boolean): Stem => {
      return { words: name.flatMap(upperCaseWords), keys, type: field.type, isAlias };
    };
    const own = tagged === undefined ? [field.path ?? [field.name], keys] : [[tagged]];
    return [
      ...own.map((name) => stem(name, false)),
      ...(field.options.aliases ?? []).map((alias) => stem([alias], true)),
    ];
  });
  if (parent.kind === 'tagged') {
    const type = scalar(stringConverter);
    all.push({ words: upperCaseWords(parent.key), keys: [parent.key], type, isAlias: false });
  }
  return all.filter(({ words }) => words.length > 0);
});

/** The longest first, so that `cacheTtl` wins over `cache.ttl`. */
const stemsByLength = new ViewCache((parent: Type, view) =>
  stems.get(parent, view).toSorted((a, b) => b.words.length - a.words.length),
);

/** Translates between the names of variables and places in a schema. */
export class VariableNames {
  /** Empty, or in capitals with one underscore at its end. */
  readonly prefix: string;

  constructor(
    private readonly root: Type,
    prefix: string | undefined,
    private readonly view: View,
  ) {
    this.prefix = prefix ? `${prefix.toUpperCase().replace(/_+$/, '')}_` : '';
  }

  hasPrefix(name: string): boolean {
    return name.toUpperCase().startsWith(this.prefix);
  }

  /** What a variable that has the prefix sets. */
  targetOf(name: string): Target | undefined {
    const words = name
      .toUpperCase()
      .slice(this.prefix.length)
      .split(/[_.-]+/)
      .filter(Boolean);
    if (words.length === 0 || words.length > MOST_WORDS) return undefined;
    return search(this.root, words, this.view);
  }

  /** The variable that would set the value at a path of the file's keys. */
  nameFor(path: readonly Key[]): string {
    const words: string[] = [];
    let type = this.root;
    for (let at = 0; at < path.length;) {
      const matches = ({ keys }: Stem): boolean => keys.every((key, i) => key === path[at + i]);
      const stem = stems.get(type, this.view).find(matches);
      words.push(...(stem?.words ?? upperCaseWords(path[at]!)));
      type = stem?.type ?? itemAt(type, path[at]!) ?? UNKNOWN;
      at += stem?.keys.length ?? 1;
    }
    return this.prefix + words.join('_');
  }

  /** The `variable` of the field at a path of the file's keys, if it names one. */
  exactNameFor(path: readonly Key[]): string | undefined {
    let child: Pick<Child, 'position' | 'field'> = { position: this.root, field: undefined };
    for (const key of path) child = keysAt(child.position, this.view).child(String(key));
    return child.field?.options.variable;
  }

  /** The names that lead through models alone, for suggestions. */
  known(parent = this.root, prefix = this.prefix, above: Type[] = []): string[] {
    if (above.includes(parent)) return [];
    return stems.get(parent, this.view).flatMap(({ words, type }) => {
      const name = prefix + words.join('_');
      return [name, ...this.known(type, `${name}_`, [...above, parent])];
    });
  }
}

function search(type: Type, words: string[], view: View): Target | undefined {
  if (words.length === 0) return { keys: [], type, isAlias: false };
  for (const stem of stemsAt(type, words, view)) {
    const rest = search(stem.type, words.slice(stem.words.length), view);
    if (!rest) continue;
    const keys = [...stem.keys, ...rest.keys];
    return { keys, type: rest.type, isAlias: stem.isAlias || rest.isAlias };
  }
  return undefined;
}

/** Each way to read the first of these words as a field, an index or a record's key. */
function* stemsAt(parent: Type, words: string[], view: View): Generator<Stem> {
  for (const stem of stemsByLength.get(parent, view)) {
    if (stem.words.every((word, i) => word === words[i])) yield stem;
  }
  const free = (key: Key, count: number, type: Type): Stem => {
    return { words: words.slice(0, count), keys: [key], type, isAlias: false };
  };
  if (isIndexed(parent) && INDEX.test(words[0]!)) {
    const index = Number(words[0]);
    yield free(index, 1, itemAt(parent, index)!);
  }
  const item = isLeaf(parent) ? undefined : itemAt(parent, '');
  if (!item) return;
  // A record's key is the fewest words that leave a name its values know.
  const isWhole = isLeaf(item) || item.kind === 'unknown';
  for (let count = isWhole ? words.length : 1; count <= words.length; count++) {
    yield free(words.slice(0, count).join('_').toLowerCase(), count, item);
  }
}
