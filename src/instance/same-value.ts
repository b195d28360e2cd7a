import type { Class } from '../../decorators/type-spec.js';
import { dataProperties } from '../copy/data-properties.js';
import { equal } from '../copy/equal.js';
import { isUnsentDefault } from '../copy/input-notes.js';
import { isLacked } from '../copy/lacked.js';
import { keyText, keyValuesOf } from '../copy/object-key.js';
import { setterInputOf } from '../copy/state.js';
import { entityTypeOf, readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { keyOf } from '../schema/key.js';
import { isRead, isSettable, isShown } from '../schema/layout.js';
import { memberFor, variantFor, wholeOf } from '../schema/members.js';
import { classMadeBy, initialValue, schemaOf } from '../schema/schema.js';
import { isMasked } from '../schema/transformer-rules.js';
import type { CustomType, Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { entriesOf, isBag, isList, isMap, isObject, isSet } from '../support/objects.js';
import { readEntry, type Bag } from '../support/objects.js';
import { Refusal, type Converter } from '../values/converter.js';
import { isSentBack } from './masks.js';

/**
 * Whether writing `next` over `held` would say nothing new. What input cannot set does not count, so
 * sending an object back as it was shown keeps it, with all that was not shown.
 */
export function isSameValue(type: Type, held: unknown, next: unknown, view: View): boolean {
  if (held === next) return true;
  if (type.kind === 'scalar') return isSameScalar(type.converter, held, next);
  if (!isObject(next)) return Object.is(held, next);
  if (!isObject(held))
    return held !== undefined && held !== null && standsFor(type, held, next, view);
  return hasSameParts(type, held, next, view);
}

/**
 * A row may hold a date as text or a decimal as a driver's object, and an epoch is shown without its
 * fraction. So what counts is the value that comes back if the held one is shown and sent again.
 */
function isSameScalar(converter: Converter, held: unknown, next: unknown): boolean {
  if (equal(held, next)) return true;
  if (held === undefined || held === null || (!isObject(held) && typeof held === typeof next))
    return false;
  if (converter.native && converter.holds(held)) return false;
  const value = converter.read(held, undefined);
  if (value instanceof Refusal) return false;
  return equal(converter.write ? converter.read(converter.write(value), undefined) : value, next);
}

/** Whether a row's text or number is the stored form of an object. */
function standsFor(type: Type, held: unknown, next: object, view: View): boolean {
  if (type.kind === 'custom') return isWrittenAlike(type, held, next);
  const member = type.kind === 'union' && !memberFor(type, held) && memberFor(type, next);
  return !!member && isSameValue(member, held, next, view);
}

function hasSameParts(
  type: Exclude<Type, { kind: 'scalar' }>,
  held: object,
  next: object,
  view: View,
): boolean {
  const areSame = (item: Type, left: unknown[], right: unknown[]): boolean =>
    left.length === right.length && left.every((one, i) => isSameValue(item, one, right[i], view));

  switch (type.kind) {
    case 'unknown':
      return equal(held, next);
    case 'custom':
      return (equal(held, next) || isOpaque(next)) && isWrittenAlike(type, held, next);
    case 'ref': {
      const [was, is] = [held, next].map((side) => keyText(keyValuesOf(side, keyOf(type.model))));
      return was !== undefined && was === is;
    }
    case 'list':
      return isList(held) && isList(next) && areSame(type.item, held, next);
    case 'set':
      // JSON has no sets.
      if (isList(held) && isSet(next)) return areSame(type.item, held, [...next]);
      if (!isSet(held) || !isSet(next)) return false;
      return areSame(type.item, lacking(held, next), lacking(next, held));
    case 'tuple':
      if (!isList(held) || !isList(next) || held.length !== next.length) return false;
      return type.members.every((member, i) => isSameValue(member, held[i], next[i], view));
    case 'record':
    case 'map': {
      if (!isMap(held) && !isBag(held)) return false;
      const [was, is] = [[...entriesOf(held)], [...entriesOf(next)]];
      const isSameEntry = ([key, item]: [unknown, unknown], i: number): boolean =>
        isObject(key)
          ? areSame(type.key, [was[i]![0]], [key]) && areSame(type.item, [was[i]![1]], [item])
          : isSameValue(type.item, readEntry(held, key), item, view);
      return was.length === is.length && is.every(isSameEntry);
    }
    case 'union': {
      const member = memberFor(type, next);
      if (!member) return false;
      if (member === memberFor(type, held)) return isSameValue(member, held, next, view);
      return isShownAs(held, next, view);
    }
    case 'tagged':
      if (variantFor(type, held)?.[0] !== variantFor(type, next)?.[0]) return false;
      return isOfKind(held, next) && hasSameFields(held, next, view, variantFor(type, next)?.[1]);
    case 'model':
      return isOfKind(held, next) && hasSameFields(held, next, view, type.model);
  }
}

function lacking(set: Set<unknown>, other: Set<unknown>): unknown[] {
  return [...set].filter((item) => !other.has(item));
}

function isOpaque(value: object): boolean {
  return isBag(value) && Object.keys(value).length === 0;
}

/** A value of the user's own may keep its state where only its codec can see. */
function isWrittenAlike({ codec }: CustomType, held: unknown, next: object): boolean {
  try {
    return equal(codec.encode(held), codec.encode(next));
  } catch {
    return false;
  }
}

function isOfKind(held: object, next: object): boolean {
  const [model, heldModel] = [modelOf(next), modelOf(held)];
  return !model || !heldModel || held instanceof model || wholeOf(heldModel) === wholeOf(model);
}

/** Whether a member of a union is read back as another, since only a hidden field tells them apart. */
function isShownAs(held: object, next: object, view: View): boolean {
  const [model, heldModel] = [modelOf(next), modelOf(held)];
  if (!model || !heldModel) return false;
  const others = schemaOf(heldModel).fields.filter(
    ({ property }) =>
      !schemaOf(model).byProperty.has(property) && readProperty(held, property) !== undefined,
  );
  const isHidden = (field: Field): boolean => !isShown(field, heldModel, view);
  return others.length > 0 && others.every(isHidden) && hasSameFields(held, next, view, model);
}

/** `declared` is the class as which `next` was read. Under `as`, that may lack some of its fields. */
function hasSameFields(held: object, next: object, view: View, declared?: Class): boolean {
  const model = modelOf(next);
  if (!model || !isBag(held)) return equal(held, next);
  // A stored entity is the same only as itself, and may well lead back to its holder.
  if (entityTypeOf(next)?.isStored?.(next)) return false;
  const said = schemaOf(declared && classMadeBy(declared) === model ? declared : model).byProperty;
  return schemaOf(model).fields.every((field) => {
    const { property, type } = field;
    if (field.computed || !said.has(property) || isLacked(next, property)) return true;
    const value = readProperty(next, property);
    // A setter with no getter shows nothing to compare.
    if (value === undefined && field.hasSetter && setterInputOf(next, property) !== undefined)
      return false;
    const isLocked = !isSettable(field, view);
    const isUnsaid =
      value === undefined
        ? !isRead(field, model, view) || !isShown(field, model, view)
        : (isLocked && field.hasDefault) ||
          isUnsentDefault(next, property, (next as Bag)[property]);
    const was = readProperty(held, property);
    // A row has `null` for what an optional field lacks.
    const isCleared = was === null && value === undefined && !field.takesNull;
    if (isUnsaid || isCleared || isSameValue(type, was, value, view)) return true;
    if (isMasked(field.transformer) && isSentBack(value, next, { field, model }, held, view))
      return true;
    // An older row lacks a field that has a default now. That is not worth what else it would lose.
    const initial = was === undefined ? initialValue(wholeOf(model), property) : undefined;
    const isRow = !modelOf(held) && initial !== undefined;
    return isRow && hasUnsendable(held, model, view) && equal(value, initial);
  });
}

/** Whether a row has a value that no client could send back. */
function hasUnsendable(row: Bag, model: Class, view: View): boolean {
  return dataProperties(row).some((property) => {
    const field = schemaOf(model).byProperty.get(property);
    return !field || !isShown(field, model, view) || !isRead(field, model, view);
  });
}
