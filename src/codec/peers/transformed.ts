import type { Context } from '../../errors/context.js';
import { allowedValues } from '../../schema/constraint-hints.js';
import { isModel, modelOf } from '../../schema/facts.js';
import { validatesNested, type Field } from '../../schema/field.js';
import { holdsFieldClass, isRecursive } from '../../schema/reachable.js';
import { TO_CLASS } from '../../schema/transformer-registry.js';
import { isLeaf, isListType, modelsIn, type Type } from '../../schema/type.js';
import { takesRepeats, type View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isBag, isList, isMap, isObject, isPlain, isSet, type Bag } from '../../support/objects.js';
import { checkDeep } from '../../validate/check-deep.js';
import { booleanConverter } from '../../values/boolean.js';
import type { Converter } from '../../values/converter.js';
import { isBlank } from '../../values/string.js';
import { Verbatim, type Reader, type ReaderOf, type ValueReader } from '../read/input.js';
import { ownCopy, plainInput, readOnce } from '../read/recursive-input.js';
import { readUnknown } from '../read/unknown.js';
import {
  bufferReader,
  castReader,
  inputCastOf,
  isJson,
  isMiscast,
  lenientCastReader,
} from './casts.js';
import { readingResultOf } from '../transfer/sent-locks.js';
import { applyTransforms, transformsOf } from '../transforms.js';
import { untypedFieldReader, whitelistPlain } from './untyped-field.js';

/** The view of a field's value. A whitelist does not enter a class with no fields unless it is told to. */
export function viewOfValue(field: Field, view: View): View {
  const { validator } = view.settings;
  const isBare = field.whyUntyped !== undefined || !modelsIn(field.type).every(isModel);
  if (!isBare || !validator?.whitelist || validatesNested(field)) return view;
  return view.with({ validator: { ...validator, whitelist: undefined }, unknown: undefined });
}

/** Whether a blank is an unchosen option of an `@IsEnum` or `@IsIn`, whatever type the compiler gave. */
export function takesBlankAsAbsent({ hasFieldDecorator, validations }: Field, view: View): boolean {
  if (hasFieldDecorator || isJson(view)) return false;
  return validations.some((rule) => !rule.each && allowedValues(rule)?.some(isBlank) === false);
}

/** The reader of a field's type, with the conversions that the two libraries' decorators ask for. */
export function typeReaderOf(field: Field, view: View, readerOf: ReaderOf): Reader {
  const converter = inputCastOf(field, view);
  const read = converter
    ? castReader(field, converter, view, readerOf)
    : readerOf(field.type, view);
  if (!takesBlankAsAbsent(field, view)) return bufferReader(field, read) ?? read;
  return (raw, context, depth) => (isBlank(raw) ? undefined : read(raw, context, depth));
}

/**
 * Reads a field that takes more than its type's reader, and is `undefined` for any other. A
 * `@Transform` runs as in class-transformer: after `@Type` where that applies, else on the raw value.
 */
