import type { Class } from '../../decorators/type-spec.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { isShown } from '../schema/layout.js';
import { schemaOf } from '../schema/schema.js';
import { modelsIn, type Type } from '../schema/type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { isBag, isList, isMap, isSet } from '../support/objects.js';

/** Whether a field is kept from whoever reads what a call in this view gives. */
export function isHidden(field: Field, model: Class, view: View): boolean {
  const { groups, trusted } = view.settings;
  return !isShown(field, model, DEFAULT_VIEW.adjust({ groups, trusted }));
}

/** Whether a value of this type may have a hidden field somewhere in it. */
export function holdsHidden(type: Type, view: View): boolean {
  const inside = (part: Type): Class[] => {
    const item = 'item' in part ? part.item : part;
    return item.kind === 'ref' ? [item.model] : modelsIn(part);
  };
  const models = new Set(inside(type));
  for (const model of models) {
    for (const field of schemaOf(model).fields) {
      if (!field.computed && isHidden(field, model, view)) return true;
      for (const nested of inside(field.type)) models.add(nested);
    }
  }
  return false;
}

/** Whether a value has an object that no class of its own describes, so that `encode` would write all of it. */
export function hasBareRow(value: unknown, depth = 0): boolean {
  if (depth > DEEPEST) return true;
  if (isList(value) || isSet(value) || isMap(value)) {
    return [...value.values()].some((item) => hasBareRow(item, depth + 1));
  }
  return isBag(value) && !modelOf(value);
}

const DEEPEST = 32;
