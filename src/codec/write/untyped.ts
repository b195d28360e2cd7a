import { SchemaError } from '../../../decorators/schema-error.js';
import { classOf, isModel } from '../../schema/facts.js';
import { UNKNOWN } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import {
  hasToJson,
  isBag,
  isList,
  isMap,
  isObject,
  isPlain,
  isSet,
} from '../../support/objects.js';
import { wrongType } from '../../values/converter.js';
import { converterOfValue } from '../../values/scalars.js';
import { refuse } from '../read/input.js';
import { writeEntries, writeItems } from './collections.js';
import { scalarWriter } from './leaves.js';
import { enter, type Writer, type Writers } from './output.js';

/** Writes a value that no declaration describes, by what it is. It finds the models inside. */
export function untypedWriter(view: View, writers: Writers): Writer {
  const byPrototype = new WeakMap<object, Writer>();
  const writerAt = (): Writer => write;
  const asItIs: Writer = (key) => key;
  const writeList: Writer = (list, c, depth) => writeItems(list as unknown[], writerAt, c, depth);
  const writeObject: Writer = (bag, c, depth) =>
    writeEntries(bag as object, asItIs, write, c, depth);

  const writeMap: Writer = (value, context, depth) => {
    const map = value as Map<unknown, unknown>;
    const hasTextKeys = [...map.keys()].every((key) => !isObject(key) || converterOfValue(key));
    if (!hasTextKeys) return writeList([...map], context, depth);
    const writeName = writers.ofType(UNKNOWN, view.with({ native: false }));
    return writeEntries(map, writeName, write, context, depth);
  };

  const writeJson: Writer = (value, context, depth) =>
    enter(context, depth)
      ? write((value as { toJSON(): unknown }).toJSON(), context, depth + 1)
      : null;

  function writerFor(value: unknown): Writer {
    const converter = converterOfValue(value);
    if (converter) return scalarWriter(converter, view);
    if (isList(value) || isSet(value)) return writeList;
    if (isPlain(value)) return view.settings.strategy === 'excludeAll' ? () => ({}) : writeObject;
    if (isMap(value)) return writeMap;
    const model = classOf(value);
    if (model && isModel(model)) return writers.ofModel(model, view);
    if (isObject(value) && hasToJson(value)) return writeJson;
    if (!isBag(value)) return (other, c) => refuse(wrongType('JSON-safe data', other), null, c);
    if (!model) return writeObject;
    if (view.settings.strategy) return writers.ofModel(model, view);
    throw new SchemaError(
      `${model.name || 'This class'} has no fields, so nothing of it can be written. Put @field on its properties, give it a toJSON method, or pass { as: Model }`,
    );
  }

  const write: Writer = (value, context, depth) => {
    if (typeof value !== 'object' || value === null) {
      const isJson =
        typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
      if (isJson || value === undefined || value === null) return value;
      return writerFor(value)(value, context, depth);
    }
    const prototype = (Object.getPrototypeOf(value) as object | null) ?? Object.prototype;
    let writer = byPrototype.get(prototype);
    if (!writer) byPrototype.set(prototype, (writer = writerFor(value)));
    return writer(value, context, depth);
  };
  return write;
}
