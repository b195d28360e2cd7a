import type { Class } from '../../../decorators/type-spec.js';
import { isModel } from '../../schema/facts.js';
import type { Field } from '../../schema/field.js';
import { isRestricted } from '../../schema/guards/restrictions.js';
import { holdsFieldClass } from '../../schema/reachable.js';
import { modelsOf, UNKNOWN, type Type } from '../../schema/type.js';
import { isLenient, type View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isBag, isList, isMap, isPlain, isPromise, isSet } from '../../support/objects.js';
import { hasTextKeys, writeEntries, writeItems } from '../write/collections.js';
import { writeLater, type Writer, type Writers } from '../write/output.js';
import { castOutput, castTo } from './casts.js';

/** The model or the variants that stand innermost in an inferred type. */
function innermostModel(type: Type): Type | undefined {
  if (type.kind === 'union') return innermostModel(type.members[0]!);
  if ('item' in type) return innermostModel(type.item);
  return modelsOf(type).length > 0 ? type : undefined;
}

/**
 * Writes a field that has no `@field`. class-transformer writes whatever it holds, such as a decimal
 * column's text in a `number`. Only the class that `@Type` names matters, in any kind of collection:
 * a scalar's converts the value, and a model's rules apply to a plain row too.
 */
export function namedWriter(field: Field, named: unknown, view: View, writers: Writers): Writer {
  const writeUnknown = writers.ofType(UNKNOWN, view);
  const converter = castTo(named);
  const picked = field.whyUntyped !== undefined && named && isModel(named as Class);
  const model: Type | undefined = picked
    ? { kind: 'model', model: named as Class }
    : field.transformer.type && innermostModel(field.type);
  // With no `@Type`, only a `@field` class has rules that a plain row must not slip past.
  const hasRules = holdsFieldClass(field.type);
  const rowType = model ?? (hasRules && isRestricted(field.type) && innermostModel(field.type));
  if (!converter && !rowType) return writeUnknown;
  const writeModel = lazy(() => writers.ofType(rowType as Type, view));
  const writeName = writers.ofType(UNKNOWN, view.with({ native: false }));
  const writerAt = (): Writer => write;

  const write: Writer = (value, context, depth) => {
    if (model ? isBag(value) : rowType && isPlain(value))
      return writeModel()(value, context, depth);
    if (isList(value) || isSet(value)) return writeItems(value, writerAt, context, depth);
    if (isMap(value)) {
      return hasTextKeys(value)
        ? writeEntries(value, writeName, write, context, depth)
        : writeItems([...value], () => writePair, context, depth);
    }
    if (isPromise(value) && isLenient(view)) return writeLater(value, write, context);
    return writeUnknown(
      converter ? castOutput(converter, value, context.timeZone) : value,
      context,
      depth,
    );
  };
  const writePair: Writer = (pair, context, depth) =>
    writeItems(pair as unknown[], (index) => (index === 0 ? writeUnknown : write), context, depth);

  if (field.type.kind !== 'map' && field.designType !== Map) return write;
  return (value, context, depth) =>
    isPlain(value)
      ? writeEntries(value, writeName, write, context, depth)
      : write(value, context, depth);
}
