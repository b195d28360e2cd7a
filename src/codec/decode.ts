import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { run, runAsync } from '../errors/run.js';
import type { Async, Options } from '../options.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { rootReaderOf } from './read/readers.js';

/**
 * Reads plain data as a type, strictly: `'20'` is not a number without `coerce`.
 *
 * @throws {MappingError} with every issue, if the input does not fit.
 * @example
 * const user = decode(User, JSON.parse(body));
 * const users = decode([User], rows, { tag: 'db', trusted: true });
 */
export function decode<S extends TypeSpec>(
  type: S,
  input: unknown,
  options: Options & Async,
): Promise<Infer<S>>;
export function decode<S extends TypeSpec>(
  type: S,
  input: unknown,
  options?: Options & { async?: false },
): Infer<S>;
export function decode<S extends TypeSpec>(
  type: S,
  input: unknown,
  options?: Options,
): Infer<S> | Promise<Infer<S>>;
export function decode(type: TypeSpec, input: unknown, options?: Options): unknown {
  return decodeIn(DEFAULT_VIEW, type, input, options);
}

/** {@link decode}, starting from another view than the default. */
export function decodeIn(
  base: View,
  type: TypeSpec,
  input: unknown,
  options: Options | undefined,
): unknown {
  if (options?.async) return decodeLater(base, type, input, options);
  return run(rootReaderOf(type, base.adjust(options)), input, options);
}

/** Being async makes a `SchemaError` a rejection too. */
async function decodeLater(
  base: View,
  type: TypeSpec,
  input: unknown,
  options: Options,
): Promise<unknown> {
  return runAsync(rootReaderOf(type, base.adjust(options)), input, options);
}
