import { modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import { internKey, isObject, type Bag, type Key } from '../support/objects.js';
import { childOf } from './children.js';

/** One key of a parsed path. It remembers the field that it named in the last class it met. */
export class PathStep {
  private readonly key: Key;
  private lastClass: unknown = undefined;
  private property: string | undefined = undefined;

  constructor(key: Key) {
    this.key = typeof key === 'string' ? internKey(key) : key;
  }

  /** The same as {@link childOf}, but a declared field is read with no check that it is an own key. */
  take(holder: unknown): unknown {
    if (!isObject(holder)) return undefined;
    const { constructor } = holder;
    if (constructor === Object || typeof constructor !== 'function')
      return childOf(holder, this.key);
    if (constructor !== this.lastClass) {
      const model = modelOf(holder);
      const property = model && schemaOf(model).byAnyName.get(String(this.key))?.property;
      const isItself = property === this.key && !(property in Object.prototype);
      this.property = isItself ? property : undefined;
      this.lastClass = constructor;
    }
    return this.property === undefined ? childOf(holder, this.key) : (holder as Bag)[this.property];
  }
}
