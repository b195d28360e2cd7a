import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOf, entityTypeOfClass, readProperty } from '../orm/entities.js';
import { construct } from '../orm/entity-type.js';
import { findMember, isList, isPlain, type Bag } from '../support/objects.js';
import { defineKey, hasOwnValue } from '../support/properties.js';
import { clone } from './clone.js';
import { dataProperties } from './data-properties.js';
import { equal } from './equal.js';
import { shows } from './state.js';

/** An instance that has the target's data, which a setter may read, as it would a salt. */
export function scratchFor(owner: Class, target: object): Bag {
  const scratch = construct(owner) as Bag;
  const relations = [entityTypeOf(target)?.relations, entityTypeOfClass(owner)?.relations];
  const keys = dataProperties(target).filter((key) => !relations.some((each) => each?.has(key)));
  const memberOf = (key: string): PropertyDescriptor | undefined =>
    findMember(owner.prototype as object, key);
  // A second round mends what one setter did to another's value, or did for want of it.
  const accessors = keys.filter((key) => memberOf(key)?.get && memberOf(key)?.set);
  const missing = (): string[] =>
    accessors.filter((key) => !shows(scratch, key, readProperty(target, key)));
  for (let round = 0; round < 2; round++) {
    for (const key of missing()) offer(scratch, key, copyOf(readProperty(target, key)));
    for (const key of keys.filter((each) => !memberOf(each)))
      defineKey(scratch, key, copyOf(readProperty(target, key)));
  }
  return scratch;
}

/** A setter may refuse a stored value, which it then has to do without. */
function offer(scratch: Bag, key: string, value: unknown): void {
  try {
    scratch[key] = value;
  } catch {
    return;
  }
}

/** Returns a function that lists the own properties that were assigned since, and the values that differ. */
export function watch(scratch: Bag, fields: string[]): () => string[] {
  const keys = (): string[] => [...new Set([...Object.keys(scratch), ...fields])];
  const before = new Map(keys().map((key) => [key, copyOf(peek(scratch, key))]));
  const assigned = new Set<string>();
  for (const key of Object.keys(scratch).filter((each) => hasOwnValue(scratch, each))) {
    let held = scratch[key];
    Object.defineProperty(scratch, key, {
      get: () => held,
      set(value: unknown) {
        held = value;
        assigned.add(key);
      },
    });
  }
  return () =>
    keys().filter((key) => assigned.has(key) || !equal(peek(scratch, key), before.get(key)));
}

/** A getter may fail on an instance that lacks a value. */
function peek(scratch: Bag, key: string): unknown {
  try {
    return scratch[key];
  } catch {
    return undefined;
  }
}

function copyOf(value: unknown): unknown {
  return isPlain(value) || isList(value) ? clone(value) : value;
}
