import type { Class } from '../../decorators/type-spec.js';
import { unsentDefaults } from '../codec/read/unsent-defaults.js';
import { layoutOf } from '../schema/layout.js';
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

/** The values that a DTO was given, by property. What input could not set is none of them. */
export function givenValues(dto: Bag, model: Class, view: View): Bag {
  const unsent = unsentDefaults(dto);
  const values: Bag = {};
  for (const { field } of layoutOf(model, instanceView(view), 'input').slots) {
    const { property } = field;
    const value = dto[property];
    if (value !== undefined && unsent?.get(property) !== value) values[property] = value;
  }
  return values;
}
