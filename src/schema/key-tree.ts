import { SchemaError } from '../../decorators/schema-error.js';
import type { Key } from '../support/objects.js';
import { formatPath } from '../support/path-syntax.js';
import type { Field } from './field.js';

/** What one key of a model's written form leads to: a field, or more keys on the way to a `path`. */
export interface KeyEntry {
  readonly name: string;
  readonly target: Field | KeyTree;
}

/** The keys of a model's written form, with its flattened models' keys among them. */
export class KeyTree {
  readonly kind = 'keys';
  readonly entries = new Map<string, KeyEntry>();
  private readonly lowerCased = new Map<string, KeyEntry>();
  longestName = 0;

  /** An exact name wins over one in another letter case. */
  find(name: string, ignoreCase: boolean): KeyEntry | undefined {
    const exact = this.entries.get(name);
    if (exact || !ignoreCase || name.length > this.longestName) return exact;
    return this.lowerCased.get(name.toLowerCase());
  }

  /** Claims a place for a field of the class called `owner`. */
  add(keys: readonly Key[], field: Field, owner: string, at = 0): void {
    const name = String(keys[at]);
    const isLast = at === keys.length - 1;
    let entry = this.entries.get(name);
    if (!entry) {
      entry = { name, target: isLast ? field : new KeyTree() };
      this.entries.set(name, entry);
      if (!this.lowerCased.has(name.toLowerCase())) this.lowerCased.set(name.toLowerCase(), entry);
      this.longestName = Math.max(this.longestName, name.length);
      if (isLast) return;
    }
    if (entry.target instanceof KeyTree && !isLast) entry.target.add(keys, field, owner, at + 1);
    else if (entry.target !== field) {
      const taken = formatPath(keys.slice(0, at + 1));
      throw new SchemaError(
        `${owner}: ${firstField(entry).property} and ${field.property} both use the name "${taken}"`,
      );
    }
  }
}

function firstField({ target }: KeyEntry): Field {
  return target instanceof KeyTree ? firstField([...target.entries.values()][0]!) : target;
}
