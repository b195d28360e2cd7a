import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { attempt, type Attempt } from '../errors/attempt.js';
import type { Options } from '../options.js';
import { bindFrom, VIEWS } from '../request/bind-from.js';
import { buildJsonSchema } from './json-schema.js';

/** The options of {@link standardSchema}. */
export interface StandardSchemaOptions extends Options {
  /** Bind a form or a query instead of decoding. */
  from?: 'form' | 'query';
}

/**
 * A type as a Standard Schema, with Standard JSON Schema, for Hono, tRPC and the like.
 * Validating returns a promise when an async constraint runs, or always under `async: true`.
 *
 * @example
 * app.get('/orders', sValidator('query', standardSchema(Filter, { from: 'query' })), list);
 */
export function standardSchema<S extends TypeSpec>(
  type: S,
  options: StandardSchemaOptions = {},
): StandardSchemaV1<unknown, Infer<S>> & StandardJSONSchemaV1<unknown, Infer<S>> {
  type Result = StandardSchemaV1.Result<Infer<S>>;
  const from = options.from ?? 'json';
  const toResult = ({ data, error }: Attempt<unknown>): Result =>
    error ? { issues: error.issues } : { value: data as Infer<S> };

  function validate(input: unknown): Result | Promise<Result> {
    const outcome = attempt(() => bindFrom(from, type, input, options)) as
      Attempt<unknown> | Promise<Attempt<unknown>>;
    if (outcome instanceof Promise) return outcome.then(toResult);
    return options.async ? Promise.resolve(toResult(outcome)) : toResult(outcome);
  }

  const converter =
    (io: 'input' | 'output') =>
    ({ target }: StandardJSONSchemaV1.Options): Record<string, unknown> => {
      if (target !== 'draft-2020-12' && target !== 'draft-07') {
        throw new SchemaError(
          `The JSON Schema target is 'draft-2020-12' or 'draft-07', not '${target}'`,
        );
      }
      return buildJsonSchema(type, VIEWS[from].adjust(options), io, target === 'draft-07');
    };

  const jsonSchema = { input: converter('input'), output: converter('output') };
  return { '~standard': { version: 1, vendor: 'fieldtag', validate, jsonSchema } };
}
