import type { Class } from '../../decorators/type-spec.js';
import { unsentDefaults } from '../codec/read/unsent.js';
import { schemaOf } from '../schema/schema.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';

const instanceViews = new ViewCache((view: View) => view.with({ byProperty: true }));
const lendingViews = new ViewCache((view: View) =>
  view.with({ byProperty: true, validate: false }),
);

/** The view in which the properties of an instance are read. */
export function instanceView(view: View): View {
  return instanceViews.get(view, view);
}

/** The view in which a DTO lends its fields to a target that has none. Its constraints ran when it was read. */
export function lendingView(view: View): View {
  return lendingViews.get(view, view);
}

/** The values that a DTO was given, by property. */
export function givenValues(dto: Bag, model: Class): Bag {
  const unsent = unsentDefaults(dto);
  const values: Bag = {};
  for (const { property, computed } of schemaOf(model).fields) {
    const value = computed ? undefined : dto[property];
    if (value !== undefined && unsent?.get(property) !== value) values[property] = value;
  }
  return values;
}
