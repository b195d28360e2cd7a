import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { equal } from '../copy/equal.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { isEmpty, isList, isMap, isPlain, isSet } from '../support/objects.js';

// An output `@Transform` may change a list or an object in ways that its form cannot undo.

/** Whether a `@Transform` gave the same data, at most in another order. */
export function isRearranged(held: unknown, shown: unknown): boolean {
  if (isEmpty(held) || equal(held, shown)) return true;
  if (!(isList(held) || isSet(held)) || !(isList(shown) || isSet(shown))) return false;
  const items = new Set(shown);
  return [...held].every((item) => items.has(item));
}

/** Whether a `@Transform` made plain copies of instances, whose own classes may hide more than the declared one. */
export function losesClass(held: unknown, shown: unknown): boolean {
  const partsOf = (value: unknown): unknown[] =>
    isList(value) || isSet(value) || isMap(value) ? [...value.values()] : [value];
  return partsOf(held).some(modelOf) && partsOf(shown).some(isPlain);
}

export function noWayBack(model: Class, { property }: Field): SchemaError {
  return new SchemaError(
    `${model.name}.${property} has a @Transform for output only, so saving its form would store what that shows. Give it one for input, make it readOnly, or leave it out of the form's class`,
  );
}
