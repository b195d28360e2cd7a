import { hasOnlyKey, isBareKey, keyValuesOf } from '../../copy/object-key.js';
import { isModel } from '../../schema/facts.js';
import { keyPartsOf } from '../../schema/key.js';
import { isShown, slotOf } from '../../schema/layout.js';
import { UNKNOWN, type RefType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { hasToJson, isObject, writeKey, type Bag } from '../../support/objects.js';
import { refuseType } from '../read/input.js';
import { nameOfPart } from '../read/ref.js';
import { FieldWriter } from './field-writer.js';
import type { Writer, Writers } from './output.js';

/** Writes what a `ref` field holds: the object as far as it is there, or under `refsAsKeys` its key. */
export function refWriter(type: RefType, view: View, writers: Writers): Writer {
  const parts = keyPartsOf(type).map((part) => ({
    ...part,
    name: nameOfPart(part, view),
    writer:
      part.field && new FieldWriter(slotOf(part.field, view, 'output'), type.model, view, writers),
  }));
  const key = parts.map(({ property }) => property);
  const writeUnknown = writers.ofType(UNKNOWN, view);

  return (value, context, depth) => {
    const isBare = isBareKey(value);
    const isKey = isBare || view.settings.refsAsKeys;
    if (!isKey && isModel(type.model) && !hasOnlyKey(value as object, key)) {
      return writers.ofModel(type.model, view)(value, context, depth);
    }
    const values = keyValuesOf(value, key);
    if (!values) return refuseType(type, value, context);
    const output: Bag = {};
    for (const { property, name, type: partType, writer, field } of parts) {
      if (!isKey && field && !isShown(field, type.model, view)) continue;
      const part = values[property];
      if (partType.kind === 'scalar' && isObject(part) && hasToJson(part)) {
        values[property] = part.toJSON();
      }
      const written = writer?.write(values, context, depth) ?? writeUnknown(part, context, depth);
      writeKey(output, name, written);
    }
    return isKey && parts.length === 1 ? Object.values(output)[0] : output;
  };
}
