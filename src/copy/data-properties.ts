import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOf } from '../orm/entities.js';
import { factsOf, modelOf } from '../schema/facts.js';
import { hasOwn, hasSetterFor } from '../support/objects.js';

const accessors = new WeakMap<object, string[]>();

function accessorsOf(model: Class): string[] {
  const facts = factsOf(model);
  let names = accessors.get(facts);
  if (!names) {
    names = [...facts.keys()].filter((name) => hasSetterFor(model.prototype as object, name));
    accessors.set(facts, names);
  }
  return names;
}

/** The fields of a model's instance that live behind a getter and a setter of its class. */
export function accessorFields(value: object): string[] {
  const model = modelOf(value);
  const names = model ? accessorsOf(model) : [];
  return names.length > 0 ? names.filter((name) => !hasOwn(value, name)) : names;
}

/** The properties that show an object's data: an entity's columns and relations, else its own and its accessor fields. */
export function dataProperties(value: object): string[] {
  const entity = entityTypeOf(value);
  if (entity) return entity.properties(value);
  const more = accessorFields(value);
  return more.length > 0 ? [...Object.keys(value), ...more] : Object.keys(value);
}
