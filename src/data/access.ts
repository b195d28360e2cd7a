import { clone } from '../copy/clone.js';
import { childOf, itemOf, type Source } from '../instance/map-source.js';
import { readProperty } from '../orm/entities.js';
import { get } from '../path/get.js';
import type { Path } from '../path/path.js';
import { set } from '../path/set.js';
import type { ValueAt } from '../path/value-at.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { hidesProperty, layoutOf, type Layout } from '../schema/layout.js';
import type { Type } from '../schema/type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { DistinctValues } from '../copy/identity.js';
import { entriesOf, isEmpty, isList, isMap, isObject, isPlain, isSet } from '../support/objects.js';
import { formatPath } from '../support/path-syntax.js';

/**
 * The value at `path` of each item that has one.
 *
 * @example
 * pluck(cars, 'brand', { unique: true });
 */
export function pluck<T, const P extends Path>(
  list: Iterable<T>,
  path: P,
  { unique = false }: { unique?: boolean } = {},
): Exclude<ValueAt<T, P>, undefined>[] {
  const seen = new DistinctValues();
  const values = Array.from(list, (item): unknown => get(item, path));
  const kept = values.filter((value) => value !== undefined && (!unique || seen.add(value)));
  return clone(kept) as Exclude<ValueAt<T, P>, undefined>[];
}

/** Like `set`, but only where the value is missing or empty. Says whether it did. */
export function setIfEmpty(data: object, path: Path, value: unknown): boolean {
  const isFree = isEmpty(get(data, path));
  if (isFree) set(data, path, value);
  return isFree;
}

/**
 * The key-value pairs of an object, a `Map` or a model. A model shows the fields that `encode`
 * writes, under their names in the format `tag`, with their values as the object holds them.
 */
export function entries<K, V>(data: ReadonlyMap<K, V>, options?: { tag?: string }): [K, V][];
export function entries(data: object, options?: { tag?: string }): [string, unknown][];
export function entries(data: object, options?: { tag?: string }): [unknown, unknown][] {
  const model = modelOf(data);
  const view = DEFAULT_VIEW.adjust(options);
  const layout = model && layoutOf(model, view, 'output');
  return layout ? fieldEntries(data, layout, view) : clone([...entriesOf(data)]);
}

function fieldEntries(data: unknown, { slots, rest }: Layout, view: View): [unknown, unknown][] {
  if (!isObject(data)) return [];
  const model = modelOf(data);
  const read = ({ property }: Field): unknown =>
    model && hidesProperty(model, property, view) ? undefined : readProperty(data, property);
  const own = slots.flatMap(({ field, key, places, flattened }): [unknown, unknown][] => {
    const value = read(field);
    if (flattened) return fieldEntries(value, flattened, view);
    return value === undefined
      ? []
      : [[key ?? formatPath(places[0]!), shownCopy(value, field.type)]];
  });
  const others = rest && read(rest);
  return isObject(others) ? [...own, ...entries(shownCopy(others, rest!.type) as object)] : own;
}

/** An instance goes on hiding its fields wherever it is written. A plain row has to lose them. */
function shownCopy(held: unknown, type: Type): unknown {
  const copy = clone(held);
  const seen = new Set<unknown>();
  const pending: Source[] = [{ value: copy, type }];
  for (const source of pending) {
    const { value } = source;
    if (!isObject(value) || seen.size === seen.add(value).size) continue;
    if (isList(value) || isSet(value) || isMap(value)) {
      [...value.values()].forEach((item, i) => pending.push(itemOf(source, i, item)));
    } else if (isPlain(value)) {
      for (const key of Object.keys(value)) {
        const child = childOf(source, key, DEFAULT_VIEW);
        if (child.value === undefined && value[key] !== undefined) delete value[key];
        else pending.push(child);
      }
    }
  }
  return copy;
}
