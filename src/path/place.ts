import type { Class } from '../../decorators/type-spec.js';
import { keyReader } from '../codec/read/dictionaries.js';
import { readers } from '../codec/read/readers.js';
import { dataProperties } from '../copy/data-properties.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import { governingOf } from '../instance/governing.js';
import { entityTypeOf } from '../orm/entities.js';
import { inputPlanOf, type FieldPlan } from '../patch/plan.js';
import { modelOf } from '../schema/facts.js';
import { isSettable } from '../schema/layout.js';
import { declaredModelOf } from '../schema/members.js';
import { itemAt } from '../schema/position.js';
import { schemaOf } from '../schema/schema.js';
import { describeType, modelsOf, UNKNOWN, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { identityOf } from '../copy/identity.js';
import { nearest } from '../support/nearest.js';
import { isBag, isList, isMap, isObject, isReserved, type Key } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import { indexIn, keyIn } from './children.js';

/** The entry of a container that one step of a path names, and the type that it must have. */
export interface Place {
  readonly key: unknown;
  readonly type: Type;
  /** Set when the container is a model. */
  readonly member?: { model: Class; plan: FieldPlan };
}

/** How far past its end an untyped list may be written, so that no index can allocate much. */
const WIDEST_GAP = 10_000;

const settableFields = new ViewCache((model: Class, view) => {
  const { fields, rest } = inputPlanOf(model, view);
  const plans = [...fields, ...(rest ? [rest] : [])].filter(({ field }) => isSettable(field, view));
  return { schema: schemaOf(model), settable: new Map(plans.map((plan) => [plan.field, plan])) };
});

/** Where a step leads in `holder`, whose declared type is `type`. */
export function placeIn(
  holder: unknown,
  type: Type,
  hasAs: boolean,
  step: Key,
  view: View,
  context: Context,
): Place | Refusal {
  if (isList(holder)) return placeInList(holder, type, step);
  if (type.kind !== 'scalar' && type.kind !== 'custom') {
    if (isMap(holder)) return placeInMap(holder, type, step, view, context);
    const declared = isBag(holder) ? declaredModelOf(type, holder) : undefined;
    const own = modelOf(holder);
    const { model, locked } = governingOf(own, declared, hasAs, view);
    const isOpen = !hasAs || !declared || declared === own;
    const place = model && placeInModel(holder as object, model, String(step), view, isOpen);
    const isLocked = !(place instanceof Refusal) && locked.includes((place?.key ?? step) as string);
    if (isLocked) return say.lockedField;
    if (place) return place;
    // With no model to say what is locked, nothing of it may be written.
    if (!model && isBag(holder) && modelsOf(type).length > 0)
      return say.noUnionShape(describeType(type));
    if (isBag(holder)) {
      if (!isReserved(holder, step) || entityTypeOf(holder)?.relations.has(String(step)))
        return { key: step, type: itemAt(type, String(step)) ?? UNKNOWN };
      return say.reservedKey;
    }
  }
  return say.notContainer(holder);
}

function placeInModel(
  holder: object,
  model: Class,
  name: string,
  view: View,
  isOpen: boolean,
): Place | Refusal | undefined {
  const { schema, settable } = settableFields.get(model, view);
  const field = schema.byAnyName.get(name);
  const plan = field && settable.get(field);
  if (plan) return { key: plan.field.property, type: plan.type, member: { model, plan } };
  if (field) return say.lockedField;
  // A class with no `@field` has properties that no decorator mentions.
  if (isOpen && !schema.usesFieldDecorator && dataProperties(holder).includes(name))
    return schema.strategy === 'excludeAll' ? say.lockedField : undefined;
  const names = [...settable.keys()].flatMap(({ property, name: tagName }) => [property, tagName]);
  return say.notField(model.name, nearest(name, names));
}

function placeInList(list: unknown[], type: Type, step: Key): Place | Refusal {
  const index = indexIn(list, step);
  if (index === undefined) return say.notIndex;
  const last = type.kind === 'tuple' ? type.members.length - 1 : list.length;
  if (index < 0 || (index > last && type.kind !== 'unknown')) {
    return say.indexOutOfRange(last);
  }
  if (index > list.length + WIDEST_GAP) {
    return say.indexTooFar(WIDEST_GAP);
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
  if (type.kind !== 'map')
    return { key: keyIn(map, step), type: type.kind === 'record' ? type.item : UNKNOWN };
  const key = keyReader(type, view, readers, false)(step, {}, context, 0);
  const held = isObject(key) && [...map.keys()].find((k) => identityOf(k) === identityOf(key));
  return { key: held || key, type: type.item };
}
