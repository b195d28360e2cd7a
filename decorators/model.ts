import type { ModelOptions } from './options.js';
import { entryFor } from './registry.js';
import type { Class } from './type-spec.js';
import { shareModel } from './validator-sharing.js';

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
  return (target, context) => {
    entryFor(target).options = { ...options };
    // Under standard decorators, a class gets its metadata only after this has run.
    const standard = context as Partial<ClassDecoratorContext> | undefined;
    if (standard?.addInitializer) standard.addInitializer(() => shareModel(target));
    else shareModel(target);
  };
}
