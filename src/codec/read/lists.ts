import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { isListType, mayBeObject } from '../../schema/type.js';
import type { ListType, TupleType, Type } from '../../schema/type.js';
import { takesRepeats, type View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isList, isMap, isPlain, isSet } from '../../support/objects.js';
import { asIndex } from '../../support/path-syntax.js';
import { isBlank } from '../../values/string.js';
import { MOST_PRESIZED } from '../../codegen/snippets.js';
import { skippingBlankRows } from './blank-rows.js';
import { Branch, refuseType, reportMissing, Verbatim } from './input.js';
import type { Reader, ReaderOf } from './input.js';
import { weightOf } from './weight.js';

/** A list's items, with the indexes that they were sent under if those differ from their places. */
interface Items {
  items: unknown[];
  indexes?: number[];
}

export function listReader(type: ListType, view: View, readerOf: ReaderOf): Reader {
  const { separator } = type;
  const isStrict = view.settings.source === 'json';
  const splitsItems = separator !== undefined && takesRepeats(view);
  const readInnermost = skippingBlankRows(readerOf(type.item, view), type.item, view);
  const readItem: Reader = type.nests
    ? (item, context, depth) =>
        (isInnerList(item) ? readerOf(type, view) : readInnermost)(item, context, depth)
    : readInnermost;
  const readPart =
    isStrict && separator !== undefined
      ? readerOf(type.item, view.with({ source: 'text' }))
      : readItem;
  const weight = lazy(() => weightOf(type.item));

  return (input, context, depth) => {
    const isDelimited = separator !== undefined && typeof input === 'string';
    let list = isDelimited ? { items: split(input, separator) } : itemsOf(input, view);
    if (!list) return refuseType(type, input, context);
    if (splitsItems && isList(input)) {
      list = { items: input.flatMap((item) => split(item, separator)) };
    }
    if (context.memory && !context.hasRoomFor(list.items.length * weight())) return [];
    const read = isDelimited ? readPart : readItem;
    const values = readItems(list, read, input, isDelimited || !isStrict, context, depth);
    return type.kind === 'set' ? new Set(values) : values;
  };
}

export function tupleReader(type: TupleType, view: View, readerOf: ReaderOf): Reader {
  const readers = type.members.map((member) => readerOf(member, view));
  return (input, context, depth) => {
    const list = itemsOf(input, view);
    if (!list) return refuseType(type, input, context);
    if (list.items.length !== readers.length) {
      context.report(say.wrongLength(readers.length));
      return input;
    }
    if (list.items.includes(undefined)) return reportGap(context) ?? input;
    let position = 0;
    const readNext: Reader = (item, _, itemDepth) => {
      const member = type.members[position]!;
      const mark = context.count;
      const value = readers[position++]!(item, context, itemDepth);
      if (value === undefined && context.count === mark) reportMissing(member, context);
      return value;
    };
    return readItems(list, readNext, input, false, context, depth);
  };
}

export function readItems(
  { items, indexes }: Items,
  readItem: Reader,
  input: unknown,
  dropsBlanks: boolean,
  context: Context,
  depth: number,
): unknown[] {
  if (depth >= context.maxDepth) {
    context.tooDeep();
    return [];
  }
  // Sized up front, as growing would leave each list with spare capacity.
  const values = items.length <= MOST_PRESIZED ? new Array<unknown>(items.length) : [];
  let length = 0;
  for (let i = 0; i < items.length; i++) {
    const mark = context.count;
    const item = items[i];
    const value = item === undefined ? reportGap(context) : readItem(item, context, depth + 1);
    if (value !== undefined || !dropsBlanks) values[length++] = value;
    if (context.count === mark) continue;
    context.nest(mark, indexes?.[i] ?? i, input as object);
    if (context.stopped) break;
  }
  if (length < values.length) values.length = length;
  return values;
}

function isInnerList(item: unknown): boolean {
  return item instanceof Branch || isList(item instanceof Verbatim ? item.value : item);
}

export function reportGap(context: Context): undefined {
  context.report(say.listGap);
  return undefined;
}

function split(item: unknown, separator: string): unknown[] {
  if (typeof item !== 'string') return [item];
  return item.trim() === '' ? [] : item.split(separator).map((part) => part.trim());
}

/** The items of a list of objects that text gives as no list: a lone item, or an object with indexes. */
export function rowsSpelledIn(type: Type, input: unknown, view: View): unknown[] | undefined {
  if (view.settings.source === 'json' || isList(input) || isSet(input)) return undefined;
  if (!isListType(type) || !mayBeObject(type.item) || type.separator !== undefined)
    return undefined;
  return isBlank(input) ? undefined : itemsOf(input, view)?.items;
}

function itemsOf(input: unknown, view: View): Items | undefined {
  if (isList(input)) return { items: input };
  if (isSet(input)) return { items: [...input] };
  if (view.settings.source === 'json' || input === null) return undefined;
  const branch = isPlain(input) ? indexedBranch(input) : input;
  if (branch instanceof Branch) return branch.isList ? branch.toList() : undefined;
  return branch === undefined || isMap(input) ? undefined : { items: [input] };
}

/** `qs` gives `{ 0: a, 25: b }` for a list whose indexes it finds too large. */
function indexedBranch(input: object): Branch | undefined {
  const branch = new Branch();
  for (const [key, item] of Object.entries(input)) branch.set(asIndex(key) ?? key, item);
  return branch.size > 0 ? branch : undefined;
}
