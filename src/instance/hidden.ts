import type { Class } from '../../decorators/type-spec.js';
import { dataProperties } from '../copy/data-properties.js';
import { isBareKey } from '../copy/object-key.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { keyOf } from '../schema/key.js';
import { hidesProperty, isShown } from '../schema/layout.js';
import { isJsonText, memberFor, variantFor } from '../schema/members.js';
import { schemaOf } from '../schema/schema.js';
import { isListType, modelsIn, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isList, isMap, isObject, isSet } from '../support/objects.js';
import { mayMaskSecret } from './masks.js';
import { readersView } from './readers-view.js';

/** Whether a field is kept from whoever reads what a call in this view gives. */
export function isHidden(field: Field, model: Class, view: View): boolean {
  return !isShown(field, model, readersView(view));
}

/** Like {@link isHidden}, for a property that may have no field, and be hidden by its class's `@Exclude`. */
export function hides(model: Class, property: string, view: View): boolean {
  return hidesProperty(model, property, readersView(view));
}

/** Data deeper than this may hold itself, and is not looked into. */
const DEEPEST = 32;

/**
 * Whether `encode` would show more of a value than its type does: it has a row that no class of its
 * own describes, with a key that the declared model hides or lacks, or an instance whose class
 * shows what the declared one hides.
 */
export function showsTooMuch(declared: Type, value: unknown, view: View, depth = 0): boolean {
  if (!isObject(value)) return isJsonText(declared, value) && modelsIn(declared).length > 0;
  if (depth > DEEPEST) return true;
  const type = declared.kind === 'union' ? (memberFor(declared, value) ?? declared) : declared;
  const inPart = (part: Type, item: unknown): boolean => showsTooMuch(part, item, view, depth + 1);
  if (isList(value) && type.kind === 'tuple')
    return type.members.some((part, i) => inPart(part, value[i]));
  const own = modelOf(value);
  // A row may have been stored when the field had another shape.
  if (
    !own &&
    (isList(value) || isSet(value) ? 'model' in type || type.kind === 'tagged' : isListType(type))
  )
    return modelsOrRefsIn('item' in type ? type.item : type);
  if ('item' in type && !own) {
    const isIterable = isList(value) || isSet(value) || isMap(value);
    const items: unknown[] = isIterable ? [...value.values()] : Object.values(value);
    if (
      type.kind === 'map' &&
      isMap(value) &&
      modelsIn(type.key).length > 0 &&
      [...value.keys()].some((key) => inPart(type.key, key))
    )
      return true;
    return modelsOrRefsIn(type.item) && items.some((item) => inPart(type.item, item));
  }
  const model =
    type.kind === 'tagged'
      ? variantFor(type, value)?.[1]
      : 'model' in type
        ? type.model
        : undefined;
  if (own && (!model || value instanceof model)) return false;
  if (!model || isBareKey(value)) return !model && modelsIn(type).length > 0;
  return dataProperties(value).some((property) => {
    const item = readProperty(value, property);
    const field = schemaOf(model).byProperty.get(property);
    if (own && (!field || hides(own, property, view))) return false;
    if (field)
      return (
        item !== undefined &&
        (isHidden(field, model, view) || mayMaskSecret(field) || inPart(field.type, item))
      );
    const isName =
      keyOf(model).includes(property) || (type.kind === 'tagged' && type.key === property);
    return item !== undefined && !isName;
  });
}

function modelsOrRefsIn(type: Type): boolean {
  return type.kind === 'ref' || modelsIn(type).length > 0;
}
