import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { reportMissing } from '../codec/read/input.js';
import { readerOf } from '../codec/read/readers.js';
import { run } from '../errors/run.js';
import { resolveType } from '../schema/resolve-type.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { BoundedCache } from '../support/bounded-cache.js';
import { parseKeys } from '../support/path-syntax.js';
import { childOf } from './children.js';
import { keysOf, type Path } from './path.js';
import { PathReader } from './path-reader.js';
import type { ValueAt } from './value-at.js';

const readers = new BoundedCache(2048, (path) => new PathReader(parseKeys(path)));

const CONVERTING_VIEW = DEFAULT_VIEW.with({ source: 'query', coerces: true });

/**
 * The value at a path, through objects, lists, `Map`s and models. The fallback stands in for
 * `undefined` only.
 *
 * @example
 * get(order, 'items[-1].sku');
 * get(stack, '.config."abs:getit"', 'none');
 */
export function get<T, const P extends Path>(data: T, path: P): ValueAt<T, P>;
export function get<T, const P extends Path, Fallback>(
  data: T,
  path: P,
  fallback: Fallback,
): Exclude<ValueAt<T, P>, undefined> | Fallback;
export function get(data: unknown, path: Path, fallback?: unknown): unknown {
  const value =
    typeof path === 'string' ? readers.get(path).read(data) : keysOf(path).reduce(childOf, data);
  return value === undefined ? fallback : value;
}

/** Whether there is a value at a path. `null` is one; `undefined` is not. */
export function has(data: unknown, path: Path): boolean {
  return get(data, path) !== undefined;
}

/**
 * The value at a path, converted as a form's would be. The fallback covers a missing or blank
 * value, never a wrong one.
 *
 * @throws {MappingError} if the value does not fit, or is missing with no fallback.
 * @example
 * getAs(config, 'server.port', t.int, 8080);
 */
export function getAs<S extends TypeSpec>(data: unknown, path: Path, type: S): Infer<S>;
export function getAs<S extends TypeSpec, Fallback>(
  data: unknown,
  path: Path,
  type: S,
  fallback: Fallback,
): Infer<S> | Fallback;
export function getAs(data: unknown, path: Path, spec: TypeSpec, ...fallback: unknown[]): unknown {
  const type = resolveType(spec, 'getAs');
  const read = readerOf(type, CONVERTING_VIEW);
  return run(
    (raw, context) => {
      const value = raw === undefined ? undefined : read(raw, context, 0);
      if (value === undefined && context.count === 0 && fallback.length === 0) {
        reportMissing(type, context);
      }
      context.nestPath(0, keysOf(path));
      return value === undefined ? fallback[0] : value;
    },
    get(data, path),
    undefined,
  );
}
