import type { ModelOptions } from './options.js';
import { entryFor } from './registry.js';
import type { Class } from './type-spec.js';

/**
 * Sets options for a whole class. A class with fields is a model without it.
 *
 * @example
 * @model({ naming: 'snake_case', unknown: 'error' })
 * class Search {
 *   @field(t.int) perPage = 25; // per_page
 * }
 */
export function model(options: ModelOptions = {}): (target: Class, context?: unknown) => void {
  return (target) => {
    entryFor(target).options = { ...options };
  };
}
