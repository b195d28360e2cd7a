import type { Class } from '../../decorators/type-spec.js';
import { dataProperties } from '../copy/data-properties.js';
import { hasOnlyKey } from '../copy/object-key.js';
import type { Context } from '../errors/context.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { layoutOf } from '../schema/layout.js';
import { declaredModelOf, memberFor } from '../schema/members.js';
import { schemaOf } from '../schema/schema.js';
import { UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isBag, isList, isMap, isObject, isPlain, isSet, toKey } from '../support/objects.js';
import type { Key } from '../support/objects.js';
import { checkModel } from './check-model.js';
import { checkPlanOf, viewForField } from './plan.js';

/**
 * Runs the constraints of every model in a value that already exists, each one once. `type` describes a
 * plain row, and under `hasAs` an instance too.
 */
export function checkDeep(
  value: unknown,
  view: View,
  context: Context,
  depth: number,
  type: Type = UNKNOWN,
  hasAs = false,
): void {
  const seen = context.memoOf<object, true>(checkDeep);
  if (!isObject(value) || !view.settings.validate || seen.has(value)) return;
  seen.set(value, true);
  // It only stands for an object that was not loaded.
  if (!isPlain(value) && isBag(value) && hasOnlyKey(value)) return;
  if (type.kind === 'union') type = memberFor(type, value) ?? UNKNOWN;
  const declared = isBag(value) ? declaredModelOf(type, value) : undefined;
  const model = hasAs ? (declared ?? modelOf(value)) : (modelOf(value) ?? declared);
  const children = model ? undeclaredChildren(value, model) : childrenOf(value);
  if (!children) return;
  if (depth >= context.maxDepth) return context.tooDeep();

  const mark = context.count;
  for (const [key, child] of children) {
    const start = context.count;
    const part = type.kind === 'tuple' ? type.members[key as number] : 'item' in type && type.item;
    checkDeep(child, view, context, depth + 1, part || UNKNOWN, hasAs);
    context.nest(start, toKey(key));
  }
  if (!model) return;

  const { schema, slots } = layoutOf(model, view, 'input');
  const placeOf = (field: Field): readonly Key[] => {
    const slot = slots.find((candidate) => candidate.field === field);
    return slot ? (slot.places[0] ?? []) : [field.name];
  };
  for (const field of schema.fields.filter((f) => !f.computed && !f.options.ref)) {
    const start = context.count;
    checkDeep(
      readProperty(value, field.property),
      viewForField(model, field, view),
      context,
      depth + 1,
      field.hasFieldDecorator ? field.type : UNKNOWN,
      hasAs,
    );
    if (context.count === start) continue;
    context.nestPath(start, placeOf(field));
    context.assign(start, field);
  }
  const plan = checkPlanOf(model, view);
  if (plan.length > 0) checkModel(plan, value, mark, context, placeOf);
}

function childrenOf(value: object): Iterable<[unknown, unknown]> | undefined {
  if (isList(value) || isSet(value)) return [...(value as Iterable<unknown>)].entries();
  if (isMap(value)) return value;
  return isBag(value) ? propertiesOf(value) : undefined;
}

function propertiesOf(value: object): [string, unknown][] {
  return dataProperties(value).map((key) => [key, readProperty(value, key)]);
}

/** A class with no `@field` may hold models in properties that no decorator mentions. */
function undeclaredChildren(value: object, model: Class): [string, unknown][] {
  const { usesFieldDecorator, byProperty } = schemaOf(model);
  return usesFieldDecorator ? [] : propertiesOf(value).filter(([key]) => !byProperty.has(key));
}
