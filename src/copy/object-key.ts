import { entityTypeOf, readProperty } from '../orm/entities.js';
import { classOf, modelOf } from '../schema/facts.js';
import { keyOf } from '../schema/key.js';
import { hasToJson, isBag, isObject, isPlain, type Bag } from '../support/objects.js';
import { dataProperties } from './data-properties.js';
import { identityOf } from './identity.js';
import { notesOf } from './input-notes.js';

/** Whether a value is a key itself, such as a number or an `ObjectId`, and no object that has one. */
export function isBareKey(value: unknown): boolean {
  if (isPlain(value)) return false;
  return !isBag(value) || (hasToJson(value) && !modelOf(value) && !entityTypeOf(value));
}

/** The values of an object's key, by property. `undefined` unless it has them all. */
export function keyValuesOf(object: unknown, key: readonly string[]): Bag | undefined {
  if (key.length === 0) return undefined;
  const values: Bag = {};
  for (const property of key) {
    const value = isBareKey(object) ? object : readProperty(object as object, property);
    if (value === undefined || value === null) return undefined;
    values[property] = value;
  }
  return values;
}

/** A key as text, in which a driver's `'7'` meets a DTO's `7`, and an `ObjectId` its digits. */
export function keyText(values: Bag | undefined): string | undefined {
  if (!values) return undefined;
  const parts = Object.values(values).map(partText);
  return parts.length === 1 ? parts[0] : JSON.stringify(parts);
}

/** A database takes one in either letter case. */
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

function partText(part: unknown): string {
  if (typeof part === 'string' && part.length === 36 && UUID.test(part)) return part.toLowerCase();
  if (!isObject(part)) return String(part);
  const entity = entityTypeOf(part);
  if (entity) return keyText(keyValuesOf(part, entity.key)) ?? '';
  return hasToJson(part) ? partText(part.toJSON()) : String(identityOf(part));
}

/** The key of an object's own class, if it has one. */
export function ownKeyOf(object: object): readonly string[] {
  return keyOf(classOf(object), entityTypeOf(object));
}

/** Whether an object is one that the application loaded, as opposed to a new one or one made of input. */
export function isStored(object: object): boolean {
  const isKnown = entityTypeOf(object)?.isStored?.(object);
  if (isKnown !== undefined) return isKnown;
  const key = keyText(keyValuesOf(object, ownKeyOf(object)));
  return key !== undefined && key !== notesOf(object)?.key;
}

/** Whether an object stands for another, and has no value but its key. */
export function hasOnlyKey(object: object, key = ownKeyOf(object)): boolean {
  const isKeyOrUnset = (property: string): boolean =>
    key.includes(property) || property === '_id' || readProperty(object, property) === undefined;
  return keyValuesOf(object, key) !== undefined && dataProperties(object).every(isKeyOrUnset);
}
