import { tagIn } from '../codec/read/tagged.js';
import { clone } from '../copy/clone.js';
import { dataProperties } from '../copy/data-properties.js';
import { identityOf } from '../copy/identity.js';
import { keyText, keyValuesOf, ownKeyOf } from '../copy/object-key.js';
import { privateFields, sharesSetter } from '../copy/state.js';
import { readHeld } from '../instance/journal.js';
import { entityTypeOf } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { isOtherVariant, variantFor, wholeOf } from '../schema/members.js';
import { modelsIn, type TaggedType, type Type } from '../schema/type.js';
import { schemaOf, type Schema } from '../schema/schema.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import {
  entriesOf,
  hasOwn,
  isBag,
  isMap,
  isObject,
  isPlain,
  isReserved,
  toKey,
} from '../support/objects.js';

/** One value of the right side, and where it belongs on the left. */
export interface MergeEntry {
  readonly key: unknown;
  readonly value: unknown;
  /** The field of the left side whose options apply. */
  readonly field?: Field | undefined;
  /** Where the left side has none, the right side's field, which may say that the value is a variant. */
  readonly rightField?: Field | undefined;
  /** The right side, if the value has been through the very setter that the left would run. */
  readonly source?: object | undefined;
}

/** Whether a value has entries to merge. An instance that is neither a model nor an entity is one whole value. */
export function hasEntries(value: object): boolean {
  return isPlain(value) || isMap(value) || (modelOf(value) ?? entityTypeOf(value)) !== undefined;
}

/** What `right` brings to `left`. It cannot hide a method, or set a getter. */
export function entriesFor(left: object, right: object): MergeEntry[] {
  const model = modelOf(left);
  const schema = model && schemaOf(model);
  const isData = isPlain(right) || isMap(right);
  const entries = isData ? dataEntries(right, schema) : instanceEntries(right, left, schema);
  if (isMap(left)) return withHeldKeys(entries, left);
  const relations = entityTypeOf(left)?.relations;
  const settable = entries
    .map((entry) => ({ ...entry, key: toKey(entry.key) }))
    .filter(({ key }) => relations?.has(String(key)) || !isReserved(left, key));
  if (!relations) return settable;
  // A relation and its foreign key follow each other, so the one that says something new must come last.
  const foreignKeys: unknown[] = [...relations.values()].map(({ foreignKey }) => foreignKey);
  const turnOf = ({ key, value }: MergeEntry): number => {
    if (!foreignKeys.includes(key)) return 0;
    return keyText({ value }) === keyText({ held: readHeld(left, key) }) ? -1 : 1;
  };
  return settable.sort((a, b) => turnOf(a) - turnOf(b));
}

/** A key that is an object, such as a date, means the held one that equals it. */
function withHeldKeys(entries: MergeEntry[], map: Map<unknown, unknown>): MergeEntry[] {
  const held = lazy(() => new Map([...map.keys()].map((key) => [identityOf(key), key])));
  return entries.map((entry) =>
    isObject(entry.key)
      ? { ...entry, key: held().get(identityOf(entry.key)) ?? clone(entry.key) }
      : entry,
  );
}

function dataEntries(data: object, schema: Schema | undefined): MergeEntry[] {
  return Array.from(entriesOf(data), ([name, value]) => {
    const field = schema?.byAnyName.get(name as string);
    return { key: field?.property ?? name, value, field };
  });
}

/** An instance's keys are properties, even where another field goes by that name outside. */
function instanceEntries(instance: object, left: object, schema: Schema | undefined): MergeEntry[] {
  const entity = entityTypeOf(instance);
  const model = modelOf(instance);
  const hidden = entity ? [] : privateFields(instance);
  return dataProperties(instance).flatMap((key) => {
    const isShared = !entity?.relations.has(key) && sharesSetter(instance, left, key);
    // An accessor over own properties would bring their values a second time.
    if (isShared && !entity && !hasOwn(instance, key) && !hidden.includes(key)) return [];
    const value = readHeld(instance, key);
    const showsValue = (field: Field): boolean =>
      field.hasSetter && isObject(value) && readHeld(instance, field.property) === value;
    const field = schema?.byProperty.get(key) ?? schema?.fields.find(showsValue);
    const rightField = model && schemaOf(model).byProperty.get(key);
    return { key, value, field, rightField, source: isShared ? instance : undefined };
  });
}

/** Two variants of a union, or two objects with different keys, are not two states of one thing. */
export function areOthers(left: object, right: object, field: Field | undefined): boolean {
  if (left.constructor === Object || isMap(left)) return false;
  const key = ownKeyOf(left);
  const [held, given] = [left, right].map((side) => keyText(keyValuesOf(side, key)));
  if (held !== undefined && isOtherVariant(held, given)) return true;
  const [ours, theirs] = [modelOf(left), modelOf(right)];
  if (!field || !ours || !theirs || left instanceof wholeOf(theirs)) return false;
  return isOtherVariant(wholeOf(ours), wholeOf(theirs)) && modelsIn(field.type).length > 1;
}

/** The tagged union that a field holds, alone or as its items. */
export function taggedIn(type: Type | undefined): TaggedType | undefined {
  if (type && 'item' in type) return taggedIn(type.item);
  return type?.kind === 'tagged' ? type : undefined;
}

/** The tag of one of the type's variants, whether that is an instance, a partial one or plain data. */
export function tagOf(value: unknown, type: TaggedType): string | undefined {
  if (!isBag(value)) return undefined;
  const tag = variantFor(type, value)?.[0] ?? tagIn(value, type, DEFAULT_VIEW);
  return type.variants.has(tag as string) ? (tag as string) : undefined;
}

/** Whether two objects in a field of this type are different variants. */
export function areOtherVariants(left: object, right: object, type: TaggedType): boolean {
  const [held, given] = [left, right].map((side) => type.variants.get(tagOf(side, type)!));
  return held !== undefined && isOtherVariant(held, given);
}
