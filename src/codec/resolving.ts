import type { Class } from '../../decorators/type-spec.js';
import { keyText } from '../copy/object-key.js';
import { attempt } from '../errors/attempt.js';
import * as say from '../errors/english.js';
import { errorOf } from '../errors/mapping-error.js';
import { run, runAsync, type Step } from '../errors/run.js';
import type { Options } from '../options.js';
import { isPlain } from '../support/objects.js';
import { isThenable } from './read/ref.js';
import { askingResolvers } from './read/store.js';

type Resolving = Pick<Options, 'resolve' | 'timeZone' | 'limits' | 'async'> & {
  validate?: unknown;
};

/** Like `runAsync`, for a step that may read `ref` fields. */
export function runResolving<T, O extends Resolving>(
  stepFor: (options: O) => Step<T>,
  input: unknown,
  options: O,
): Promise<T> {
  const finish = (settled: O): Promise<T> => runAsync(stepFor(settled), input, settled);
  return options.resolve
    ? (async () => finish(await withResolved(stepFor, input, options)))()
    : finish(options);
}

/**
 * The options with a `resolve` that has all its answers. Readers cannot wait, so a first reading,
 * with no constraints, only asks for the keys. It is a promise only if an answer was one.
 */
export function withResolved<O extends Resolving>(
  stepFor: (options: O) => Step,
  input: unknown,
  options: O,
): O | Promise<O> {
  type Resolve = (model: Class, key: unknown) => unknown;
  const resolve = options.resolve as Resolve | undefined;
  if (!resolve) return options;
  const answers = new Map<Class, Map<unknown, unknown>>();
  const textOf = (key: unknown): unknown => keyText(isPlain(key) ? key : { key });
  const waiting: Promise<unknown>[] = [];

  const ask: Resolve = (model, key) => {
    const byKey = answers.get(model) ?? new Map<unknown, unknown>();
    answers.set(model, byKey);
    const answer = resolve(model, key);
    byKey.set(textOf(key), answer);
    if (!isThenable(answer)) return answer;
    const settled = Promise.resolve(answer).then((found) => byKey.set(textOf(key), found));
    // The reading may throw before this is awaited.
    settled.catch(() => undefined);
    waiting.push(settled);
    return Object.create(null) as object;
  };
  askingResolvers.add(ask);
  const asking = { ...options, validate: false, resolve: ask, message: undefined };
  attempt(() => run(stepFor(asking), input, asking));

  const answer: Resolve = (model, key) => {
    // A key that was not asked for was the held one, until something else changed the target.
    if (!answers.get(model)?.has(textOf(key))) throw errorOf(say.changedMeanwhile);
    return answers.get(model)!.get(textOf(key));
  };
  const settled = { ...options, resolve: answer };
  return waiting.length > 0 ? Promise.all(waiting).then(() => settled) : settled;
}
