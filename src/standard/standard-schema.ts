import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { DataOf } from '../../decorators/derive.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { decodeStep } from '../codec/decode.js';
import { encodeIn, type Encoded } from '../codec/encode.js';
import { attempt, type Attempt } from '../errors/attempt.js';
import { runEagerly } from '../errors/run.js';
import type { Options } from '../options.js';
import { bindFrom, VIEWS } from '../request/bind-from.js';
import { resolveType } from '../schema/resolve-type.js';
import { isPromise } from '../support/objects.js';
import { asSubmitted, VALUES_VIEW } from './form-values.js';
import { buildJsonSchema } from './json-schema.js';

/** The options of {@link standardSchema}. */
export interface StandardSchemaOptions extends Options {
  /** Bind a form or a query, or read the values that a form library holds, instead of decoding. */
  from?: 'form' | 'query' | 'values';
  /** `'output'` encodes, for a serializer. Default `'input'`. */
  io?: 'input' | 'output';
}

type Standard<Input, Output> = StandardSchemaV1<Input, Output> &
  StandardJSONSchemaV1<Input, Output>;

/** What a form library holds, or a handler returns, for a `T`. */
type Values<T> = T extends readonly (infer Item)[] ? Values<Item>[] : DataOf<T>;

/**
 * A type as a Standard Schema, with Standard JSON Schema, for Hono, tRPC, form libraries and the
 * like. Validating returns a promise when an async constraint runs, or always under `async: true`.
 *
 * @example
 * app.get('/orders', sValidator('query', standardSchema(Filter, { from: 'query' })), list);
 * useForm({ resolver: standardSchemaResolver(standardSchema(Signup, { from: 'values' })) });
 */
export function standardSchema<S extends TypeSpec>(
  type: S,
  options: StandardSchemaOptions & { io: 'output' },
): Standard<Values<Infer<S>>, Encoded<Infer<S>>>;
export function standardSchema<S extends TypeSpec>(
  type: S,
  options: StandardSchemaOptions & { from: 'values' },
): Standard<Values<Infer<S>>, Infer<S>>;
export function standardSchema<S extends TypeSpec>(
  type: S,
  options?: StandardSchemaOptions,
): Standard<unknown, Infer<S>>;
export function standardSchema(
  type: TypeSpec,
  options: StandardSchemaOptions = {},
): Standard<unknown, unknown> {
  type Result = StandardSchemaV1.Result<unknown>;
  const { from = 'json', io = 'input' } = options;
  if (io === 'output' && from !== 'json') {
    throw new SchemaError(
      `standardSchema: from says how input is read, so it cannot stand with io: 'output'`,
    );
  }
  const view = from === 'values' ? VALUES_VIEW : VIEWS[from];

  function map(value: unknown): unknown {
    if (io === 'output') return encodeIn(view, value, options, resolveType(type, 'standardSchema'));
    if (from !== 'values') return bindFrom(from, type, value, options);
    return runEagerly(decodeStep(view, type, options), asSubmitted(value, options), options);
  }

  const toResult = ({ data, error }: Attempt<unknown>): Result =>
    error ? { issues: error.issues } : { value: data };

  function validate(value: unknown): Result | Promise<Result> {
    const outcome = attempt(() => map(value)) as Attempt<unknown> | Promise<Attempt<unknown>>;
    if (isPromise(outcome)) return outcome.then(toResult);
    return options.async ? Promise.resolve(toResult(outcome)) : toResult(outcome);
  }

  const describe =
    (direction: 'input' | 'output') =>
    ({ target }: StandardJSONSchemaV1.Options): Record<string, unknown> =>
      buildJsonSchema(type, view.adjust(options), direction, target);

  // What a serializer takes is an instance, whose hidden fields must not be published.
  const jsonSchema = { input: describe(io), output: describe('output') };
  return { '~standard': { version: 1, vendor: 'fieldtag', validate, jsonSchema } };
}
