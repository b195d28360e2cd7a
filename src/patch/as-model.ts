import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { isModel } from '../schema/facts.js';
import { withoutPartial } from '../schema/unpartial.js';

/** The option of the jobs that can work on data with no model of its own. */
export interface Governed {
  /** This model's fields govern a plain row, or an entity with no `@field`. Its keys are property names. */
  as?: Class;
}

export function modelNamedBy(options: Governed | undefined, job: string): Class | undefined {
  const model = options?.as;
  if (model === undefined || (typeof model === 'function' && model.prototype && isModel(model)))
    return model && job !== 'diff' ? withoutPartial(model) : model;
  throw new SchemaError(`${job}: the option as takes a class that has fields`);
}
