import { isPromise } from '../support/objects.js';
import { MappingError } from './mapping-error.js';

/** What {@link attempt} returns. */
export type Attempt<T> =
  | { success: true; data: T; error?: undefined }
  | { success: false; error: MappingError; data?: undefined };

/**
 * Runs `action` and returns its `MappingError` instead of throwing it. Other errors are rethrown.
 *
 * @example
 * const result = attempt(() => bindForm(Order, body));
 * if (!result.success) render(result.error.byField());
 */
export function attempt(action: () => never): Attempt<never>;
export function attempt<T>(action: () => Promise<T>): Promise<Attempt<T>>;
export function attempt<T>(action: () => T): Attempt<T>;
export function attempt(action: () => unknown): Attempt<unknown> | Promise<Attempt<unknown>> {
  try {
    const data = action();
    return isPromise(data) ? data.then(succeed, fail) : succeed(data);
  } catch (error) {
    return fail(error);
  }
}

function succeed(data: unknown): Attempt<unknown> {
  return { success: true, data };
}

function fail(error: unknown): Attempt<never> {
  if (error instanceof MappingError) return { success: false, error };
  throw error;
}
