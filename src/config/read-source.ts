import { wholeReaderOf } from '../codec/read/readers.js';
import { Context, type ContextOptions } from '../errors/context.js';
import type { Issue, IssueLocation } from '../errors/issue.js';
import { MappingError } from '../errors/mapping-error.js';
import { copyIssue } from '../errors/origin.js';
import { explainOverflow } from '../errors/run.js';
import { isLeaf, isListType, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { locationOf } from './located.js';
import { isUnsaid, listSource, mapSource, toData, type Source } from './source.js';
import { InputBuilder } from './to-input.js';

/** What a caller knows beyond the source. */
export interface Surroundings {
  /** An issue's location, given the nearest place that a file or a variable has for it. */
  locate(issue: Issue, nearest: IssueLocation | undefined): IssueLocation;
  /** Adds issues that were found on the way to the source. */
  report?(context: Context): void;
}

/** Reads a source as a type, and gives each issue its location. The caller rewords them. */
export function readSource(
  source: Source,
  type: Type,
  view: View,
  options: ContextOptions,
  surroundings: Surroundings,
): unknown {
  const read = wholeReaderOf(type, view);
  const root = isUnsaid(source) ? emptyOf(type, source) : source;
  const context = new Context({ ...options, async: false });
  let issues: Issue[];
  try {
    surroundings.report?.(context);
    const mark = context.count;
    const input = new InputBuilder(view, context).build(root, type);
    const unavailable = context.findings.slice(mark).map(({ issue }) => nameOf(issue.path));
    const start = context.count;
    const value = context.stopped ? undefined : read(input, context, 0);
    if (context.count === 0) return value;
    if (unavailable.length > 0 && !context.stopped) dropRepeats(context, start, unavailable);
    issues = context.issues();
  } catch (thrown) {
    const error = explainOverflow(thrown);
    if (!(error instanceof MappingError)) throw error;
    issues = error.issues;
  }
  throw new MappingError(
    issues.map((issue) =>
      copyIssue(issue, {
        location: issue.location ?? surroundings.locate(issue, locationIn(root, issue)),
      }),
    ),
  );
}

/** Reads a source as plain data. */
export function readData(source: Source): unknown {
  const context = new Context(undefined);
  const data = toData(source, context);
  if (context.count > 0) throw new MappingError(context.issues());
  return data;
}

function nameOf(path: Issue['path']): string {
  return JSON.stringify(path.map(String));
}

/** A value that failed to resolve has its issue already, so the reader's issue about its stand-in is dropped. */
function dropRepeats(context: Context, mark: number, unavailable: string[]): void {
  const names = new Set(unavailable);
  for (const finding of context.take(mark)) {
    if (!names.has(nameOf(finding.issue.path))) context.restore(finding);
  }
}

function emptyOf(type: Type, unsaid: Source): Source {
  if (isListType(type)) return listSource([], unsaid);
  return isLeaf(type) || type.kind === 'unknown' ? unsaid : mapSource(unsaid);
}

/** Where the value that an issue is about came from; for a missing one, where it was looked for. */
function locationIn(root: Source, { path, code }: Issue): IssueLocation | undefined {
  let source = root;
  for (const [depth, key] of path.entries()) {
    const entry = source.kind === 'map' ? source.entries.get(String(key)) : undefined;
    if (entry && code === 'unknown_key' && depth === path.length - 1) return locationOf(entry);
    const child = source.kind === 'list' ? source.items[key as number] : entry?.source;
    if (!child) break;
    source = child;
  }
  return locationOf(source);
}
