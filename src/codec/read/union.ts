import type { Context, Finding } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { memberByClass, membersForInput, type InputShape } from '../../schema/members.js';
import { describeType, type Type, type UnionType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isList, isMap, isObject, isSet } from '../../support/objects.js';
import { Branch, refuseType, type Reader, type ReaderOf } from './input.js';
import { tryOnce } from './trials.js';

/** Members are tried in order, but only those of the input's shape, so that issues stay precise. */
export function unionReader(type: UnionType, view: View, readerOf: ReaderOf): Reader {
  const readersFor = (shape: InputShape): Reader[] =>
    membersForInput(type, shape, view).map((member) => readerOf(member, view));
  const byShape = {
    single: readersFor('single'),
    number: readersFor('number'),
    list: readersFor('list'),
    object: readersFor('object'),
    indexed: readersFor('indexed'),
  };

  return (input, context, depth) => {
    const candidates = byShape[shapeOf(input)];
    if (candidates.length === 0) return refuseType(type, input, context);
    if (candidates.length === 1) return candidates[0]!(input, context, depth);
    if (!isObject(input)) return tryEach(type, candidates, input, context, depth);
    const own = memberByClass(type, input);
    if (own) return readerOf(own, view)(input, context, depth);
    return tryOnce(type, input, context, () => tryEach(type, candidates, input, context, depth));
  };
}

function shapeOf(input: unknown): InputShape {
  if (typeof input === 'number' || typeof input === 'bigint') return 'number';
  if (input instanceof Branch && input.isList) return 'indexed';
  if (isList(input) || isSet(input)) return 'list';
  return isMap(input) || isBag(input) ? 'object' : 'single';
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
  context.report((isObject(input) ? say.noUnionShape : say.noUnionMember)(describeType(type)));
  return input;
}
