import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { entityTypeOf } from '../../orm/entities.js';
import { modelOf } from '../../schema/facts.js';
import { includes, pairsOf, type DictionaryType } from '../../schema/type.js';
import { DEFAULT_VIEW, type View } from '../../schema/view.js';
import { identityOf } from '../../copy/identity.js';
import { shownEntriesOf } from '../../copy/shown-data.js';
import { lazy } from '../../support/lazy.js';
import { entriesOf, isBag, isMap, toKey, writeEntry } from '../../support/objects.js';
import {
  Branch,
  refuseType,
  reportMissing,
  type Reader,
  type ReaderOf,
  type Readers,
} from './input.js';
import { weightOf } from './weight.js';

/** Whether the input has keys and values, as a record or a map does. */
export function isDictionary(input: unknown): input is object {
  if (input instanceof Branch) return input.appended.length === 0;
  return isMap(input) || isBag(input);
}

type KeyReader = (key: unknown, input: object, context: Context, depth: number) => unknown;

/** Reads one key of a dictionary. Outside a real `Map`, keys are text whatever their type. */
export function keyReader(
  type: DictionaryType,
  view: View,
  readers: Readers,
  isHeld: boolean,
): KeyReader {
  const readStrictly = readers.ofHeld(type.key, view.with({ source: 'json' }), 'instance');
  const readText = readers.ofType(
    type.key,
    view.with({ source: 'text', text: {}, textDefaults: {} }),
  );
  return (key, input, context, depth) => {
    if (type.kind === 'record') return String(toKey(key));
    const isTyped = isMap(input) && !(input instanceof Branch);
    const mark = context.count;
    const value =
      isTyped && (typeof key !== 'string' || isHeld)
        ? readStrictly(key, context, depth)
        : readText(String(key), context, depth);
    if (value === undefined && context.count === mark) reportMissing(type.key, context);
    return value;
  };
}

/** A key as a step of an issue's path. A form's numeric keys are still keys, not indexes. */
function stepOf(key: unknown, input: object): string | number {
  return input instanceof Branch ? String(key) : toKey(key);
}

/** A record has no hidden fields, so it must not take over those of an instance. */
export function shownEntries(input: object, view: View): Iterable<[unknown, unknown]> {
  const model = modelOf(input);
  const { groups, trusted } = view.settings;
  if (model) return shownEntriesOf(input, model, DEFAULT_VIEW.adjust({ groups, trusted }));
  const entity = entityTypeOf(input);
  return entity?.properties(input).map((key) => [key, entity.read(input, key)]) ?? entriesOf(input);
}

export function dictionaryReader(
  type: DictionaryType,
  view: View,
  readerOf: ReaderOf,
  readKey: KeyReader,
  readItem: Reader,
): Reader {
  const { patching, ignoresNulls } = view.settings;
  const skipsNull = patching || (ignoresNulls && !includes(type.item, null));
  const pairs = pairsOf(type);
  const readPairs = pairs && readerOf(pairs, view);
  const weight = lazy(() => weightOf(type.key) + weightOf(type.item));

  return (input, context, depth) => {
    if (readPairs && (!isMap(input) || input instanceof Branch)) {
      const mark = context.count;
      const list = readPairs(input, context, depth) as [unknown, unknown][];
      return context.blockedSince(mark) ? input : new Map(list);
    }
    if (!isDictionary(input)) return refuseType(type, input, context);
    if (depth >= context.maxDepth) {
      context.tooDeep();
      return input;
    }
    const result = type.kind === 'map' ? new Map() : {};
    if (context.memory && weight() > 0) {
      const size = isMap(input) ? input.size : Object.keys(input).length;
      if (!context.hasRoomFor(size * weight())) return result;
    }
    const seen = type.kind === 'map' ? new Set() : undefined;
    for (const [rawKey, item] of shownEntries(input, view)) {
      if (item === undefined || (item === null && skipsNull)) continue;
      const mark = context.count;
      const key = readKey(rawKey, input, context, depth + 1);
      if (seen?.has(identityOf(key))) {
        context.report(say.equalKeys);
      }
      seen?.add(identityOf(key));
      const value = readItem(item, context, depth + 1);
      if (value !== undefined) writeEntry(result, key, value);
      if (context.count === mark) continue;
      context.nest(mark, stepOf(rawKey, input), input);
      if (context.stopped) break;
    }
    return result;
  };
}
