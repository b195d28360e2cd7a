import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOf, entityTypeOfClass, readProperty } from '../orm/entities.js';
import { construct } from '../orm/entity-type.js';
import { findMember, isObject, type Bag } from '../support/objects.js';
import { defineKey, hasOwnValue, peek } from '../support/properties.js';
import { clone } from './clone.js';
import { dataProperties } from './data-properties.js';
import { equal } from './equal.js';
import { shows } from './state.js';

/** An instance of a class that has another object's data, and notes which of its properties are used. */
export class Scratch {
  readonly instance: Bag;
  private readonly read = new Set<string>();
  private readonly assigned = new Set<string>();
  /** The accessors whose setters refused the target's value. */
  private readonly refused = new Map<string, unknown>();

  constructor(
    private readonly owner: Class,
    private readonly target: object,
  ) {
    this.instance = construct(owner) as Bag;
    const relations = [entityTypeOf(target)?.relations, entityTypeOfClass(owner)?.relations];
    const isOtherRow = (key: string): boolean =>
      relations.some((each) => each?.get(key)?.kind.startsWith('embedded') === false);
    const keys = dataProperties(target).filter((key) => !isOtherRow(key));
    const columns = keys.filter((key) => !this.memberOf(key));
    for (const key of columns) defineKey(this.instance, key, undefined);
    for (const key of Object.keys(this.instance)) this.track(key);
    const accessors = keys.filter((key) => this.memberOf(key)?.get && this.memberOf(key)?.set);
    // A second round mends what one setter did to another's value, or did for want of it.
    for (let round = 0; round < 2; round++) {
      for (const key of accessors) this.load(key);
      for (const key of columns) this.instance[key] = copyOf(readProperty(target, key));
    }
  }

  /** Whether an accessor only shows the target's other columns, as a price does its cents. */
  isView(property: string): boolean {
    if (property in this.target) return false;
    const read = this.readBy(property);
    return read.length > 0 && read.every((key) => key in this.target);
  }

  /** Runs a setter. Lists the own properties that it assigned, and those and the `fields` that it changed. */
  set(property: string, value: unknown, fields: readonly string[]): string[] {
    if (this.refused.has(property)) throw this.cannotLoad(property);
    const keys = (): string[] => [...new Set([...Object.keys(this.instance), ...fields])];
    const before = new Map(keys().map((key) => [key, copyOf(peek(this.instance, key))]));
    this.assigned.clear();
    this.instance[property] = value;
    const isChanged = (key: string): boolean =>
      this.assigned.has(key) || !equal(peek(this.instance, key), before.get(key));
    return keys().filter((key) => key !== property && isChanged(key));
  }

  /** A setter may hash or refuse a stored value, so that goes straight to where its getter reads, if it can. */
  private load(property: string): void {
    const { instance } = this;
    const value = copyOf(readProperty(this.target, property));
    if (shows(instance, property, value)) return;
    const [store, other] = this.readBy(property);
    if (store !== undefined && other === undefined) {
      const before = instance[store];
      instance[store] = value;
      if (shows(instance, property, value)) return;
      instance[store] = before;
    }
    try {
      instance[property] = value;
      this.refused.delete(property);
    } catch (error) {
      // The setter need not take an empty column.
      if (value !== undefined && value !== null) this.refused.set(property, error);
    }
  }

  private track(key: string): void {
    if (!hasOwnValue(this.instance, key)) return;
    let held = this.instance[key];
    Object.defineProperty(this.instance, key, {
      get: () => (this.read.add(key), held),
      set: (value: unknown) => {
        held = value;
        this.assigned.add(key);
      },
    });
  }

  private readBy(property: string): string[] {
    this.read.clear();
    peek(this.instance, property);
    return [...this.read];
  }

  private memberOf(key: string): PropertyDescriptor | undefined {
    return findMember(this.owner.prototype as object, key);
  }

  private cannotLoad(property: string): SchemaError {
    return new SchemaError(
      `The setter of ${this.owner.name}.${property} refuses the stored value, so it cannot judge a new one. Keep that value in an ordinary property, not a #private one`,
      { cause: this.refused.get(property) },
    );
  }
}

function copyOf(value: unknown): unknown {
  try {
    return isObject(value) ? clone(value) : value;
  } catch {
    // It is most likely a column that the setter never looks at.
    return value;
  }
}
