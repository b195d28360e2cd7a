import { instantiate } from '../../decorators/registry.js';
import { encodeIn } from '../codec/encode.js';
import type { Field } from '../schema/field.js';
import { ownerOf, type Layout } from '../schema/layout.js';
import type { View } from '../schema/view.js';
import { isObject, type Bag } from '../support/objects.js';
import { NOWHERE } from './located.js';
import { fromData, type Source } from './source.js';

/** A field's default as the lowest layer, if it has parts that a file could change one by one. */
export function defaultOf(field: Field, owners: readonly Layout[], view: View): Source | undefined {
  const owner = field.hasDefault ? ownerOf(field, owners) : undefined;
  const initial = owner && (instantiate(owner.schema.model) as Bag)[field.property];
  if (!isObject(initial)) return undefined;
  const whole = view.with({ allFields: true, keepEmpty: true });
  return fromData(encodeIn(whole, initial, undefined, field.type), NOWHERE);
}
