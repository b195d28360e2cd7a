import * as say from '../errors/english.js';
import { DEFAULT_LIMITS } from '../errors/limits.js';
import { errorOf, type MappingError } from '../errors/mapping-error.js';
import type { Refusal } from '../errors/refusal.js';
import { reworded } from '../errors/reword.js';
import type { Key } from '../support/objects.js';

/** Where a traversal is. It refuses to enter a container twice, or to go too deep. */
export class Trail {
  private readonly keys: Key[] = [];
  private readonly open = new Set<unknown>();

  /** A copy of the current path, which a user's callback may keep. */
  get path(): Key[] {
    return [...this.keys];
  }

  /** What `visit` gives for each of a container's children. */
  each<T>(
    container: unknown,
    children: [Key, unknown][],
    visit: (child: unknown, key: Key) => T,
  ): T[] {
    const results: T[] = [];
    this.forEach(container, children, (child, key) => results.push(visit(child, key)));
    return results;
  }

  /** Visits each of a container's children under its key. */
  forEach(
    container: unknown,
    children: Iterable<[Key, unknown]>,
    visit: (child: unknown, key: Key) => unknown,
  ): void {
    if (this.open.has(container)) throw this.error(say.cycle);
    if (this.keys.length >= DEFAULT_LIMITS.depth)
      throw this.error(say.tooDeep(DEFAULT_LIMITS.depth));
    this.open.add(container);
    for (const [key, child] of children) {
      this.keys.push(key);
      visit(child, key);
      this.keys.pop();
    }
    this.open.delete(container);
  }

  error(refusal: Refusal): MappingError {
    return reworded(errorOf(refusal, this.path), undefined);
  }
}
