import type { Class } from '../../decorators/type-spec.js';
import type { Context } from '../errors/context.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { layoutOf } from '../schema/layout.js';
import { schemaOf } from '../schema/schema.js';
import type { View } from '../schema/view.js';
import { entriesOf, isBag, isList, isMap, isObject, toKey } from '../support/objects.js';
import type { Bag, Key } from '../support/objects.js';
import { checkModel } from './check-model.js';
import { checkPlanOf, viewForField } from './plan.js';

/** Runs the constraints of every model in a value that already exists, each one once. */
export function checkDeep(value: unknown, view: View, context: Context, depth: number): void {
  const seen = context.memoOf<object, true>(checkDeep);
  if (!isObject(value) || !view.settings.validate || seen.has(value)) return;
  seen.set(value, true);
  const model = modelOf(value);
  const children = model ? undeclaredChildren(value, model) : childrenOf(value);
  if (!children) return;
  if (depth >= context.maxDepth) return context.tooDeep();

  const mark = context.count;
  for (const [key, child] of children) {
    const start = context.count;
    checkDeep(child, view, context, depth + 1);
    context.nest(start, toKey(key));
  }
  if (!model) return;

  const { schema, slots } = layoutOf(model, view, 'input');
  const placeOf = (field: Field): readonly Key[] => {
    const slot = slots.find((candidate) => candidate.field === field);
    return slot ? (slot.places[0] ?? []) : [field.name];
  };
  for (const field of schema.fields.filter(({ computed }) => !computed)) {
    const start = context.count;
    checkDeep((value as Bag)[field.property], viewForField(model, field, view), context, depth + 1);
    if (context.count === start) continue;
    context.nestPath(start, placeOf(field));
    context.assign(start, field.property);
  }
  const plan = checkPlanOf(model, view);
  if (plan.length > 0) checkModel(plan, value, mark, context, placeOf);
}

function childrenOf(value: object): Iterable<[unknown, unknown]> | undefined {
  if (isList(value) || value instanceof Set) return [...(value as Iterable<unknown>)].entries();
  return isMap(value) || isBag(value) ? entriesOf(value) : undefined;
}

/** A class with no `@field` may hold models in properties that no decorator mentions. */
function undeclaredChildren(value: object, model: Class): [string, unknown][] {
  const { declared, byProperty } = schemaOf(model);
  return declared ? [] : Object.entries(value).filter(([key]) => !byProperty.has(key));
}
