import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOfClass } from '../orm/entities.js';
import { classOf, modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import { isReserved } from '../support/objects.js';
import { peek } from '../support/properties.js';
import { equal } from './equal.js';
import { Scratch } from './scratch.js';
import { sharesSetter } from './state.js';

// A class may govern a plain row, or an instance of another class. Its setters must still have
// their say, or a password would be stored unhashed. They run on a scratch instance.

/** The setters through which one value goes. */
export interface Setters {
  readonly owners: readonly Class[];
  /** What the first one was given on a DTO, and so takes again in place of its result. */
  readonly input?: unknown;
  /** The value is the first one's result. It runs only for what else it changes. */
  readonly isFirstDone?: boolean;
  /** An ORM clears with `null`, which the field does not take. */
  readonly isCleared?: boolean;
}

/** Those of the classes whose setter an assignment to `target` would not run. */
export function foreignSetters(
  owners: readonly Class[],
  target: object,
  property: string,
): Class[] {
  // An instance of a derived class is meant to hold its values as they were sent.
  const own = modelOf(target);
  const dropped = own && schemaOf(own).byProperty.get(property)?.setterOwners;
  return owners.filter(
    (owner) =>
      !dropped?.includes(owner) &&
      !runsSetterOf(owner, target, property) &&
      !isRelation(owner, property),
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

/** What `target` is to be given, by property, once the value has been through the setters. */
export function throughSetters(
  { owners, input, isFirstDone }: Setters,
  target: object,
  property: string,
  value: unknown,
): Map<string, unknown> {
  let values = new Map([[property, input ?? value]]);
  for (const owner of owners) {
    if (!values.has(property)) break;
    const results = runSetter(owner, target, property, values.get(property));
    values.delete(property);
    const isChangedTwice =
      isFirstDone && owner === owners[0] && !equal(results.get(property) ?? value, value);
    values = new Map([...values, ...(isChangedTwice ? [[property, value] as const] : results)]);
  }
  return values;
}

function runSetter(
  owner: Class,
  target: object,
  property: string,
  value: unknown,
): Map<string, unknown> {
  const { byProperty } = schemaOf(owner);
  const hasPlace = (key: string): boolean =>
    key in target
      ? !isReserved(target, key)
      : byProperty.has(key) && !byProperty.get(key)!.computed;
  const scratch = new Scratch(owner, target);
  const changed = scratch.set(property, value, [...byProperty.keys()].filter(hasPlace));
  const values = new Map(changed.filter(hasPlace).map((key) => [key, scratch.instance[key]]));
  const shown = scratch.instance[property];
  if (shown !== undefined) {
    if (!scratch.isView(property)) values.set(property, shown);
  } else if (value !== undefined && value !== null) {
    const isPrivate =
      changed.length === 0 &&
      ![...byProperty.values()].some((f) => f.computed && f.property in target);
    if (isPrivate || !changed.every(hasPlace)) throw noPlaceFor(owner, property, target);
  }
  return values;
}

/** Where the target has no such column, and the last class's getter shows its others: that value. */
export function viewedValue(
  owners: readonly Class[],
  target: object,
  property: string,
): { value: unknown } | undefined {
  if (owners.length === 0 || property in target) return undefined;
  const owner = foreignSetters(owners, target, property).at(-1);
  const scratch = owner && new Scratch(owner, target);
  return scratch?.isView(property) ? { value: peek(scratch.instance, property) } : undefined;
}

function noPlaceFor(owner: Class, property: string, target: object): SchemaError {
  const own = classOf(target);
  return new SchemaError(
    `The setter of ${owner.name}.${property} stores what ${own ? `a ${own.name}` : 'this plain object'} has no place for. Give it a getter, or declare the property that it sets as a readOnly field`,
  );
}
