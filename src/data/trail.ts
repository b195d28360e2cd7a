import type { IssueCode } from '../errors/issue.js';
import { cycleIssue, DEFAULT_LIMITS, limitIssue } from '../errors/limits.js';
import { errorOf, MappingError } from '../errors/mapping-error.js';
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
    if (this.open.has(container)) throw new MappingError([cycleIssue(this.path)]);
    if (this.keys.length >= DEFAULT_LIMITS.depth) {
      throw new MappingError([limitIssue('depth', DEFAULT_LIMITS.depth, this.path)]);
    }
    this.open.add(container);
    for (const [key, child] of children) {
      this.keys.push(key);
      visit(child, key);
      this.keys.pop();
    }
    this.open.delete(container);
  }

  error(code: IssueCode, message: string): MappingError {
    return errorOf(code, message, this.path);
  }
}
