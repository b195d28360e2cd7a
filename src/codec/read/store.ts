import type { Class } from '../../../decorators/type-spec.js';
import { equal } from '../../copy/equal.js';
import { foreignSetters, throughSetters } from '../../copy/foreign-setters.js';
import { notesFor, noteUnsentDefault } from '../../copy/input-notes.js';
import { noteLacked } from '../../copy/lacked.js';
import { shows } from '../../copy/state.js';
import type { Context } from '../../errors/context.js';
import { entityTypeOfClass, readProperty } from '../../orm/entities.js';
import { modelOf } from '../../schema/facts.js';
import { isWithheld, type Field } from '../../schema/field.js';
import { effectOfNull } from '../../schema/null-rule.js';
import { initialValue, schemaOf } from '../../schema/schema.js';
import { modelsIn } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isMap, isObject, type Bag } from '../../support/objects.js';
import { peek } from '../../support/properties.js';
import { refuseType, reportMissing } from './input.js';

/** Whether a new instance needs a value for the field. */
export function isRequired(field: Field, view: View): boolean {
  const { hasFieldDecorator, optional, hasDefault, conditional } = field;
  // Stored text may have been written without the field's groups.
  if (view.settings.forStorage && field.options.groups) return false;
  return hasFieldDecorator && !optional && !hasDefault && !(conditional && !view.settings.validate);
}

/** Whether a field's default must not count as sent. A form cannot send back what it never showed. */
export function notesDefault(field: Field, view: View): boolean {
  return (
    (field.hasDefault && field.conditional) || (view.settings.inForm && hasHiddenDefault(field))
  );
}

/** Such a default must not tell an item that was sent back from the held one. */
export function hasHiddenDefault(field: Field): boolean {
  return field.hasDefault && isWithheld(field);
}

/** Whether a field's default may have objects with hidden defaults of their own. */
export function notesInsideDefault({ hasDefault, type }: Field, view: View): boolean {
  return hasDefault && view.settings.inForm && modelsIn(type).length > 0;
}

function noteHiddenIn(value: unknown, view: View, seen = new Set<unknown>()): void {
  if (!isObject(value) || seen.size === seen.add(value).size) return;
  const model = modelOf(value);
  const items = model ? [] : isMap(value) ? value.values() : Object.values(value);
  for (const item of items) noteHiddenIn(item, view, seen);
  for (const field of model ? schemaOf(model).fields : []) {
    if (notesDefault(field, view)) noteUnsentDefault(value as Bag, field.property);
    else if (!field.computed && modelsIn(field.type).length > 0)
      noteHiddenIn(readProperty(value, field.property), view, seen);
  }
}

/** A reading under one of these only asks for keys. Its instances are thrown away, so no setter or ORM may see them. */
export const askingResolvers = new WeakSet<object>();

/** Gives a field of a new instance its value. */
export type Assign = (target: Bag, value: unknown) => void;

/** How a field is assigned, where that takes more than `target[property] = value`. */
export function assignerOf(field: Field, model: Class): Assign | undefined {
  const { property } = field;
  const entity = entityTypeOfClass(model);
  const relation = entity?.relations.get(property);
  if (relation && (relation.isWrapped || entity!.isStored)) {
    return (target, value) => entity!.place(target, property, value);
  }
  if (!field.hasSetter) return undefined;
  const { fields } = schemaOf(model);
  const siblings = fields
    .slice(
      0,
      fields.findIndex((each) => each.property === property),
    )
    .filter(({ hasSetter, computed }) => !hasSetter && !computed);
  return (target, input) => {
    const before = siblings.map((sibling) => target[sibling.property]);
    const owners = field.setterOwners ? foreignSetters(field.setterOwners, target, property) : [];
    if (owners.length === 0) target[property] = input;
    else
      for (const [key, value] of throughSetters({ owners }, target, property, input))
        target[key] = value;
    siblings.forEach((sibling, i) => noteOverwritten(target, model, sibling.property, before[i]));
    if (shows(target, property, input)) return;
    const inputs = (notesFor(target).setterInputs ??= new Map());
    inputs.set(property, { input, shown: peek(target, property) });
  };
}

/** On a blank instance every value looks new to a setter, so a later patch must know what was sent. */
function noteOverwritten(target: Bag, model: Class, property: string, input: unknown): void {
  const shown = target[property];
  if (input === undefined || Object.is(shown, input)) return;
  const notes = notesFor(target);
  const first = notes.overwritten?.get(property)?.input ?? input;
  if (equal(first, initialValue(model, property))) return;
  notes.overwritten = new Map(notes.overwritten).set(property, { input: first, shown });
}

/** The rules for an absent, a `null` and a refused value, in an instance that is being built. */
export function storeValue(
  field: Field,
  value: unknown,
  isRefused: boolean,
  target: Bag,
  assign: Assign | undefined,
  view: View,
  context: Context,
): void {
  const { patching, ignoresNulls } = view.settings;
  const isIgnored =
    value === null &&
    (ignoresNulls || patching === 'ignoring nulls') &&
    !(field.takesNull && (isRequired(field, view) || view.settings.forStorage));
  if (value === undefined || isIgnored) {
    if (!isRefused && isRequired(field, view)) reportMissing(field.type, context);
    if (notesDefault(field, view)) noteUnsentDefault(target, field.property);
    else if (hasHiddenDefault(field)) noteLacked(target, [field.property]);
    else if (notesInsideDefault(field, view)) noteHiddenIn(target[field.property], view);
  } else if (value === null && field.hasFieldDecorator && !field.takesNull && !isRefused) {
    if (patching && effectOfNull(field) === 'clear') target[field.property] = undefined;
    else refuseType(field.type, value, context);
  } else if (!assign) target[field.property] = value;
  else if (!isRefused && !(context.resolve && askingResolvers.has(context.resolve)))
    assign(target, value);
}
