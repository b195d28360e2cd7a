import { instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import { clone } from '../../copy/clone.js';
import { copyNotes, notesFor, notesOf } from '../../copy/input-notes.js';
import { isLacked, noteLacked } from '../../copy/lacked.js';
import { setAsIn, setterInputOf, sharesSetter } from '../../copy/state.js';
import type { Context } from '../../errors/context.js';
import { entityTypeOf, readProperty } from '../../orm/entities.js';
import { classOf, modelOf } from '../../schema/facts.js';
import { viewInside } from '../../schema/field-view.js';
import { mayBeWaived, type Field } from '../../schema/field.js';
import { isSettable, layoutOf } from '../../schema/layout.js';
import { assertConstructible, schemaOf } from '../../schema/schema.js';
import type { View } from '../../schema/view.js';
import { isPlain, type Bag } from '../../support/objects.js';
import { checkModel } from '../../validate/check-model.js';
import { checkPlanOf, viewForField } from '../../validate/plan.js';
import { refuseType, type Reader, type Readers } from '../read/input.js';
import { asBag } from '../read/locate.js';
import { assignerOf, isRequired, storeValue, type Assign } from '../read/store.js';
import {
  givenValues,
  originOf,
  reportUnknownProperties,
  wasSendable,
  type Origin,
} from './given.js';
import { noteUnsent, sentLocksOf } from './sent-locks.js';

/**
 * Builds a model from another object's properties. Types and constraints are checked, but names,
 * transforms and setters have done their work, and do not do it again.
 */
export function modelCopier(declared: Class, view: View, origin: Origin, readers: Readers): Reader {
  assertConstructible(declared);
  return (input, context, depth) => {
    const source = asBag(input);
    if (!source) return refuseType({ kind: 'model', model: declared }, input, context);
    if (depth >= context.maxDepth) return context.tooDeep() ?? input;
    const isOwn = source instanceof declared || classOf(source) === declared;
    // A copy of what an ORM tracks would be saved as a second row with the same key.
    if (isOwn && depth > 0 && entityTypeOf(source)?.isStored?.(source)) return source;
    const model = isOwn ? classOf(source)! : declared;
    return copyModel(source, model, isOwn ? 'copy' : origin, view, readers, context, depth);
  };
}

function copyModel(
  source: Bag,
  model: Class,
  origin: Origin,
  view: View,
  readers: Readers,
  context: Context,
  depth: number,
): Bag {
  assertConstructible(model);
  const start = context.count;
  const target = instantiate(model) as Bag;
  const sourceModel = modelOf(source);
  const inside = viewInside(model, view);
  const given = origin === 'copy' ? undefined : givenValues(source, view);
  const locks = origin === 'copy' ? sentLocksOf(source, model, view, context) : [];
  const fields = schemaOf(model).fields.filter((field) =>
    origin === 'copy' ? !field.computed && !locks.includes(field) : isSettable(field, view),
  );

  for (const field of fields) {
    const { property } = field;
    const mark = context.count;
    // The key in a partial item only says which item is meant.
    if (field.namesItem && !isSettable(field, view)) continue;
    const raw = given
      ? givenFor(field, given, view)
      : (readProperty(source, property) ?? heldOtherwise(source, field));
    if (raw === undefined && !wasSendable(field, model, view)) {
      if (given && field.hasDefault) noteLacked(target, [property]);
      continue;
    }
    const sourceField = sourceModel && schemaOf(sourceModel).byProperty.get(property);
    const from = sourceField && origin !== 'copy' ? originOf(sourceField.type) : origin;
    const read = readers.ofHeld(field.type, viewForField(model, field, inside), from);
    const conditions = mayBeWaived(field) ? 1 : 0;
    context.conditionalDepth += conditions;
    const value = raw === undefined || raw === null ? raw : read(raw, context, depth + 1);
    context.conditionalDepth -= conditions;
    const assign = assignerFrom(source, target, field, model);
    storeValue(field, value, context.blockedSince(mark), target, assign, view, context);
    if (context.count === mark) continue;
    context.nest(mark, property, source);
    context.assign(mark, field);
  }

  if (layoutOf(model, view, 'input').refusesUnknown && !entityTypeOf(source)) {
    // What a new instance has by itself, such as the property behind an accessor, is no unknown key.
    const own = origin === 'copy' ? Object.keys(target) : [];
    const known = [...fields.map(({ property }) => property), ...own];
    reportUnknownProperties(given ?? source, known, context);
  }
  if (origin === 'copy' && !isPlain(source)) {
    copyNotes(source, target);
    noteUnsent(target, model, view, context);
  } else if (given && sourceModel) {
    const { byProperty } = schemaOf(sourceModel);
    const isUnsaid = (key: string): boolean => !byProperty.has(key) || isLacked(source, key);
    noteLacked(target, fields.map(({ property }) => property).filter(isUnsaid));
    const { maskedInputs, readOnly } = notesOf(source) ?? {};
    if (maskedInputs ?? readOnly) Object.assign(notesFor(target), { maskedInputs, readOnly });
  }
  const checks = checkPlanOf(model, view);
  if (checks.length > 0) checkModel(checks, target, start, context, (field) => [field.property]);
  return target;
}

/** A partial DTO has no `rest` if no key went there, which for a whole object is an empty one. */
function givenFor(field: Field, given: Bag, view: View): unknown {
  const value = readProperty(given, field.property);
  const isCollected = field.options.rest && !field.transformer.input.excluded;
  return value === undefined && isCollected && isRequired(field, view) ? {} : value;
}

/** `null` as it is, and what went into a setter that has no getter. */
function heldOtherwise(source: Bag, { property, hasSetter }: Field): unknown {
  if (readProperty(source, property) === null) return null;
  return hasSetter ? setterInputOf(source, property) : undefined;
}

/** A value that has been through a setter on `source` does not go through the same one again. */
export function assignerFrom(
  source: Bag,
  target: Bag,
  field: Field,
  model: Class,
): Assign | undefined {
  const { property } = field;
  const isRelation = entityTypeOf(target)?.relations.has(property);
  return field.hasSetter && !isRelation && sharesSetter(source, target, property)
    ? (_, value) => setAsIn(source, target, property, value, clone)
    : assignerOf(field, model);
}
