import { clone } from '../copy/clone.js';
import type { Issue, IssueCode, IssueLocation } from '../errors/issue.js';
import { MappingError } from '../errors/mapping-error.js';
import { writeKey, type Bag } from '../support/objects.js';

interface Located {
  readonly location: IssueLocation | undefined;
}

export interface ScalarSource extends Located {
  readonly kind: 'scalar';
  /** As it was typed. `undefined` for a value that is already typed, such as a default. */
  readonly text: string | undefined;
  /** As its format reads it when no type is declared. */
  readonly value: unknown;
  /** It is a variable's value, where quotes say nothing about the type. */
  readonly isVariable?: boolean;
}

export interface ListSource extends Located {
  readonly kind: 'list';
  readonly items: readonly Source[];
  /** The index that variables know each item by. Unlike positions, these may have gaps. */
  readonly indexes?: readonly number[];
}

export interface MapSource extends Located {
  readonly kind: 'map';
  readonly entries: Map<string, Entry>;
  /** Its keys come from variable names, which keep neither letter case nor punctuation. */
  readonly isLoose?: boolean;
  /** What one variable gave for the whole of a loose map, which its entries then refine. */
  readonly base?: Source | undefined;
}

export interface Entry {
  readonly source: Source;
  /** `undefined` for a key of a default. */
  readonly keyLocation: IssueLocation | undefined;
}

/** A variable of the process, or of a `.env` file. */
export interface Variable {
  readonly name: string;
  readonly text: string;
  readonly location: IssueLocation;
  readonly keyLocation: IssueLocation;
}

/** Configuration data in which each value remembers its text and where it came from. */
export type Source = ScalarSource | ListSource | MapSource;

export function mapSource(location?: IssueLocation): MapSource {
  return { kind: 'map', entries: new Map(), location };
}

/** An empty file, or the place after a key where no value is. */
export function unsaidSource(location?: IssueLocation): ScalarSource {
  return { kind: 'scalar', text: '', value: null, location };
}

/** A key with nothing after it, such as a section whose lines are all commented out. */
export function isUnsaid(source: Source): boolean {
  return source.kind === 'scalar' && source.value === null && source.text === '';
}

/** A source as plain data. What an alias repeats is copied, so no two places share an object. */
export function toData(source: Source): unknown {
  if (source.kind === 'list') return source.items.map(toData);
  if (source.kind === 'scalar') return clone(source.value);
  const data: Bag = {};
  for (const [key, entry] of source.entries) writeKey(data, key, toData(entry.source));
  return data;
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
