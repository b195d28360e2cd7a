import type { Issue, IssueCode, IssueLocation } from '../errors/issue.js';
import { MappingError } from '../errors/mapping-error.js';
import { isList, isPlain, writeKey, type Bag } from '../support/objects.js';

interface Located {
  readonly location: IssueLocation | undefined;
}

export interface ScalarSource extends Located {
  readonly kind: 'scalar';
  /** As it was typed. `undefined` for a value that is already typed, such as a default. */
  readonly text: string | undefined;
  /** As its format reads it when no type is declared. */
  readonly value: unknown;
}

export interface ListSource extends Located {
  readonly kind: 'list';
  readonly items: readonly Source[];
}

export interface MapSource extends Located {
  readonly kind: 'map';
  readonly entries: Map<string, Entry>;
  /** Its keys come from variable names, which keep neither letter case nor punctuation. */
  readonly isLoose?: boolean | undefined;
}

export interface Entry {
  readonly source: Source;
  readonly keyLocation: IssueLocation | undefined;
}

/** Configuration data in which each value remembers its text and where it came from. */
export type Source = ScalarSource | ListSource | MapSource;

export function mapSource(location?: IssueLocation, isLoose?: boolean): MapSource {
  return { kind: 'map', entries: new Map(), location, isLoose };
}

/** A key with nothing after it, such as a section whose lines are all commented out. */
export function isUnsaid(source: Source): boolean {
  return source.kind === 'scalar' && source.value === null && source.text === '';
}

/** Data that is already typed, as a source with no location. */
export function fromData(data: unknown): Source {
  if (isList(data)) return { kind: 'list', items: data.map(fromData), location: undefined };
  if (!isPlain(data)) return { kind: 'scalar', text: undefined, value: data, location: undefined };
  const map = mapSource();
  for (const [key, value] of Object.entries(data)) {
    map.entries.set(key, { source: fromData(value), keyLocation: undefined });
  }
  return map;
}

/** A source as plain data. What an alias repeats is copied, so no two places share an object. */
export function toData(source: Source): unknown {
  if (source.kind === 'list') return source.items.map(toData);
  if (source.kind === 'scalar') {
    return source.value instanceof Uint8Array ? new Uint8Array(source.value) : source.value;
  }
  const data: Bag = {};
  for (const [key, entry] of source.entries) writeKey(data, key, toData(entry.source));
  return data;
}

/** Where the value that an issue is about came from; for a missing one, where it was looked for. */
export function locationOf(root: Source, { path, code }: Issue): IssueLocation | undefined {
  let source = root;
  for (const [depth, key] of path.entries()) {
    const entry = source.kind === 'map' ? source.entries.get(String(key)) : undefined;
    if (entry && code === 'unknown_key' && depth === path.length - 1) return entry.keyLocation;
    const child = source.kind === 'list' ? source.items[key as number] : entry?.source;
    if (!child) break;
    source = child;
  }
  return source.location;
}

/** An error about one place in a file. */
export function faultAt(
  location: IssueLocation,
  code: IssueCode,
  message: string,
  path: Issue['path'] = [],
): MappingError {
  return new MappingError([{ code, path, message, location }]);
}
