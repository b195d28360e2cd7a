import type { Context, Finding } from '../../errors/context.js';
import { describeType, isLeaf, modelsOf, pairsOf } from '../../schema/type.js';
import type { Type, UnionType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isList, isMap, isObject } from '../../support/objects.js';
import { Branch, refuseType, takesRepeats, type Reader, type ReaderOf } from './input.js';

/** What reading one object as a union gave. */
interface Outcome {
  readonly value: unknown;
  readonly findings: Finding[];
}

function takesAnything({ kind }: Type): boolean {
  return kind === 'unknown' || kind === 'custom';
}

function takesList(type: Type): boolean {
  if (type.kind === 'map') return pairsOf(type) !== undefined;
  return type.kind === 'list' || type.kind === 'set' || type.kind === 'tuple';
}

function takesObject({ kind }: Type): boolean {
  return kind === 'model' || kind === 'tagged' || kind === 'record' || kind === 'map';
}

/** Members are tried in order, but only those of the input's shape, so that issues stay precise. */
export function unionReader(type: UnionType, view: View, readerOf: ReaderOf): Reader {
  const readersOf = (test: (member: Type) => boolean): Reader[] =>
    type.members.filter(test).map((member) => readerOf(member, view));
  const orAnything = (test: (member: Type) => boolean): Reader[] =>
    readersOf((member) => test(member) || takesAnything(member));
  const wrapsSingle = (member: Type): boolean =>
    'item' in member &&
    takesList(member) &&
    (view.settings.source !== 'json' || 'separator' in member);

  const forObject = orAnything(takesObject);
  const forList = [...orAnything(takesList), ...(takesRepeats(view) ? readersOf(isLeaf) : [])];
  const forLeaf = [...orAnything(isLeaf), ...readersOf(wrapsSingle)];
  const forIndexed = [...readersOf(takesList), ...forObject];
  const byClass = type.members.flatMap((member) =>
    modelsOf(member).map((model) => ({ model, readers: [readerOf(member, view)] })),
  );

  function candidatesFor(input: unknown): Reader[] {
    if (input instanceof Branch && input.isList) return forIndexed;
    if (isList(input) || input instanceof Set) return forList;
    if (!isMap(input) && !isBag(input)) return forLeaf;
    const own = byClass.find(({ model }) => input.constructor === model);
    return own?.readers ?? forObject;
  }

  return (input, context, depth) => {
    const candidates = candidatesFor(input);
    if (candidates.length === 0) return refuseType(type, input, context);
    if (candidates.length === 1) return candidates[0]!(input, context, depth);
    if (!isObject(input)) return tryEach(type, candidates, input, context, depth);
    return remembered(type, input, context, () => tryEach(type, candidates, input, context, depth));
  };
}

/**
 * Members of a recursive union share their nested input. Reading that again for each member would
 * take exponential time, so outcomes are kept while an outer union is still trying.
 */
function remembered(type: Type, input: object, context: Context, read: () => unknown): unknown {
  const trials = context.memoOf<Type, Map<object, Outcome>>(remembered);
  const isOutermost = trials.size === 0;
  const outcomes = trials.get(type) ?? new Map<object, Outcome>();
  trials.set(type, outcomes);
  const known = outcomes.get(input);
  if (known) {
    for (const finding of known.findings) context.restore(copyOf(finding));
    return known.value;
  }
  const mark = context.count;
  const value = read();
  if (isOutermost) trials.clear();
  else outcomes.set(input, { value, findings: context.findings.slice(mark).map(copyOf) });
  return value;
}

/** A finding's path grows on its way out, so each use needs its own. */
function copyOf(finding: Finding): Finding {
  return { ...finding, issue: { ...finding.issue, path: [...finding.issue.path] } };
}

function tryEach(
  type: Type,
  candidates: Reader[],
  input: unknown,
  context: Context,
  depth: number,
): unknown {
  const { count: mark, maxDepth } = context;
  let closest: Finding[] | undefined;
  for (const read of candidates) {
    const value = read(input, context, depth);
    if (context.overflowed) return value;
    if (!context.failedSince(mark) && value !== undefined) return value;
    const findings = context.take(mark);
    context.maxDepth = maxDepth;
    const gotInside = findings.some(({ issue }) => issue.path.length > 0) && isObject(input);
    if (gotInside && findings.length < (closest?.length ?? Infinity)) closest = findings;
  }
  if (!closest) return refuseAll(type, input, context);
  for (const finding of closest) context.restore(finding);
  return input;
}

function refuseAll(type: Type, input: unknown, context: Context): unknown {
  const shapes = isObject(input) ? ' that fits a member of the union' : '';
  context.report('invalid_type', `expected ${describeType(type)}${shapes}`);
  return input;
}
