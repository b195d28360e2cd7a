import { wholeReaderOf } from '../codec/read/readers.js';
import { attempt } from '../errors/attempt.js';
import type { Context, ContextOptions } from '../errors/context.js';
import type { Issue, IssueLocation } from '../errors/issue.js';
import { MappingError } from '../errors/mapping-error.js';
import { run } from '../errors/run.js';
import { isLeaf, isListType, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isUnsaid, mapSource, type Source } from './source.js';
import { toInput } from './to-input.js';

/** What a caller knows beyond the source. */
export interface Surroundings {
  /** The location of an issue that no file or variable has a place for. */
  locate(issue: Issue): IssueLocation;
  /** Adds issues that were found on the way to the source. */
  report?(context: Context): void;
}

/** Reads a source as a type, and gives each issue its location. */
export function readSource(
  source: Source,
  type: Type,
  view: View,
  { timeZone, limits }: ContextOptions,
  surroundings: Surroundings,
): unknown {
  const read = wholeReaderOf(type, view);
  const root = isUnsaid(source) ? emptyOf(type, source) : source;
  const step = (_: unknown, context: Context): unknown => {
    surroundings.report?.(context);
    return context.stopped ? undefined : read(toInput(root, type, view), context, 0);
  };
  const { data, error } = attempt(() => run(step, undefined, { timeZone, limits }));
  if (!error) return data;
  throw new MappingError(
    error.issues.map((issue) => ({
      ...issue,
      location: issue.location ?? locationOf(root, issue) ?? surroundings.locate(issue),
    })),
  );
}

function emptyOf(type: Type, unsaid: Source): Source {
  if (isListType(type)) return { kind: 'list', items: [], location: unsaid.location };
  return isLeaf(type) || type.kind === 'unknown' ? unsaid : mapSource(unsaid.location);
}

/** Where the value that an issue is about came from; for a missing one, where it was looked for. */
function locationOf(root: Source, { path, code }: Issue): IssueLocation | undefined {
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
