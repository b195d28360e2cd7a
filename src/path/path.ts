import { SchemaError } from '../../decorators/schema-error.js';
import { BoundedCache } from '../support/bounded-cache.js';
import { isList, type Key } from '../support/objects.js';
import { parseKeys } from '../support/path-syntax.js';

/** Text such as `items[0].sku` or `.config."abs:getit"`, or a list of keys. */
export type Path = string | readonly (string | number)[];

const parsed = new BoundedCache(2048, parseKeys);

/** The keys of a path that names one place. */
export function keysOf(path: Path): readonly Key[] {
  if (typeof path === 'string') return parsed.get(path);
  // A key that is itself a list would turn into text, and so slip past the guards on that text.
  if (isList(path) && path.every((key) => typeof key === 'string' || typeof key === 'number')) {
    return path;
  }
  throw new SchemaError('A path is text, or a list of keys that are each text or a number');
}
