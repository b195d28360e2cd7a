import { modelOf } from './declare.js';
import { TAG_KEY, type Field, type Model } from './description.js';
import { idOf, isComputed } from './rules.js';
import { Money } from './scalars.js';
import { isObject, isPlain, mapItems, mapValues } from './values.js';

/** What stands for a field's value in a state: the value, another one, or `undefined`. */
export type Lens = (field: Field, value: any, model: Model) => unknown;

/** Sets of primitives are equal in any order. */
const isUnordered = (value: unknown) => value instanceof Set && ![...value].some(isObject);

/** All that a value holds, as fresh data that `deepStrictEqual` can compare and show. */
export function stateOf(value: any, lens: Lens = (_, held) => held): any {
  if (!isObject(value)) return value;
  if (value instanceof Money) return { '@': 'Money', cents: value.cents };
  if (value instanceof File) return { '@': 'File', name: value.name };
  if (value instanceof Date || value instanceof URL)
    return { '@': value.constructor.name, text: value.toJSON() };
  if (value instanceof Uint8Array) return value.slice();
  const inner = (item: unknown) => stateOf(item, lens);
  if (isUnordered(value)) return new Set(value);
  if (value instanceof Set) return { '@': 'Set', items: [...value].map(inner) };
  if (value instanceof Map || Array.isArray(value) || isPlain(value)) return mapItems(value, inner);

  const model = modelOf(value);
  const state = { '@': Object.getPrototypeOf(value)?.constructor.name, ...value };
  for (const field of model?.fields ?? []) {
    if (isComputed(field)) continue;
    delete state[`_${field.property}`];
    state[field.property] = lens(field, value[field.property], model!);
  }
  // A derived class copies its source's initial state, also that behind an accessor which it lacks.
  for (const { property } of model?.derived?.dropped ?? []) delete state[`_${property}`];
  for (const key of Object.keys(state)) if (state[key] === undefined) delete state[key];
  return mapValues(state, inner);
}

/** What a `ref` field's value comes to in input: its keys. */
export function keysOnly({ options, type }: Field, value: any): unknown {
  if (!options.ref || !value) return value;
  const { property } = idOf((type.item ?? type).model!)!;
  return Array.isArray(value) ? value.map((item) => item[property]) : value[property];
}

export const hasParts = (value: unknown) =>
  !isUnordered(value) &&
  (!!modelOf(value) || isPlain(value) || [Array, Set, Map].some((kind) => value instanceof kind));

/** The keys and values one level down. */
export function partsOf(value: any): [key: any, value: any, field?: Field][] {
  const model = modelOf(value);
  if (model) {
    const stored = model.fields.filter((field) => !isComputed(field));
    return stored.map((field) => [field.property, value[field.property], field]);
  }
  if (value instanceof Map) return [...value];
  if (Array.isArray(value) || value instanceof Set) return [...[...value].entries()];
  return isPlain(value) ? Object.entries(value) : [];
}

/** Every object that can be reached from a value, but for those that nothing can change. */
export function objectsIn(value: any, found = new Set<any>()): Set<any> {
  if (!isObject(value) || value instanceof Money || value instanceof File) return found;
  found.add(value);
  for (const [, part] of partsOf(value)) objectsIn(part, found);
  return found;
}

/** The same data in plain rows, as a query builder gives it. */
export function rowsOf(value: any): any {
  const model = modelOf(value);
  if (!model) return mapItems(value, rowsOf);
  const row = Object.fromEntries(model.fields.map((f) => [f.property, rowsOf(value[f.property])]));
  return model.tag ? { [TAG_KEY]: model.tag, ...row } : row;
}
