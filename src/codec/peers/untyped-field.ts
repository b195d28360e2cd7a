import type { Class } from '../../../decorators/type-spec.js';
import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { validatesNested, type Field } from '../../schema/field.js';
import { resolveType } from '../../schema/resolve-type.js';
import type { View } from '../../schema/view.js';
import { isList, isPlain } from '../../support/objects.js';
import type { Reader, ReaderOf, ValueReader } from '../read/input.js';
import { readItems } from '../read/lists.js';
import { plainInput, sharedCopy } from '../read/recursive-input.js';
import { readUnknown } from '../read/unknown.js';
import { castTo, lenientCastReader } from './casts.js';

// A field whose decorators settle no type: `@ValidateNested` with no class, or a `@Type` that names
// a class with no decorators or picks one from the input. A lenient view takes it as Nest does.

/** The class that a field's `@Type` gives for the object that holds the field. */
export function pickClass({ transformer, property }: Field, object: unknown): Class | undefined {
  const named = transformer.type?.typeFunction?.({ newObject: {}, object, property });
  const isClass = typeof named === 'function' && named.prototype !== undefined;
  return isClass && !COLLECTIONS.includes(named) ? (named as Class) : undefined;
}

const COLLECTIONS: unknown[] = [Object, Array, Set, Map];

export function untypedFieldReader(field: Field, view: View, readerOf: ReaderOf): ValueReader {
  return (raw, input, context, depth) => {
    const model = pickClass(field, plainInput(input, view, context));
    const converter = castTo(model);
    if (converter) return lenientCastReader(converter, view)(raw, context, depth);
    const type = model && resolveType(model, field.property);
    if (type?.kind !== 'model') return readUnknown(raw, context, depth);
    const data = view.settings.source === 'json' ? raw : sharedCopy(raw, context, depth);
    if (field.designType === Map && isPlain(data)) {
      const map = { kind: 'map', key: resolveType(String, field.property), item: type } as const;
      return readerOf(map, view)(data, context, depth);
    }
    const read: Reader = (value, _, level) => {
      if (isList(value)) return readItems({ items: value }, read, value, false, context, level);
      return (isPlain(value) ? readerOf(type, view) : readUnknown)(value, context, level);
    };
    return read(data, context, depth);
  };
}

/** A whitelist goes wherever `@ValidateNested` leads, and no key of a plain object is on it. */
export function whitelistPlain(
  field: Field,
  value: unknown,
  view: View,
  context: Context,
): unknown {
  if (!view.settings.validator?.whitelist || !validatesNested(field)) return value;
  const strip: Reader = (part, _, depth) => {
    if (isList(part)) return readItems({ items: part }, strip, part, false, context, depth);
    if (!isPlain(part)) return part;
    if (view.settings.unknown === 'error') {
      const mark = context.count;
      for (const key of Object.keys(part)) context.reportAt(key, say.unknownKey());
      context.assign(mark, undefined);
    }
    return {};
  };
  return strip(value, context, 0);
}
