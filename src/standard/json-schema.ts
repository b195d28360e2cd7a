import { SchemaError } from '../../decorators/schema-error.js';
import type { TypeSpec } from '../../decorators/type-spec.js';
import type { Options } from '../options.js';
import { resolveType } from '../schema/resolve-type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';
import { Definitions } from './definitions.js';
import { toOpenApi } from './openapi.js';
import { SchemaBuilder } from './schema-builder.js';

/** The options of {@link toJsonSchema}. */
export interface JsonSchemaOptions extends Pick<
  Options,
  'tag' | 'groups' | 'unknown' | 'trusted' | 'validate'
> {
  /** Describe what `decode` takes (`'input'`, the default) or what `encode` gives. */
  io?: 'input' | 'output';
}

/**
 * A type as JSON Schema, draft 2020-12, with the constraints that JSON Schema can express.
 *
 * @example
 * toJsonSchema(Order, { io: 'output' });
 */
export function toJsonSchema(type: TypeSpec, options?: JsonSchemaOptions): Record<string, unknown> {
  const view = DEFAULT_VIEW.adjust(options);
  return buildJsonSchema(type, view, options?.io ?? 'input', 'draft-2020-12');
}

/** A whole document, for one of Standard JSON Schema's targets. */
export function buildJsonSchema(
  spec: TypeSpec,
  view: View,
  io: 'input' | 'output',
  target: string,
): Bag {
  function build(
    section: '$defs' | 'definitions',
    tuples: 'items' | 'prefixItems',
    suffix = '',
  ): Bag {
    const definitions = new Definitions(suffix);
    const builder = new SchemaBuilder(view, io, definitions, tuples);
    return definitions.finish(builder.ofType(resolveType(spec, 'toJsonSchema')), section);
  }

  switch (target) {
    case 'draft-2020-12':
      return {
        $schema: 'https://json-schema.org/draft/2020-12/schema',
        ...build('$defs', 'prefixItems'),
      };
    case 'draft-07':
      return {
        $schema: 'http://json-schema.org/draft-07/schema#',
        ...build('definitions', 'items'),
      };
    case 'openapi-3.0':
      // The definitions of both directions end up among one document's components.
      return toOpenApi(build('definitions', 'prefixItems', io === 'input' ? 'Input' : 'Output'));
  }
  throw new SchemaError(
    `The JSON Schema target is 'draft-2020-12', 'draft-07' or 'openapi-3.0', not '${target}'`,
  );
}
