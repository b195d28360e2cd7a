import { isError } from '../support/objects.js';
import { Context, type ContextOptions } from './context.js';
import * as say from './english.js';
import { errorOf } from './mapping-error.js';
import { reworded } from './reword.js';

/** One job's work on a value. It reports to the context rather than throwing. */
export type Step<Result = unknown> = (value: unknown, context: Context, depth: number) => Result;

/** A context that a call left as it found it, ready for the next. */
let spare: Context | undefined;

/** Runs a step, and returns its result or throws all its issues. */
export function run<T>(step: Step<T>, value: unknown, options: ContextOptions | undefined): T {
  const context = spare ?? new Context(undefined);
  spare = undefined;
  if (options !== undefined) context.adopt(options);
  const result = guarded(step, value, context, options);
  if (context.count > 0) context.finish(options?.message);
  if (options !== undefined) context.dropOptions();
  if (context.memo === undefined) spare = context;
  return result;
}

/** Like {@link run}, awaiting async constraints. */
export async function runAsync<T>(
  step: Step<T>,
  value: unknown,
  options: ContextOptions | undefined,
): Promise<T> {
  const context = new Context(options);
  const result = guarded(step, value, context, options);
  await context.settle(options?.message);
  return result;
}

/** Returns a promise only if an async constraint did run, for callers that can take either. */
export function runEagerly<T>(
  step: Step<T>,
  value: unknown,
  options: ContextOptions | undefined,
): T | Promise<T> {
  const context = new Context(options);
  context.async = true;
  const result = guarded(step, value, context, options);
  if (context.isWaiting) return context.settle(options?.message).then(() => result);
  context.finish(options?.message);
  return result;
}

function guarded<T>(
  step: Step<T>,
  value: unknown,
  context: Context,
  options: ContextOptions | undefined,
): T {
  try {
    return step(value, context, 0);
  } catch (error) {
    throw reworded(explainOverflow(error), options?.message);
  }
}

/** A `depth` limit can be raised past what the call stack holds; that is still the input's fault. */
export function explainOverflow(error: unknown): unknown {
  return isStackOverflow(error) ? errorOf(say.stackOverflow) : error;
}

export function isStackOverflow(error: unknown): boolean {
  return (
    isError(error) &&
    (error.name === 'RangeError' || error.name === 'InternalError') &&
    /call stack|recursion/.test(error.message)
  );
}
