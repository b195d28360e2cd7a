import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { modelOf } from '../../schema/facts.js';
import type { DictionaryType, ListType, TupleType } from '../../schema/type.js';
import {
  entriesOf,
  isList,
  isObject,
  isSet,
  toKey,
  writeKey,
  type Bag,
} from '../../support/objects.js';
import { converterOfValue } from '../../values/scalars.js';
import { isDictionary } from '../read/dictionaries.js';
import { refuseType } from '../read/input.js';
import { enter, type Writer } from './output.js';

/** Writes each item with the writer for its index. A missing item is `null`, as in JSON. */
export function writeItems(
  list: unknown[] | Set<unknown>,
  writerAt: (index: number) => Writer,
  context: Context,
  depth: number,
): unknown[] {
  const output: unknown[] = [];
  if (!enter(context, depth)) return output;
  for (const item of list) {
    const mark = context.count;
    const index = output.length;
    output.push(
      item === undefined || item === null ? null : writerAt(index)(item, context, depth + 1),
    );
    if (context.count === mark) continue;
    context.nest(mark, index, list);
    if (context.stopped) break;
  }
  return output;
}

/** Writes the entries of an object or a `Map` as an object. */
export function writeEntries(
  source: object,
  writeName: Writer,
  writeItem: Writer,
  context: Context,
  depth: number,
): Bag {
  const output: Bag = {};
  if (!enter(context, depth)) return output;
  for (const [key, item] of entriesOf(source)) {
    if (item === undefined) continue;
    const mark = context.count;
    const written = writeName(key, context, depth + 1);
    const name = String(toKey(written));
    if (isObject(written)) context.report(say.keyNotText);
    else if (Object.hasOwn(output, name)) {
      context.report(say.sameKeyText);
    }
    writeKey(output, name, item === null ? null : writeItem(item, context, depth + 1));
    if (context.count === mark) continue;
    context.nest(mark, name, source);
    if (context.stopped) break;
  }
  return output;
}

/** Whether a `Map` of no declared type can be written as an object. */
export function hasTextKeys(map: Map<unknown, unknown>): boolean {
  return [...map.keys()].every((key) => !isObject(key) || converterOfValue(key));
}

export function listWriter(type: ListType, writeItem: Writer): Writer {
  const writeEither: Writer = (item, context, depth) =>
    (isList(item) ? writeList : writeItem)(item, context, depth);
  const writerAt = (): Writer => (type.nests ? writeEither : writeItem);
  const writeList: Writer = (value, context, depth) =>
    isList(value) || isSet(value)
      ? writeItems(value, writerAt, context, depth)
      : refuseType(type, value, context);
  return writeList;
}

export function tupleWriter(type: TupleType, writers: Writer[]): Writer {
  const writerAt = (index: number): Writer => writers[index]!;
  return (value, context, depth) =>
    isList(value) && value.length === writers.length
      ? writeItems(value, writerAt, context, depth)
      : refuseType(type, value, context);
}

export function dictionaryWriter(
  type: DictionaryType,
  writeName: Writer,
  writeItem: Writer,
  writeUnknown: Writer,
): Writer {
  return (value, context, depth) => {
    if (!isDictionary(value)) return refuseType(type, value, context);
    // The compiler takes an instance for a record, but its own class says what it shows.
    if (modelOf(value)) return writeUnknown(value, context, depth);
    return writeEntries(value, writeName, writeItem, context, depth);
  };
}

/** A map whose keys cannot be text is a list of pairs. */
export function pairsWriter(type: DictionaryType, writePairs: Writer): Writer {
  return (value, context, depth) =>
    isDictionary(value) && !modelOf(value)
      ? writePairs([...entriesOf(value)], context, depth)
      : refuseType(type, value, context);
}
