import type { Context, Finding } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { layoutOf } from '../../schema/layout.js';
import { memberByClass, membersForInput, type InputShape } from '../../schema/members.js';
import { reachesChoice } from '../../schema/reachable.js';
import { describeType, type ModelType, type Type, type UnionType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isList, isMap, isObject, isSet, type Bag } from '../../support/objects.js';
import { generateUnion } from './generate-choice.js';
import { Branch, refuseType, type Reader, type ReaderOf } from './input.js';
import { isRequired } from './store.js';
import { replay, tryOnce } from './trials.js';

/** Members are tried in order, but only those of the input's shape, so that issues stay precise. */
export function unionReader(
  type: UnionType,
  view: View,
  readerOf: ReaderOf,
  isHeld: boolean,
): Reader {
  const readersFor = (shape: InputShape): Reader[] =>
    membersForInput(type, shape, view).map((member) => readerOf(member, view));
  const byShape = {
    single: readersFor('single'),
    number: readersFor('number'),
    list: readersFor('list'),
    object: readersFor('object'),
    indexed: readersFor('indexed'),
  };

  const isStrict = !isHeld && view.settings.source === 'json';
  const likely = isStrict ? likelyMembers(type, byShape.object, view) : [];

  const general: Reader = (input, context, depth) => {
    const first =
      isObject(input) &&
      input.constructor === Object &&
      likely.find(({ keys }) => keys.every((key) => (input as Bag)[key] !== undefined));
    if (first) {
      const { count, maxDepth } = context;
      return first.settle(
        first.read(input, context, depth),
        count,
        maxDepth,
        input,
        context,
        depth,
      );
    }
    const candidates = byShape[shapeOf(input)];
    if (candidates.length === 0) return refuseType(type, input, context);
    if (candidates.length === 1) return candidates[0]!(input, context, depth);
    if (!isObject(input)) return tryEach(type, candidates, input, context, depth);
    const own = memberByClass(type, input);
    if (own) return readerOf(own, view)(input, context, depth);
    return tryOnce(type, input, context, () => tryEach(type, candidates, input, context, depth));
  };
  return isStrict ? generateUnion(type, likely, view, readerOf, general) : general;
}

/** A model among a union's members. The first whose required keys are all there is tried before the rest. */
export interface Likely {
  readonly keys: string[];
  readonly read: Reader;
  /** Given what `read` gave and the context's state before it, tries the rest if that is needed. */
  readonly settle: (
    value: unknown,
    mark: number,
    maxDepth: number,
    ...call: Parameters<Reader>
  ) => unknown;
}

/** None where members hold further unions, whose trials must be remembered. */
function likelyMembers(type: UnionType, candidates: Reader[], view: View): Likely[] {
  const members = membersForInput(type, 'object', view);
  const isSimple = (member: Type): member is ModelType =>
    member.kind === 'model' && !member.inJson && !reachesChoice(member, view);
  if (view.settings.ignoreCase || !members.every(isSimple)) return [];
  return members.map(({ model }, index) => ({
    keys: layoutOf(model, view, 'input').slots.flatMap(({ key, field }) => {
      const isNeeded =
        isRequired(field, view) &&
        !field.conditional &&
        field.transformer.input.transforms.length === 0;
      return isNeeded && key !== undefined ? key : [];
    }),
    read: candidates[index]!,
    settle(value, mark, maxDepth, input, context, depth) {
      if (members.length === 1 || context.overflowed || !context.failedSince(mark)) return value;
      const outcome = { value, findings: context.take(mark) };
      context.maxDepth = maxDepth;
      const readers = candidates.map((read, i) =>
        i === index ? () => replay(outcome, context) : read,
      );
      return tryEach(type, readers, input, context, depth);
    },
  }));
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
  let waivable: { value: unknown; findings: Finding[] } | undefined;
  for (const read of candidates) {
    const value = read(input, context, depth);
    if (context.overflowed) return value;
    if (!context.failedSince(mark) && value !== undefined) return value;
    const isWaivable = value !== undefined && !context.blockedSince(mark);
    const findings = context.take(mark);
    context.maxDepth = maxDepth;
    if (isWaivable) waivable ??= { value, findings };
    const gotInside = findings.some(({ issue }) => issue.path.length > 0) && isObject(input);
    if (gotInside && findings.length < (closest?.length ?? Infinity)) closest = findings;
  }
  // Its value is stored if a condition waives its findings, so the raw input will not do.
  if (waivable) return replay(waivable, context);
  if (!closest) return refuseAll(type, input, context);
  for (const finding of closest) context.restore(finding);
  return input;
}

function refuseAll(type: Type, input: unknown, context: Context): unknown {
  context.report((isObject(input) ? say.noUnionShape : say.noUnionMember)(describeType(type)));
  return input;
}
