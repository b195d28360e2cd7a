import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { withMemoryLimit } from '../codec/read/weight.js';
import { runResolving } from '../codec/resolving.js';
import { run, type Step } from '../errors/run.js';
import type { Async, Options } from '../options.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { binderOf } from './binder.js';

/** Urlencoded text, `URLSearchParams`, `FormData`, or the flat or nested object that a body parser made. */
export type FormInput = string | object;

/** The signatures that {@link bindForm} and {@link bindQuery} share. */
export interface Bind {
  <S extends TypeSpec>(type: S, input: FormInput, options: Options & Async): Promise<Infer<S>>;
  <S extends TypeSpec>(type: S, input: FormInput, options?: Options & { async?: false }): Infer<S>;
  <S extends TypeSpec>(type: S, input: FormInput, options?: Options): Infer<S> | Promise<Infer<S>>;
}

export const QUERY_VIEW = DEFAULT_VIEW.with({ source: 'query', tag: 'form', ignoreCase: true });
export const FORM_VIEW = QUERY_VIEW.with({ source: 'form', inForm: true });

/**
 * Binds a submitted form to a model. Keys nest as `friend[name]`, `friend.name` or `friend_name`.
 * As a browser sends nothing for an unticked box, a missing `Boolean` is `false` and a missing
 * list is empty, unless the field is optional.
 *
 * @throws {MappingError} with every issue.
 * @example
 * const me = bindForm(Me, 'name=Jo&friend_name=Al&friend_age=20');
 */
export const bindForm = ((type: TypeSpec, input: unknown, options?: Options) =>
  bindIn(FORM_VIEW, type, input, options)) as Bind;

/**
 * Binds a query string to a model. It reads keys and values as {@link bindForm} does, but what is
 * missing keeps its default.
 *
 * @throws {MappingError} with every issue.
 * @example
 * const filter = bindQuery(Filter, url.searchParams);
 */
export const bindQuery = ((type: TypeSpec, input: unknown, options?: Options) =>
  bindIn(QUERY_VIEW, type, input, options)) as Bind;

/** The step that binds form input, starting from the given view. */
export function bindStep(base: View, type: TypeSpec, options: Options | undefined): Step {
  return withMemoryLimit((form, context) =>
    binderOf(type, base.adjust(options)).bind(form, context, options),
  );
}

/** Binds form input, starting from the given view. */
export function bindIn(
  base: View,
  type: TypeSpec,
  input: unknown,
  options: Options | undefined,
): unknown {
  if (options?.async)
    return runResolving((settled) => bindStep(base, type, settled), input, options);
  return run(bindStep(base, type, options), input, options);
}
