import { Branch } from '../codec/read/input.js';
import { isObject, type Key } from '../support/objects.js';
import { isBlank } from '../values/string.js';

/** A branch that is still a list if its rows stand under generated keys, as in `rows[k9][name]`. */
export class Rows extends Branch {
  private generated: Set<Key> | undefined = undefined;

  noteGenerated(key: Key): void {
    (this.generated ??= new Set()).add(key);
  }

  override get isList(): boolean {
    if (!this.generated) return super.isList;
    for (const [key, row] of this) {
      const isRow = this.generated.has(key) && (isObject(row) || isBlank(row));
      if (typeof key !== 'number' && !isRow) return false;
    }
    return true;
  }

  /** Generated keys have no order of their own, so the rows keep the one that they were sent in. */
  override toList(): ReturnType<Branch['toList']> {
    if (!this.generated) return super.toList();
    const indexes = [...this.keys(), ...this.appended.map((_, i) => this.size + i)] as number[];
    return { items: [...this.values(), ...this.appended], indexes };
  }
}
