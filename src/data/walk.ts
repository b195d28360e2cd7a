import { childrenOf } from '../path/children.js';
import { Trail } from './trail.js';

/** Return this from a {@link walk} visitor to leave out all that is below the value. */
export const SKIP: unique symbol = Symbol.for('fieldtag.skip');

/**
 * Visits every value, parents first, starting with `data` itself at the path `[]`. Objects, lists,
 * `Map`s, `Set`s and models are entered; all else is a leaf.
 *
 * @example
 * walk(data, (value, path, isLeaf) => (path.at(-1) === 'secrets' ? SKIP : undefined));
 */
export function walk(
  data: unknown,
  visitor: (value: unknown, path: (string | number)[], isLeaf: boolean) => unknown,
): void {
  const trail = new Trail();
  const visit = (value: unknown): void => {
    const children = childrenOf(value);
    if (visitor(value, trail.path, !children) !== SKIP && children)
      trail.each(value, children, visit);
  };
  visit(data);
}
