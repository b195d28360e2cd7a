import { isError } from '../support/objects.js';
import { Context, type ContextOptions } from './context.js';
import { MappingError } from './mapping-error.js';

/** One job's work on a value. It reports to the context rather than throwing. */
export type Step<Result = unknown> = (value: unknown, context: Context, depth: number) => Result;

/** A context that a call with no options left as it found it, ready for the next such call. */
let spare: Context | undefined;

/** Runs a step, and returns its result or throws all its issues. */
export function run<T>(step: Step<T>, value: unknown, options: ContextOptions | undefined): T {
  const context = (options === undefined && spare) || new Context(options);
  spare = undefined;
  const result = guarded(step, value, context);
  if (context.count > 0) context.finish();
  if (options === undefined && context.memo === undefined) spare = context;
  return result;
}

/** Like {@link run}, awaiting async constraints. */
export async function runAsync<T>(
  step: Step<T>,
  value: unknown,
  options: ContextOptions | undefined,
): Promise<T> {
  const context = new Context(options);
  const result = guarded(step, value, context);
  await context.settle();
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
  const result = guarded(step, value, context);
  if (context.isWaiting) return context.settle().then(() => result);
  context.finish();
  return result;
}

function guarded<T>(step: Step<T>, value: unknown, context: Context): T {
  try {
    return step(value, context, 0);
  } catch (error) {
    throw explainOverflow(error);
  }
}

/** A `depth` limit can be raised past what the call stack holds; that is still the input's fault. */
function explainOverflow(error: unknown): unknown {
  if (!isStackOverflow(error)) return error;
  const message = 'expected no more levels of nesting than the call stack can hold';
  return new MappingError([{ code: 'limit', path: [], message, limit: 'depth' }]);
}

export function isStackOverflow(error: unknown): boolean {
  return (
    isError(error) &&
    (error.name === 'RangeError' || error.name === 'InternalError') &&
    /call stack|recursion/.test(error.message)
  );
}
