import { dataProperties } from '../copy/data-properties.js';
import { entityTypeOf, readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import {
  hasOwn,
  isList,
  isMap,
  isObject,
  isPlain,
  isSet,
  readKey,
  toKey,
} from '../support/objects.js';
import type { Bag, Key } from '../support/objects.js';
import { asIndex } from '../support/path-syntax.js';

/** The position in a list that a key names. A negative one counts from the end. */
export function indexIn(list: readonly unknown[], key: Key): number | undefined {
  const index = typeof key === 'number' ? key : asIndex(key);
  if (index === undefined || !Number.isInteger(index)) return undefined;
  return index < 0 ? list.length + index : index;
}

/** The key under which a `Map` holds a step. A path cannot tell `7` from `'7'`, so both are tried. */
export function keyIn(map: Map<unknown, unknown>, key: Key): Key {
  if (map.has(key)) return key;
  const other = typeof key === 'number' ? String(key) : Number(key);
  return String(other) === String(key) && map.has(other) ? other : key;
}

/** One step down. On a model, the step is a property or a tag name. */
export function childOf(holder: unknown, key: Key): unknown {
  if (!isObject(holder)) return undefined;
  if (hasOwn(holder, key)) return (holder as Bag)[key];
  return indirectChildOf(holder, key);
}

/** Like {@link childOf}, but through an ORM's collections and references. It loads nothing. */
export function heldChildOf(holder: unknown, key: Key, model = modelOf(holder)): unknown {
  if (!model && !entityTypeOf(holder)) return childOf(holder, key);
  const field = model && schemaOf(model).byAnyName.get(String(key));
  return readProperty(holder as object, field?.property ?? String(key));
}

function indirectChildOf(holder: object, key: Key): unknown {
  if (isList(holder)) {
    const index = indexIn(holder, key);
    return index === undefined || index < 0 ? undefined : holder[index];
  }
  if (isMap(holder)) return holder.get(keyIn(holder, key));
  const model = modelOf(holder);
  const field = model && schemaOf(model).byAnyName.get(String(key));
  return readKey(holder, field?.property ?? key);
}

/** The entries of a list, a set, a map, a plain object or a model. Anything else is a leaf, and has none. */
export function childrenOf(value: unknown): [Key, unknown][] | undefined {
  if (!isObject(value)) return undefined;
  if (isPlain(value)) return Object.entries(value);
  if (isList(value) || isSet(value)) return [...[...(value as Iterable<unknown>)].entries()];
  if (isMap(value)) return [...value].map(([key, item]) => [toKey(key), item]);
  const model = modelOf(value);
  if (!model) return undefined;
  const { fields, usesFieldDecorator } = schemaOf(model);
  const properties = fields.filter(({ computed }) => !computed).map(({ property }) => property);
  return [...new Set(usesFieldDecorator ? properties : [...dataProperties(value), ...properties])]
    .map((property): [Key, unknown] => [property, readProperty(value, property)])
    .filter(([, item]) => item !== undefined);
}
