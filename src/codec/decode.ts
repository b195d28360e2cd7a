import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { run, type Step } from '../errors/run.js';
import type { Async, Options } from '../options.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { isPlain } from '../support/objects.js';
import { rootReaderOf } from './read/readers.js';
import { runResolving } from './resolving.js';

/** The options of {@link decode}. */
export interface DecodeOptions extends Options {
  /** `'ignore'` reads `null` as absent, so that a field gets its default. */
  nulls?: 'apply' | 'ignore';
}

const IGNORING_NULLS = DEFAULT_VIEW.with({ ignoresNulls: true });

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
  options: DecodeOptions & Async,
): Promise<Infer<S>>;
export function decode<S extends TypeSpec>(
  type: S,
  input: unknown,
  options?: DecodeOptions & { async?: false },
): Infer<S>;
export function decode<S extends TypeSpec>(
  type: S,
  input: unknown,
  options?: DecodeOptions,
): Infer<S> | Promise<Infer<S>>;
export function decode(type: TypeSpec, input: unknown, options?: DecodeOptions): unknown {
  const base = options?.nulls === 'ignore' ? IGNORING_NULLS : DEFAULT_VIEW;
  if (options?.async) return runResolving((o) => decodeStep(base, type, o), input, options);
  return run(rootReaderOf(type, base.adjust(options)), withoutIgnored(input, options), options);
}

/** The step that decodes, starting from the given view. */
export function decodeStep(base: View, type: TypeSpec, options: Options | undefined): Step {
  return (input, context) =>
    rootReaderOf(type, base.adjust(options))(withoutIgnored(input, options), context, 0);
}

/** Input without the keys that the call's `ignoreKeys` lists. */
export function withoutIgnored(
  input: unknown,
  options: Pick<Options, 'ignoreKeys'> | undefined,
): unknown {
  const ignored = options?.ignoreKeys;
  if (ignored === undefined || !isPlain(input)) return input;
  const copy = { ...input };
  for (const key of ignored) delete copy[key];
  return copy;
}
