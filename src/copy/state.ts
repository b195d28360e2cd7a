import { instantiate } from '../../decorators/registry.js';
import { SchemaError } from '../../decorators/schema-error.js';
import { entityTypeOf } from '../orm/entities.js';
import { restorerOf, type CopyValue } from '../orm/entity-type.js';
import { modelOf } from '../schema/facts.js';
import { isConstructible } from '../schema/schema.js';
import { findMember, hasOwn, writeKey, type Bag } from '../support/objects.js';
import { defineKey } from '../support/properties.js';
import { accessorFields } from './data-properties.js';
import { equal } from './equal.js';
import { copyNotes, notesOf } from './input-notes.js';

/**
 * An instance of the same class, ready for {@link copyState}. A model's constructor runs
 * where it can, since nothing else gives an object its `#private` members.
 */
export function blankOf(instance: object): object {
  const entity = entityTypeOf(instance);
  const model = modelOf(instance);
  const isOrdinary = model && !entity?.isStored && isConstructible(model);
  if (!isOrdinary) return entity ? entity.startCopy(instance) : bareOf(instance);
  const blank = instantiate(model);
  for (const key in blank) if (!hasOwn(instance, key)) delete (blank as Bag)[key];
  return blank;
}

function bareOf(instance: object): object {
  return Object.create(Object.getPrototypeOf(instance) as object | null) as object;
}

/**
 * Gives `copy` the data of `source`, each value through `copyValue`. A setter runs only for what the
 * own properties do not bring along, such as a `#private` member, as it may hash or count its input.
 */
export function copyState(source: object, copy: object, copyValue: CopyValue): void {
  const entity = entityTypeOf(source);
  if (entity) entity.fillCopy(source, copy, copyValue);
  else for (const key of Object.keys(source)) writeKey(copy, key, copyValue((source as Bag)[key]));

  const hidden = entity?.isStored ? [] : privateFields(source);
  if (hidden.length > 0) {
    const restoreOwn = restorerOf(copy as Bag);
    for (const key of hidden) copyPrivate(source, copy, key, copyValue((source as Bag)[key]));
    restoreOwn();
  }
  copyNotes(source, copy);
}

/** The accessor fields whose values are in none of the object's own properties. */
export function privateFields(source: object): string[] {
  const fields = accessorFields(source);
  if (fields.length === 0) return fields;
  const bare = bareOf(source);
  for (const key of Object.keys(source)) defineKey(bare, key, (source as Bag)[key]);
  const isLazy = (key: string): boolean => entityTypeOf(source)?.relations.has(key) === true;
  return fields.filter((key) => !isLazy(key) && !shows(bare, key, (source as Bag)[key]));
}

function copyPrivate(source: object, copy: object, key: string, value: unknown): void {
  if (shows(copy, key, value)) return;
  const model = modelOf(source)!;
  try {
    (copy as Bag)[key] = setterInputOf(source, key) ?? value;
  } catch (error) {
    if (isConstructible(model)) throw error;
    throw new SchemaError(
      `${model.name}.${key} cannot be copied without running the constructor. Give the class @model({ create: () => new ${model.name}(…) })`,
      { cause: error },
    );
  }
  if (!shows(copy, key, value)) throw changedBySetter(source, key);
}

/** Whether a value that `source` shows has been through the very setter that `target` would run. */
export function sharesSetter(source: object, target: object, key: string): boolean {
  const setterOf = (object: object): unknown =>
    findMember(Object.getPrototypeOf(object) as object | null, key)?.set;
  return setterOf(source) !== undefined && setterOf(source) === setterOf(target);
}

/** Sets a value that has been through the same setter on `source`, so that it is not changed twice. */
export function setAsIn(
  source: object,
  target: object,
  key: string,
  value: unknown,
  copyValue: CopyValue,
): void {
  const storeOf = (object: object): Bag => entityTypeOf(object)?.storeOf(object) ?? (object as Bag);
  const before = { ...storeOf(target) };
  const input = setterInputOf(source, key);
  (target as Bag)[key] = input ?? value;
  if (input !== undefined || shows(target, key, value)) return;
  const [from, to] = [storeOf(source), storeOf(target)];
  for (const name of Object.keys(to)) {
    if (!Object.is(to[name], before[name])) defineKey(to, name, copyValue(from[name]));
  }
  if (!shows(target, key, value)) throw changedBySetter(source, key);
}

/** What input gave to a setter, if the getter shows something else and that has not changed since. */
export function setterInputOf(source: object, key: string): unknown {
  const noted = notesOf(source)?.setterInputs?.get(key);
  return noted && shows(source, key, noted.shown) ? noted.input : undefined;
}

/** Whether reading a property gives this value. A getter may well fail on a member that is not set yet. */
export function shows(object: object, key: string, value: unknown): boolean {
  try {
    return equal((object as Bag)[key], value);
  } catch {
    return false;
  }
}

function changedBySetter(source: object, key: string): SchemaError {
  return new SchemaError(
    `${source.constructor.name}.${key} cannot be copied: its setter changes what it is given, and stores it where only the class can reach. Store it in an ordinary property`,
  );
}
