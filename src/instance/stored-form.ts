import { SchemaError } from '../../decorators/schema-error.js';
import { accessorFields, dataProperties } from '../copy/data-properties.js';
import { keyValuesOf } from '../copy/object-key.js';
import { privateFields } from '../copy/state.js';
import { entityTypeOf } from '../orm/entities.js';
import { classOf, modelOf } from '../schema/facts.js';
import { keyOf } from '../schema/key.js';
import { schemaOf } from '../schema/schema.js';
import { isListType, type Type } from '../schema/type.js';
import {
  hasToJson,
  isBytes,
  isList,
  isMap,
  isObject,
  isPlain,
  isSet,
  isUrl,
} from '../support/objects.js';
import { readEntry, type Bag, type Key } from '../support/objects.js';
import { formatPath } from '../support/path-syntax.js';

/** Throws if `JSON.stringify`, by which an ORM stores a JSON column, would lose a part of the value. */
export function assertStorable(value: unknown, pathTo: () => Key[]): void {
  const pending = new Set([value]);
  for (const part of pending) {
    if (!isObject(part) || hasToJson(part)) continue;
    const lost = lostOf(part);
    if (lost) {
      throw new SchemaError(
        `${formatPath(pathTo())} is in a JSON column, whose save would lose ${lost}. Use lists, records and ordinary properties there, or have the column convert its value`,
      );
    }
    for (const inner of Object.values(part)) if (isObject(inner)) pending.add(inner);
  }
}

function lostOf(value: object): string | undefined {
  if (isBytes(value)) return 'the type of a Uint8Array';
  if (isSet(value)) return value.size > 0 ? 'the items of a Set' : undefined;
  if (isMap(value)) return value.size > 0 ? 'the entries of a Map' : undefined;
  const property = privateFields(value).find((key) => (value as Bag)[key] !== undefined);
  return property && `the accessor ${classOf(value)!.name}.${property}`;
}

/**
 * The value with plain data in place of what a cast or a driver would empty: an instance with an
 * accessor field, a `Set`, a `URL` and, for JSON, a `Map`.
 */
export function storable(value: unknown, format: 'json' | 'bson', above: object[] = []): unknown {
  if (!isObject(value) || entityTypeOf(value) || above.includes(value)) return value;
  if (isUrl(value)) return value.href;
  if (isBytes(value)) return format === 'bson' ? asBuffer(value) : value;
  const inner = (item: unknown): unknown => storable(item, format, [...above, value]);
  if (isSet(value)) return [...value].map(inner);
  if (isList(value) || isMap(value)) {
    const read = [...value.entries()].map(([key, item]) => [key, inner(item)] as const);
    if (isMap(value) && format === 'json')
      return read.some(([key]) => isObject(key)) ? inner(read) : Object.fromEntries(read);
    if (read.every(([key, item]) => item === readEntry(value, key))) return value;
    return isMap(value) ? new Map(read) : read.map(([, item]) => item);
  }
  if (!isPlain(value) && !modelOf(value)) return value;
  const held = dataProperties(value).map((key) => [key, (value as Bag)[key]] as const);
  const model = format === 'bson' ? modelOf(value) : undefined;
  const read = held.map(([key, item]) => {
    const type = model && schemaOf(model).byProperty.get(key)?.type;
    return [key, inner(type ? withBareKeys(type, item) : item)] as const;
  });
  const isSame =
    accessorFields(value).length === 0 && read.every(([, item], i) => item === held[i]![1]);
  return isSame ? value : Object.fromEntries(read);
}

/** ORMs and drivers take bytes as a `Buffer`, which is there wherever they need it. */
export function asBuffer(bytes: Uint8Array): Uint8Array {
  const { Buffer } = globalThis as { Buffer?: { from(bytes: Uint8Array): Uint8Array } };
  return Buffer && !('readUInt8' in bytes) ? Buffer.from(bytes) : bytes;
}

/** The keys in place of a `ref` field's objects, unless those are documents. */
function withBareKeys(type: Type, value: unknown): unknown {
  if (isListType(type) && type.item.kind === 'ref' && isList(value))
    return value.map((item) => withBareKeys(type.item, item));
  if (type.kind !== 'ref' || entityTypeOf(value)) return value;
  const parts = Object.values(keyValuesOf(value, keyOf(type.model)) ?? {});
  return parts.length === 1 ? parts[0] : value;
}
