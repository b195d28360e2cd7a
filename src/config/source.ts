import { Untransformed } from '../codec/read/input.js';
import { clone } from '../copy/clone.js';
import type { Context } from '../errors/context.js';
import type { IssueLocation } from '../errors/issue.js';
import { isList, isPlain, writeKey, type Bag, type Key } from '../support/objects.js';
import { locatedAt, NOWHERE, type Located } from './located.js';

export interface ScalarSource extends Located {
  readonly kind: 'scalar';
  /** As it was typed. `undefined` for a value that is already typed, such as a default. */
  readonly text: string | undefined;
  /** As its format reads it when no type is declared. */
  readonly value: unknown;
  /** It is a variable's value, where quotes say nothing about the type. */
  readonly isVariable?: boolean;
  /** Its text is in a notation that only YAML has, such as `0x1F`. */
  readonly isYamlNotation?: boolean;
  /** It is a default, which no `@Transform` is to change. */
  readonly isUntransformed?: boolean;
}

export interface ListSource extends Located {
  readonly kind: 'list';
  readonly items: readonly Source[];
  /** The index that variables know each item by. Unlike positions, these may have gaps. */
  readonly indexes?: readonly number[];
  /** It is a default, which no `@Transform` is to change. */
  readonly isUntransformed?: boolean;
}

export interface MapSource extends Located {
  readonly kind: 'map';
  readonly entries: Map<string, Entry>;
  /** Its keys come from variable names, which keep neither letter case nor punctuation. */
  readonly isLoose?: boolean;
  /** Merging layers made it, so nothing shares it and the next layer may change it in place. */
  readonly isMerged?: boolean;
  /** What one variable gave for the whole of a loose map, which its entries then refine. */
  readonly base?: Source | undefined;
}

/** A value under a tag that YAML does not define, such as `!Ref`. */
export interface TaggedSource extends Located {
  readonly kind: 'tagged';
  readonly tag: string;
  readonly content: Source;
}

/** A value that could not be worked out. That is an issue only if something reads it. */
export interface FailedSource extends Located {
  readonly kind: 'failed';
  readonly report: (context: Context) => void;
}

/** A value in a map, and where its key stands. */
export interface Entry extends Located {
  readonly source: Source;
}

/** A variable of the process, or of a `.env` file. */
export interface Variable {
  readonly name: string;
  readonly text: string;
  readonly location: IssueLocation;
  readonly keyLocation: IssueLocation;
  /** Single quotes keep it from being expanded. */
  readonly isLiteral?: boolean;
  /** What stands in for its text, which could not be expanded. */
  readonly failure?: FailedSource;
}

/** Configuration data in which each value remembers its text and where it came from. */
export type Source = ScalarSource | ListSource | MapSource | TaggedSource | FailedSource;

/** The key under which a map holds what `<<` cannot merge until its tag is resolved. */
export const MERGE_KEY = '<<';

export function mapSource({ locate, offset }: Located = NOWHERE): MapSource {
  return { kind: 'map', entries: new Map(), locate, offset };
}

export function listSource(items: readonly Source[], { locate, offset }: Located): ListSource {
  return { kind: 'list', items, locate, offset };
}

export function entryOf(source: Source, { locate, offset }: Located): Entry {
  return { source, locate, offset };
}

/** An empty file, or the place after a key where no value is. */
export function unsaidSource({ locate, offset }: Located = NOWHERE): ScalarSource {
  return { kind: 'scalar', text: '', value: null, locate, offset };
}

/** Text from outside any YAML or JSON, which only a declared type makes anything else. */
export function textSource(text: string, { locate, offset }: Located): ScalarSource {
  return { kind: 'scalar', text, value: text, locate, offset, isVariable: true };
}

export function variableSource({ text, location, failure }: Variable): Source {
  return failure ?? textSource(text, locatedAt(location));
}

/** A key with nothing after it, such as a section whose lines are all commented out. */
export function isUnsaid(source: Source): boolean {
  return source.kind === 'scalar' && source.value === null && source.text === '';
}

/** What `<<` has for a map to merge: one value, or a list of them. */
export function mergedBy(source: Source): readonly Source[] {
  return source.kind === 'list' ? source.items : [source];
}

/** A map's own keys win over merged ones, and an earlier merge wins over a later one. */
export function mergeInto({ entries }: MapSource, merged: MapSource): void {
  for (const [key, entry] of merged.entries) if (!entries.has(key)) entries.set(key, entry);
}

/** A map with each value changed. Only a map in which something changes is copied. */
export function mapEntries(
  map: MapSource,
  change: (source: Source, key: string) => Source,
): MapSource {
  let entries: MapSource['entries'] | undefined;
  map.entries.forEach((entry, key) => {
    const source = change(entry.source, key);
    if (source !== entry.source)
      (entries ??= new Map(map.entries)).set(key, entryOf(source, entry));
  });
  return entries ? { ...map, entries } : map;
}

/** Like {@link mapEntries}, for a list. */
export function mapItems(
  list: ListSource,
  change: (source: Source, index: number) => Source,
): ListSource {
  let items: Source[] | undefined;
  list.items.forEach((item, index) => {
    const source = change(item, index);
    if (source !== item) (items ??= [...list.items])[index] = source;
  });
  return items ? { ...list, items } : list;
}

/** Plain data as a source that stands at one place. `textOf` gives the text that a leaf is read from. */
export function fromData(
  data: unknown,
  at: Located,
  textOf: (leaf: unknown) => string | undefined = () => undefined,
): Source {
  const { locate, offset } = at;
  if (isList(data)) {
    const items = Array.from(data, (item) => fromData(item, at, textOf));
    return listSource(items, at);
  }
  if (data instanceof Untransformed) {
    const source = fromData(data.value, at, textOf);
    return source.kind === 'scalar' || source.kind === 'list'
      ? { ...source, isUntransformed: true }
      : source;
  }
  if (!isPlain(data)) return { kind: 'scalar', text: textOf(data), value: data, locate, offset };
  const map = mapSource(at);
  for (const [key, value] of Object.entries(data)) {
    map.entries.set(key, entryOf(fromData(value, at, textOf), at));
  }
  return map;
}

/**
 * A source as plain data. What an alias repeats is copied, so no two places share an object.
 * The values that failed are reported to `context`, if there is one.
 */
export function toData(source: Source, context?: Context): unknown {
  switch (source.kind) {
    case 'scalar':
      return clone(source.value);
    case 'list':
      return source.items.map((item, index) => childData(item, index, context));
    case 'map': {
      const data: Bag = {};
      source.entries.forEach((entry, key) => {
        writeKey(data, key, childData(entry.source, key, context));
      });
      return data;
    }
    case 'tagged':
      return { [source.tag]: childData(source.content, source.tag, context) };
    case 'failed':
      if (context) source.report(context);
      return null;
  }
}

function childData(source: Source, key: Key, context: Context | undefined): unknown {
  const mark = context?.count ?? 0;
  const data = toData(source, context);
  context?.nest(mark, key);
  return data;
}
