import type { Context } from '../../errors/context.js';
import type { Field } from '../../schema/field.js';
import { isRecursive } from '../../schema/reachable.js';
import { TO_CLASS } from '../../schema/transformer-registry.js';
import { isLeaf, isScalarOf, type Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isList, isObject, type Bag } from '../../support/objects.js';
import { dateConverter } from '../../values/date.js';
import { stringConverter } from '../../values/string.js';
import { applyTransforms, transformsOf } from '../transforms.js';
import type { Reader, ReaderOf } from './input.js';
import { ownCopy, readOnce, sharedCopy } from './recursive-input.js';
import { readUnknown } from './unknown.js';

/** Reads one field's raw value. `input` is the object that it came from. */
export type ValueReader = (raw: unknown, input: Bag, context: Context, depth: number) => unknown;

/** The scalar that a `@Type(() => Number)` or its like names, alone or as a list's item. */
function castTarget({ transformer, declared, type }: Field): Type | undefined {
  if (!transformer.type || declared) return undefined;
  const single = type.kind === 'union' ? type.members[0]! : type;
  const item = 'item' in single ? single.item : single;
  return item.kind === 'scalar' ? item : undefined;
}

/** The reader of a field's type. `@Type(() => Number)` asks for conversion even in strict input. */
export function typeReaderOf(field: Field, view: View, readerOf: ReaderOf): Reader {
  const target = castTarget(field);
  if (!target) return readerOf(field.type, view);
  const isStrict = view.settings.source === 'json';
  const read = readerOf(field.type, isStrict ? view.with({ source: 'text' }) : view);
  const cast = (value: unknown): unknown => {
    if (typeof value !== 'number' && typeof value !== 'boolean') return value;
    if (isScalarOf(target, dateConverter))
      return typeof value === 'number' ? new Date(value) : value;
    return isScalarOf(target, stringConverter) || value === 0 || value === 1
      ? String(value)
      : value;
  };
  return (raw, context, depth) => read(isList(raw) ? raw.map(cast) : cast(raw), context, depth);
}

/**
 * Runs a field's `@Transform`s as class-transformer does: on the raw value, or after `@Type`.
 * Under `@field`, the result must then fit the declared type. `undefined` if the field has none.
 */
export function transformedReader(
  field: Field,
  view: View,
  readType: () => Reader,
): ValueReader | undefined {
  const transforms = transformsOf(field, 'input', view);
  if (transforms.length === 0) return undefined;
  const { type, input: direction } = field.transformer;
  const convertsText = !type && view.settings.source !== 'json' && isLeaf(field.type);

  const recurs = !type && isRecursive(field);
  const copy = recurs ? ownCopy : readUnknown;
  const runsWhenAbsent = direction.exposed && !view.settings.exposeDefaultValues;

  function read(
    raw: unknown,
    input: Bag,
    context: Context,
    depth: number,
    consult?: () => void,
  ): unknown {
    if (raw === undefined && !runsWhenAbsent) return undefined;
    const mark = context.count;
    const convert = type && raw !== undefined && raw !== null ? readType() : copy;
    const before = convert(raw, context, depth);
    if (context.failedSince(mark)) return before;
    const obj = (): unknown => {
      consult?.();
      // A form's tree holds nodes of its own, which a user's function should not meet.
      return view.settings.source === 'json' ? input : sharedCopy(input, context, 0);
    };
    const value = applyTransforms(transforms, before, field, obj, TO_CLASS, view, context);
    if (value === undefined || value === null || context.failedSince(mark)) return value;
    const isRead = field.declared ? !type : convertsText && typeof value === 'string';
    return isRead ? readType()(value, context, depth) : value;
  }

  if (!recurs) return read;
  return (raw, input, context, depth) =>
    isObject(raw)
      ? readOnce(read, raw, input, context, (consult) => read(raw, input, context, depth, consult))
      : read(raw, input, context, depth);
}
