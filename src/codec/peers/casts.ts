import { DEFAULT_LIMITS } from '../../errors/limits.js';
import { impliesList } from '../../schema/constraint-hints.js';
import type { Field } from '../../schema/field.js';
import { isBuffer } from '../../schema/infer-type.js';
import { isListType, isScalarOf } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isDate, isList, isObject, isPlain, isSet } from '../../support/objects.js';
import { booleanConverter } from '../../values/boolean.js';
import { readText, Refusal, type Converter } from '../../values/converter.js';
import { dateConverter } from '../../values/date.js';
import { numberConverter } from '../../values/number.js';
import { converterOfClass } from '../../values/scalars.js';
import { isBlank, stringConverter } from '../../values/string.js';
import { refuseType, Verbatim, type Reader, type ReaderOf } from '../read/input.js';
import { readUnknown } from '../read/unknown.js';

// `@Type(() => Number)` and its like convert a value, as the language's own function of that name does.

type Cast = (value: unknown) => unknown;

const CASTS = new Map<Converter, Cast>([
  [stringConverter, String],
  [numberConverter, Number],
  [booleanConverter, Boolean],
  [dateConverter, (value) => new Date(value as string)],
]);

/** The converter of a class that converts by a cast. */
export function castTo(type: unknown): Converter | undefined {
  const converter = typeof type === 'function' ? converterOfClass(type) : undefined;
  return converter && CASTS.has(converter) ? converter : undefined;
}

/** The scalar that a field's input is cast to, by its `@Type` or by implicit conversion. */
export function inputCastOf(field: Field, view: View): Converter | undefined {
  if (field.transformer.type) return castTo(field.namedClass);
  const converter = view.settings.implicitConversion ? castTo(field.designType) : undefined;
  return converter && !field.hasFieldDecorator && isScalarOf(field.type, converter)
    ? converter
    : undefined;
}

/** Whether input is JSON, where no rule of forms applies, even if its text is converted. */
export function isJson({ settings: { source, implicitConversion } }: View): boolean {
  return source === 'json' || (source === 'text' && implicitConversion);
}

/** Whether a cast has a meaning for the value: it is a primitive, or an object such as a decimal or an id. */
function isCastable(value: unknown): boolean {
  if (isObject(value)) return isDate(value) || (isBag(value) && !isPlain(value));
  return value !== undefined && value !== null && typeof value !== 'symbol';
}

/** Converts a value, or the values in its lists. A cycle is left for the reader to report. */
function mapLeaves(value: unknown, convert: Cast, parents?: unknown[]): unknown {
  if (!isList(value) && !isSet(value)) return isCastable(value) ? convert(value) : value;
  parents ??= [];
  if (parents.includes(value) || parents.length >= DEFAULT_LIMITS.depth) return value;
  parents.push(value);
  const items = (isList(value) ? value : [...value]).map((item) =>
    mapLeaves(item, convert, parents),
  );
  parents.pop();
  return items;
}

/** The cast of a value, where its result is sound. Text is left to the stricter converter. */
function soundCast(converter: Converter, castsBlank: boolean): Cast {
  const cast = CASTS.get(converter)!;
  return (value) => {
    if (typeof value === 'string') return castsBlank && isBlank(value) ? cast(value) : value;
    if (converter === booleanConverter) return value === 0 || value === 1 ? cast(value) : value;
    return converter !== dateConverter || typeof value === 'number' ? cast(value) : value;
  };
}

/** Reads a field whose input is cast to this scalar. */
export function castReader(
  field: Field,
  converter: Converter,
  view: View,
  readerOf: ReaderOf,
): Reader {
  const { type } = field;
  const read = readerOf(
    type,
    view.settings.source === 'json' ? view.with({ source: 'text' }) : view,
  );
  const cast = soundCast(converter, isJson(view));
  const castAll: Cast = (value) => mapLeaves(value, cast);
  const takesNumber = converter === numberConverter && !isListType(type) && type.kind !== 'map';
  // Only in a form does one value make a list.
  const needsList = isJson(view) && isListType(type) && impliesList(field.validations);
  return (raw, context, depth) => {
    if (takesNumber && Number.isFinite(raw)) return raw;
    if (needsList && !isList(raw) && !isSet(raw)) return refuseType(type, raw, context);
    if (raw instanceof Verbatim) return read(raw, context, depth);
    const isMapped = type.kind === 'map' && isPlain(raw);
    const input = isMapped
      ? Object.fromEntries(Object.entries(raw).map(([key, item]) => [key, castAll(item)]))
      : castAll(raw);
    return read(input, context, depth);
  };
}

/** Casts input for a `@Transform`. It keeps its shape and refuses nothing, as the function may mend both. */
export function lenientCastReader(converter: Converter, view: View): Reader {
  const cast = CASTS.get(converter)!;
  const castsBlank = isJson(view);
  return (raw, context, depth) => {
    const convert: Cast = (value) => {
      if (typeof value !== 'string' || (castsBlank && isBlank(value))) return cast(value);
      const read = readText(converter, value, context.timeZone);
      return read instanceof Refusal ? cast(value) : read;
    };
    const value = mapLeaves(readUnknown(raw, context, depth), convert);
    return isList(value) ? value.filter((item) => item !== undefined) : value;
  };
}

/** Whether a cast left `NaN` or an invalid date. */
export function isMiscast(value: unknown): boolean {
  return [value].flat().some((item) => Number.isNaN(isDate(item) ? item.getTime() : item));
}

/** Reads the text under `@Type(() => Buffer)` as that class does. */
export function bufferReader({ namedClass }: Field, read: Reader): Reader | undefined {
  if (!isBuffer(namedClass)) return undefined;
  const convert: Cast = (value) => (typeof value === 'string' ? namedClass.from(value) : value);
  return (raw, context, depth) => {
    const value = read(raw, context, depth);
    return isSet(value) ? value : mapLeaves(value, convert);
  };
}

/** Casts a single value on its way out. What cannot be cast is `null`, as `NaN` is in JSON. */
export function castOutput(
  converter: Converter,
  value: unknown,
  timeZone: string | undefined,
): unknown {
  if (!isCastable(value)) return value;
  const read = converter === dateConverter ? converter.read(value, timeZone) : undefined;
  const result = isDate(read) ? read : CASTS.get(converter)!(value);
  return isMiscast(result) || result === Infinity || result === -Infinity ? null : result;
}
