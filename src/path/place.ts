import type { Class } from '../../decorators/type-spec.js';
import { keyReader } from '../codec/read/dictionaries.js';
import { readerOf } from '../codec/read/readers.js';
import type { Context } from '../errors/context.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { layoutOf } from '../schema/layout.js';
import { itemAt } from '../schema/position.js';
import { UNKNOWN, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { identityOf } from '../copy/identity.js';
import { suggest } from '../support/nearest.js';
import { isBag, isList, isMap, isObject, isReserved, type Key } from '../support/objects.js';
import { Refusal, wrongType } from '../values/converter.js';
import { indexIn, keyIn } from './children.js';

/** The entry of a container that one step of a path names, and the type that it must have. */
export interface Place {
  readonly key: unknown;
  readonly type: Type;
  /** Set when the container is a model. */
  readonly member?: { model: Class; field: Field };
}

/** How far past its end an untyped list may be written, so that no index can allocate much. */
const WIDEST_GAP = 10_000;

const settableFields = new ViewCache((model: Class, view) => {
  const { schema, slots } = layoutOf(model, view.with({ byProperty: true }), 'input');
  return { schema, settable: new Set(slots.map(({ field }) => field)) };
});

/** Where a step leads in `holder`, whose declared type is `type`. */
export function placeIn(
  holder: unknown,
  type: Type,
  step: Key,
  view: View,
  context: Context,
): Place | Refusal {
  if (isList(holder)) return placeInList(holder, type, step);
  if (type.kind !== 'scalar' && type.kind !== 'custom') {
    if (isMap(holder)) return placeInMap(holder, type, step, view, context);
    const model =
      modelOf(holder) ?? (type.kind === 'model' && isBag(holder) ? type.model : undefined);
    const place = model && placeInModel(holder as object, model, String(step), view);
    if (place) return place;
    if (isBag(holder)) {
      if (!isReserved(holder, step))
        return { key: step, type: itemAt(type, String(step)) ?? UNKNOWN };
      return new Refusal('unknown_key', 'is a method or a getter, and cannot be set');
    }
  }
  return new Refusal('conflict', wrongType('an object or a list to hold this key', holder).message);
}

function placeInModel(
  holder: object,
  model: Class,
  name: string,
  view: View,
): Place | Refusal | undefined {
  const { schema, settable } = settableFields.get(model, view);
  const field = schema.byAnyName.get(name);
  if (field && settable.has(field))
    return { key: field.property, type: field.type, member: { model, field } };
  if (field) return new Refusal('unknown_key', 'is not a field that input can set');
  // A class with no `@field` has properties that no decorator mentions.
  if (!schema.declared && Object.hasOwn(holder, name)) return undefined;
  const names = [...settable].flatMap(({ property, name: tagName }) => [property, tagName]);
  return new Refusal('unknown_key', `is not a field of ${model.name}${suggest(name, names)}`);
}

function placeInList(list: unknown[], type: Type, step: Key): Place | Refusal {
  const index = indexIn(list, step);
  if (index === undefined)
    return new Refusal('invalid_type', 'expected an index, as this is a list');
  const last = type.kind === 'tuple' ? type.members.length - 1 : list.length;
  if (index < 0 || (index > last && type.kind !== 'unknown')) {
    return new Refusal('invalid_value', `expected an index from 0 to ${last}`);
  }
  if (index > list.length + WIDEST_GAP) {
    return new Refusal('limit', `expected an index at most ${WIDEST_GAP} past the end of the list`);
  }
  return { key: index, type: itemAt(type, index) ?? UNKNOWN };
}

function placeInMap(
  map: Map<unknown, unknown>,
  type: Type,
  step: Key,
  view: View,
  context: Context,
): Place {
  if (type.kind !== 'map') return { key: keyIn(map, step), type: UNKNOWN };
  const key = keyReader(type, view, readerOf)(step, {}, context, 0);
  const held = isObject(key) && [...map.keys()].find((k) => identityOf(k) === identityOf(key));
  return { key: held || key, type: type.item };
}
