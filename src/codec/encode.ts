import { SchemaError } from '../../decorators/schema-error.js';
import type { TypeSpec } from '../../decorators/type-spec.js';
import { run } from '../errors/run.js';
import type { Options } from '../options.js';
import { unwrap } from '../orm/entities.js';
import { listOf, resolveType } from '../schema/resolve-type.js';
import { modelsOf, UNKNOWN, type Type } from '../schema/type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { isList, isObject } from '../support/objects.js';
import { instanceWriterOf, writerOf } from './write/writers.js';

/** The options of {@link encode}. */
export interface EncodeOptions extends Pick<
  Options,
  'tag' | 'groups' | 'trusted' | 'timeZone' | 'limits' | 'message'
> {
  /** Write the value, such as a plain row or a list of rows, as this type. */
  as?: TypeSpec;
  /** Keep dates, bigints, bytes and files as they are. */
  native?: boolean;
  /** Convert what a driver gives in place of a field's type, such as `'12'` for a number. */
  coerce?: boolean;
}

/** What {@link encode} makes of a `T`. The keys are outside names, which the compiler cannot know. */
export type Encoded<T> = T extends string | number | boolean | null | undefined
  ? T
  : T extends readonly (infer Item)[] | ReadonlySet<infer Item>
    ? Encoded<Item>[]
    : T extends bigint | Date | Uint8Array | ReadonlyMap<object, unknown>
      ? unknown
      : T extends object
        ? Record<string, unknown>
        : unknown;

/**
 * Writes a value as JSON-safe data, with declared fields only. It finds models inside lists, maps
 * and plain wrappers.
 *
 * @throws {MappingError} for a cycle, or a value that does not fit its field.
 * @example
 * response.json(encode({ users, total }));
 * const row = encode(user, { tag: 'db', trusted: true, native: true });
 */
export function encode<T>(value: T, options?: EncodeOptions): Encoded<T> {
  if (typeof value === 'function') {
    throw new SchemaError('encode takes (value, options?): an instance, with no class before it');
  }
  if (options?.as !== undefined || !isObject(value))
    return encodeIn(DEFAULT_VIEW, unwrap(value) ?? value, options) as Encoded<T>;
  return run(instanceWriterOf(value, DEFAULT_VIEW.adjust(options)), value, options) as Encoded<T>;
}

/** {@link encode}, starting from another view than the default. */
export function encodeIn(
  base: View,
  value: unknown,
  options: EncodeOptions | undefined,
  type = options?.as === undefined ? UNKNOWN : typeFor(options.as, value),
): unknown {
  return run(writerOf(type, base.adjust(options)), value, options);
}

function typeFor(spec: TypeSpec, value: unknown): Type {
  const type = resolveType(spec, 'encode');
  if (value === null || value === undefined) return UNKNOWN;
  return isList(value) && type.kind !== 'union' && modelsOf(type).length > 0 ? listOf(type) : type;
}
