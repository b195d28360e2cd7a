import type { Class } from '../../decorators/type-spec.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { typesWithin } from '../schema/reachable.js';
import { schemaOf } from '../schema/schema.js';
import { modelsOf, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { hasToJson, isBag, isList, isObject, writeKey } from '../support/objects.js';
import type { Bag, Key } from '../support/objects.js';
import { hides, isHidden } from './hidden.js';

const withHidden = new ViewCache((root: Type, view): boolean =>
  [...typesWithin(root)].some((type) => {
    // A `ref` holds a whole object, though input names only its key.
    if (type.kind === 'unknown' || type.kind === 'ref') return true;
    return modelsOf(type).some((model) => {
      const { fields, strategy } = schemaOf(model);
      return strategy === 'excludeAll' || fields.some((field) => isHidden(field, model, view));
    });
  }),
);

/** Whether a value of this type may hold a model that hides something. */
export function mayHoldHidden(type: Type, view: View): boolean {
  return withHidden.get(type, view);
}

/**
 * What `JSON.stringify` would write, less the properties that models hide and the ways back up a
 * cycle. `held` is the object that the data stands for, where a `toJSON` above has made it plain.
 */
export function withoutHidden(
  data: unknown,
  view: View,
  held = data,
  above: unknown[] = [],
): unknown {
  if (!isObject(data)) return data;
  if (above.includes(data)) return undefined;
  const json = hasToJson(data) ? data.toJSON() : data;
  const inner = (key: Key, item: unknown): unknown =>
    withoutHidden(item, view, isObject(held) ? readProperty(held, String(key)) : item, [
      ...above,
      data,
    ]);
  if (isList(json)) return json.map((item, i) => inner(i, item));
  if (!isBag(json)) return json;
  const models = [modelOf(json), modelOf(held)].filter((model) => model !== undefined);
  const shown: Bag = {};
  for (const [key, item] of Object.entries(json)) {
    if (!models.some((model) => hides(model, key, view) || mayBackHidden(model, key, view)))
      writeKey(shown, key, inner(key, item));
  }
  return shown;
}

/** Whether a property may be where a hidden field's setter stores. */
function mayBackHidden(model: Class, property: string, view: View): boolean {
  const { fields, byProperty, usesFieldDecorator } = schemaOf(model);
  // A derived class has what its source's constructor stored, but not the setter.
  const mayBeBacked = (field: Field): boolean =>
    (usesFieldDecorator || field.hasSetter) && isHidden(field, model, view);
  return !byProperty.has(property) && fields.some(mayBeBacked);
}
