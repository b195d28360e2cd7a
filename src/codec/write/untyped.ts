import { SchemaError } from '../../../decorators/schema-error.js';
import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { isWrapper, unwrap } from '../../orm/entities.js';
import { classOf, isModel } from '../../schema/facts.js';
import { UNKNOWN } from '../../schema/type.js';
import { isLenient, type View } from '../../schema/view.js';
import {
  hasToJson,
  isBag,
  isDate,
  isList,
  isMap,
  isObject,
  isPlain,
  isPromise,
  isSet,
} from '../../support/objects.js';
import { converterOfValue } from '../../values/scalars.js';
import { refuse } from '../read/input.js';
import { hasTextKeys, writeEntries, writeItems } from './collections.js';
import { jsonWriter } from './entity-json.js';
import { scalarWriter } from './leaves.js';
import { writeLater, type Writer, type Writers } from './output.js';

function isNullInJson(value: unknown): boolean {
  const number = isDate(value) ? value.getTime() : value;
  return typeof number === 'number' && !Number.isFinite(number);
}

/**
 * Writes a value that no declaration describes, by what it is. It finds the models inside.
 * `writerOfHeld` knows the objects that have a declaration after all.
 */
export function untypedWriter(
  view: View,
  writers: Writers,
  writePlain?: Writer,
  writerOfHeld?: (instance: object, context: Context) => Writer | undefined,
): Writer {
  const lenient = isLenient(view);
  const byPrototype = new WeakMap<object, Writer>();
  const writerAt = (): Writer => write;
  const asItIs: Writer = (key) => key;
  const writeList: Writer = (list, c, depth) => writeItems(list as unknown[], writerAt, c, depth);
  const writeObject: Writer = (bag, c, depth) =>
    writeEntries(bag as object, asItIs, write, c, depth);

  const writeMap: Writer = (value, context, depth) => {
    const map = value as Map<unknown, unknown>;
    if (!hasTextKeys(map)) return writeList([...map], context, depth);
    const writeName = writers.ofType(UNKNOWN, view.with({ native: false }));
    return writeEntries(map, writeName, write, context, depth);
  };

  const writeJson = jsonWriter((json, context, depth) => write(json, context, depth));

  function writerFor(value: unknown): Writer {
    const converter = converterOfValue(value);
    if (converter) {
      const writeScalar = scalarWriter(converter, view);
      if (!lenient) return writeScalar;
      return (each, c, depth) => (isNullInJson(each) ? null : writeScalar(each, c, depth));
    }
    if (isList(value) || isSet(value)) return writeList;
    if (isPlain(value))
      return view.settings.strategy === 'excludeAll' ? () => ({}) : (writePlain ?? writeObject);
    if (isMap(value)) return writeMap;
    if (isWrapper(value))
      return (wrapper, c, depth) =>
        write(unwrap(wrapper) ?? (Symbol.iterator in (wrapper as object) ? [] : null), c, depth);
    const model = classOf(value);
    if (model && isModel(model)) return writers.ofModel(model, view);
    if (isObject(value) && hasToJson(value)) return writeJson;
    if (lenient && isPromise(value))
      return (later, c) => writeLater(later as typeof value, write, c);
    if (lenient && isObject(value) && !isBag(value)) return writeObject;
    if (!isBag(value)) return (other, c) => refuse(say.notJson(other), null, c);
    if (!model) return writeObject;
    if (lenient) return writers.ofModel(model, view);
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
    const asDeclared = writerOfHeld?.(value, context);
    if (asDeclared) return asDeclared(value, context, depth);
    const prototype = (Object.getPrototypeOf(value) as object | null) ?? Object.prototype;
    let writer = byPrototype.get(prototype);
    if (!writer) byPrototype.set(prototype, (writer = writerFor(value)));
    return writer(value, context, depth);
  };
  return write;
}
