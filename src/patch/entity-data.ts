import { keyValuesOf } from '../copy/object-key.js';
import { entityTypeOf } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { isList, writeKey, type Bag } from '../support/objects.js';

/**
 * An entity of no model as plain data: its columns, and the relations that are loaded. One that
 * was met before, as by the way back from a child, is only its key.
 */
export function entityData(value: unknown, seen = new Set<unknown>()): unknown {
  if (isList(value))
    return value.some(entityTypeOf) ? Array.from(value, (item) => entityData(item, seen)) : value;
  const entity = modelOf(value) ? undefined : entityTypeOf(value);
  if (!entity) return value;
  if (seen.has(value)) return keyValuesOf(value, entity.key) ?? {};
  seen.add(value);
  const data: Bag = {};
  for (const property of entity.properties(value as object)) {
    writeKey(data, property, entityData(entity.read(value as object, property), seen));
  }
  return data;
}
