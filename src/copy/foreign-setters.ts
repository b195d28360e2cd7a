import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOf, entityTypeOfClass, readProperty } from '../orm/entities.js';
import { construct } from '../orm/entity-type.js';
import { classOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { schemaOf } from '../schema/schema.js';
import { findMember, isList, isPlain, type Bag } from '../support/objects.js';
import { defineKey } from '../support/properties.js';
import { clone } from './clone.js';
import { dataProperties } from './data-properties.js';
import { equal } from './equal.js';
import { sharesSetter } from './state.js';

// A class may govern a plain row, or an instance of another class. Its setters must still have
// their say, or a password would be stored unhashed. They run on a scratch instance.

/** The classes with a setter for this field that an assignment to `target` would not run. */
export function foreignSetters(field: Field, model: Class, target: object): Class[] {
  const { property } = field;
  return (field.setterOwners ?? (field.hasSetter ? [model] : [])).filter(
    (owner) => !runsSetterOf(owner, target, property) && !isRelation(owner, property),
  );
}

/** Whether assigning the property of an object runs this class's setter, or one that overrides it. */
export function runsSetterOf(owner: Class, object: object, property: string): boolean {
  const own = classOf(object);
  if (own === owner || own?.prototype instanceof owner) return true;
  return sharesSetter(Object.create(owner.prototype as object) as object, object, property);
}

function isRelation(owner: Class, property: string): boolean {
  return entityTypeOfClass(owner)?.relations.has(property) === true;
}

/** What `target` is to be given, by property, once the value has been through these classes' setters. */
export function throughSetters(
  owners: readonly Class[],
  target: object,
  property: string,
  value: unknown,
): [string, unknown][] {
  const [owner, ...others] = owners;
  if (!owner) return [[property, value]];
  const scratch = scratchFor(owner, target);
  const before = Object.fromEntries(Object.entries(scratch));
  for (const key of Object.keys(scratch)) {
    if (isPlain(before[key]) || isList(before[key])) defineKey(scratch, key, clone(before[key]));
  }
  scratch[property] = value;

  const hasPlace = (key: string): boolean => key in target || schemaOf(owner).byProperty.has(key);
  const beside = Object.entries(scratch).filter(
    ([key, stored]) => hasPlace(key) && !equal(stored, before[key]),
  );
  const shown = scratch[property];
  if (shown !== undefined) return [...beside, ...throughSetters(others, target, property, shown)];
  if (Object.keys(scratch).some((key) => !hasPlace(key) && !equal(scratch[key], before[key])))
    throw noPlaceFor(owner, property, target);
  return beside;
}

/** An instance that has the target's data, which a setter may read, as it would a salt. */
function scratchFor(owner: Class, target: object): Bag {
  const scratch = construct(owner) as Bag;
  const relations = entityTypeOf(target)?.relations;
  for (const key of dataProperties(target)) {
    const isData = !findMember(owner.prototype as object, key) && !relations?.has(key);
    if (isData) defineKey(scratch, key, readProperty(target, key));
  }
  return scratch;
}

function noPlaceFor(owner: Class, property: string, target: object): SchemaError {
  const own = classOf(target);
  return new SchemaError(
    `The setter of ${owner.name}.${property} stores what ${own ? `a ${own.name}` : 'this plain object'} has no place for. Give it a getter, or declare the property that it sets as a readOnly field`,
  );
}