export function transformedReader(
  field: Field,
  view: View,
  readType: () => Reader,
  readerOf: ReaderOf,
): ValueReader | undefined {
  const transforms = transformsOf(field, 'input', view);
  const readUntyped =
    field.whyUntyped === undefined ? undefined : untypedFieldReader(field, view, readerOf);
  if (transforms.length === 0 && !readUntyped) return undefined;
  const recurs = isRecursive(field);
  const copy = recurs ? ownCopy : readUnknown;
  const converter = castBeforeTransform(field, view);
  const readRaw = converter ? lenientCastReader(converter, view) : copy;
  const runsWhenAbsent = field.transformer.input.exposed && !view.settings.exposeDefaultValues;
  const hasModels = modelsIn(field.type).length > 0;
  const isTyped = field.transformer.type !== undefined && !converter && !readUntyped;
  const isNested = validatesNested(field);
  const hasOwnModels = lazy(() => holdsFieldClass(field.type));

  const lazily = (input: Bag, context: Context, consult?: () => void) => (): unknown => {
    consult?.();
    return plainInput(input, view, context);
  };

  /** Checks a result that the field's type has not read yet. */
  function finish(value: unknown, raw: unknown, context: Context, depth: number): unknown {
    const wasSent = raw !== undefined && raw !== null;
    const isForType =
      hasModels &&
      ((isTyped && wasSent) || ((isTyped || isNested || hasOwnModels()) && holdsRows(value)));
    if (field.hasFieldDecorator || isForType || needsScalarReading(field, value, converter, view)) {
      const isTypedAlready = raw instanceof Verbatim && takesRepeats(view);
      const read = (): unknown =>
        readType()(isTypedAlready ? new Verbatim(value) : value, context, depth);
      return hasModels ? readingResultOf(plainInput(raw, view, context), context, read) : read();
    }
    if (isNested && transforms.length > 0) checkDeep(value, view, context, depth);
    return readUntyped ? whitelistPlain(field, value, view, context) : value;
  }

  function read(
    raw: unknown,
    input: Bag,
    context: Context,
    depth: number,
    consult?: () => void,
  ): unknown {
    // A function that hashes would make a password of the blank.
    if (view.textRules.blank === 'absent' && isBlank(raw)) raw = undefined;
    if (raw === undefined && !runsWhenAbsent) return undefined;
    const mark = context.count;
    const isPresent = raw !== undefined && raw !== null;
    const isRead =
      isTyped &&
      isPresent &&
      (!hasModels || hasShapeOf(field.type, plainInput(raw, view, context)));
    const before =
      readUntyped && isPresent
        ? readUntyped(raw, input, context, depth)
        : (isRead ? readType() : readRaw)(raw, context, depth);
    if (context.blockedSince(mark)) return before;
    // What a function makes of nothing at all is a default, and `partial` drops those.
    let isDefault = raw === undefined && field.partial;
    const onConsult = isDefault ? () => void (isDefault = false) : consult;
    const obj =
      view.settings.source === 'json' && !onConsult ? input : lazily(input, context, onConsult);
    const value = applyTransforms(transforms, before, field, obj, TO_CLASS, view, context);
    if (isDefault) return undefined;
    if (isRead || value === undefined || value === null || context.blockedSince(mark)) return value;
    return finish(value, raw, context, depth);
  }

  if (!recurs) return read;
  return (raw, input, context, depth) =>
    isObject(raw)
      ? readOnce(read, raw, input, context, (consult) => read(raw, input, context, depth, consult))
      : read(raw, input, context, depth);
}

function castBeforeTransform(field: Field, view: View): Converter | undefined {
  const converter = inputCastOf(field, view);
  // The function is there to read 'false', which an implicit cast would have made `true`.
  const wantsText = converter === booleanConverter && !field.transformer.type;
  return wantsText || field.type.kind === 'set' || field.type.kind === 'map'
    ? undefined
    : converter;
}

/** Whether a result is a form's text or lone item, or what a failed cast left. */
function needsScalarReading(
  { type, transformer }: Field,
  value: unknown,
  cast: Converter | undefined,
  view: View,
): boolean {
  if (cast) return isMiscast(value) || (!isJson(view) && isListType(type) && !isList(value));
  const isText = typeof value === 'string' && view.settings.source !== 'json';
  return isText && !transformer.type && isLeaf(type);
}

/** Whether input has objects where its type has models. If not, it is for the `@Transform` to make them. */
function hasShapeOf(type: Type, input: unknown): boolean {
  if (type.kind === 'union') return type.members.some((member) => hasShapeOf(member, input));
  if (!isListType(type))
    return type.kind === 'tuple' ? isList(input) : isBag(input) || isMap(input);
  const fits = (item: unknown): boolean =>
    item === null || hasShapeOf(type.item, item) || (type.nests === true && isList(item));
  return isList(input) ? input.every(fits) : isSet(input);
}

function holdsRows(value: unknown): boolean {
  const isRow = (item: unknown): boolean => isPlain(item) || modelOf(item) !== undefined;
  if (isList(value)) return value.some((item) => isRow(item) || isList(item));
  return isSet(value) || isMap(value) ? [...value.values()].some(isRow) : isRow(value);
}
