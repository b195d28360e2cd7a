import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { JsonGauge } from '../../errors/json-gauge.js';
import { takesList, takesObject } from '../../schema/members.js';
import { includes, outOfJson, type Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isList } from '../../support/objects.js';
import { Refusal } from '../../values/converter.js';
import { isFile, jsonUploads } from '../../values/file.js';
import { refuse, type Reader, type ReaderOf } from './input.js';

/** What JSON text says, or a {@link Refusal}. All the texts of a call share its limits. */
function parseJsonText(text: string, context: Context): unknown {
  const gauges = context.memoOf<Context, JsonGauge>(JsonGauge);
  if (!gauges.has(context)) gauges.set(context, new JsonGauge(context.limits));
  const excess = gauges.get(context)!.excessOf(text);
  if (excess) return excess;
  try {
    // Trimming drops a byte order mark too.
    return JSON.parse(text.trim());
  } catch {
    return say.badJson();
  }
}

/** JSON has types of its own, so only `coerce` converts what is inside it. */
export function viewInsideJson(view: View): View {
  return view.with({ source: view.settings.coerces ? view.settings.source : 'json' });
}

/** An upload that is labelled as JSON stands for its text. */
function textIn(input: unknown): unknown {
  return isFile(input) ? jsonUploads.get(input)?.() : input;
}

/** The reader of a `t.json`. `read` takes input that is parsed already. */
export function jsonReader(read: Reader, type: Type, view: View, readerOf: ReaderOf): Reader {
  const readParsed = lazy(() => readerOf(outOfJson(type), viewInsideJson(view)));
  return (input, context, depth) => {
    const text = textIn(input);
    if (typeof text !== 'string') return read(input, context, depth);
    const data = parseJsonText(text, context);
    if (data instanceof Refusal) return refuse(data, input, context);
    return readParsed()(data, context, depth);
  };
}

/** A field that takes `null` takes it as JSON too, though its type does not. */
export function orJsonNull(read: Reader): Reader {
  return (input, context, depth) =>
    typeof input === 'string' && input.trim() === 'null' ? null : read(input, context, depth);
}

const OPENER = /^\s*([[{])/;
const QUOTED_OPENER = /^\s*"\s*[[{]/;

/**
 * The list or object that input stands for: JSON text, for a `t.json` or under `coerce`, and there
 * `[]` for an empty record too, as PHP writes one. Any other input is returned as it is.
 */
export function unpacked(type: Type, input: unknown, view: View, context: Context): unknown {
  let text = type.inJson ? (textIn(input) ?? input) : input;
  // `coerce` takes JSON text inside JSON text, as a column has that was encoded twice.
  const isNested = type.kind === 'union' && type.members.some(({ inJson }) => inJson);
  const mayBeTwice = type.inJson && (view.settings.coerces || isNested);
  const isTwice = mayBeTwice && (takesObject(type) || takesList(type));
  if (isTwice && typeof text === 'string' && QUOTED_OPENER.test(text) && !includes(type, ''))
    text = parseJsonText(text, context);
  const data = unpack(type, text, view, context);
  return data instanceof Refusal || Object.is(data, text) ? input : data;
}

function unpack(type: Type, input: unknown, view: View, context: Context): unknown {
  const { coerces } = view.settings;
  const isJson = typeof input === 'string' && opensJson(type, input, coerces);
  const data = isJson ? parseJsonText(input, context) : input;
  const isRecord = (type.kind === 'record' || type.kind === 'map') && !takesList(type);
  return coerces && isRecord && isList(data) && data.length === 0 ? {} : data;
}

function opensJson(type: Type, text: string, coerces: boolean): boolean {
  if (type.kind === 'union' && !type.inJson) {
    return !includes(type, '') && type.members.some((member) => opensJson(member, text, coerces));
  }
  if (!type.inJson && !coerces) return false;
  const opener = OPENER.exec(text)?.[1];
  if (opener === undefined || type.inJson) return opener !== undefined;
  if (opener === '{') return takesObject(type);
  return takesList(type) || ('item' in type && text.trim() === '[]');
}

/** A reader or a writer under `coerce`, which takes JSON text for a list, a record or a model. */
export function unpacking(step: Reader, type: Type, view: View): Reader {
  if (!view.settings.coerces || type.kind === 'scalar') return step;
  return (input, context, depth) => {
    const data = unpack(type, input, view, context);
    // What is merely no JSON may be a list's one item, but what passes a limit is not.
    if (data instanceof Refusal) {
      return data.code === 'limit' ? refuse(data, input, context) : step(input, context, depth);
    }
    return step(data, context, depth);
  };
}
