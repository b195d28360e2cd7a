import type { Context } from '../../errors/context.js';
import { entityTypeOf, readProperty } from '../../orm/entities.js';
import { modelOf } from '../../schema/facts.js';
import { entriesOf, isList, isMap, isObject, isPlain } from '../../support/objects.js';
import { enter, type Writer } from './output.js';

/**
 * Writes an object by its `toJSON`. An ORM's own turns a loaded relation or an embedded object into plain data, hidden
 * fields and all, so the models among those are put back to be written by their rules.
 */
export function jsonWriter(write: Writer): Writer {
  return (value, context, depth) => {
    if (!enter(context, depth)) return null;
    const json = (value as { toJSON(): unknown }).toJSON();
    if (!entityTypeOf(value)) return write(json, context, depth + 1);
    const open = openEntities(context);
    const isWayBack = open.has(value);
    open.set(value, true);
    const output = write(
      withModels(isWayBack ? withoutRelations(json, value) : json, value),
      context,
      depth + 1,
    );
    if (!isWayBack) open.delete(value);
    return output;
  };
}

/** The entities that are being written. A model among their relations may lead back to one. */
function openEntities(context: Context): Map<unknown, true> {
  return context.memoOf(openEntities);
}

function withModels(json: unknown, held: unknown): unknown {
  if (!isObject(json) || !isObject(held)) return json;
  if (modelOf(held)) return held;
  if (isList(held)) {
    const isAligned = isList(json) && json.length === held.length;
    if (isAligned) return json.map((item, i) => withModels(item, held[i]));
    return held.some(modelOf) ? held : json;
  }
  const entity = entityTypeOf(held);
  if (!(entity ?? (isPlain(held) || isMap(held))) || !(isPlain(json) || isMap(json))) return json;
  const heldAt = (key: string): unknown =>
    isMap(held) ? held.get(key) : readProperty(held, entity?.propertyInJson(key) ?? key);
  const entries = Array.from(
    entriesOf(json),
    ([key, item]) =>
      [key, isObject(item) ? withModels(item, heldAt(key as string)) : item] as const,
  );
  return isMap(json) ? new Map(entries) : Object.fromEntries(entries);
}

function withoutRelations(json: unknown, held: unknown): unknown {
  if (!isPlain(json)) return json;
  const entity = entityTypeOf(held)!;
  const isColumn = (key: string): boolean => !entity.relations.has(entity.propertyInJson(key));
  return Object.fromEntries(Object.entries(json).filter(([key]) => isColumn(key)));
}
