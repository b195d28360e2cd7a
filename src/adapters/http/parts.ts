import type { Infer, TypeSpec } from '../../../decorators/type-spec.js';
import type { Issue } from '../../errors/issue.js';
import { MappingError } from '../../errors/mapping-error.js';
import type { Options } from '../../options.js';
import { bindFrom } from '../../request/bind-from.js';
import type { Payload } from '../../request/parse-body.js';
import { assertKnownOptions } from '../../support/known-options.js';

/** The type of each part of a request that is to be bound. */
export interface RequestTypes {
  /** JSON, urlencoded or multipart, by the request's content type. */
  body?: TypeSpec;
  /** The query string. */
  query?: TypeSpec;
  /** The route's parameters. */
  params?: TypeSpec;
}

const PARTS = ['params', 'query', 'body'] as const;

/** Refuses, as the route is set up, what would otherwise bind nothing. */
export function assertRequestTypes(types: RequestTypes): void {
  assertKnownOptions(types, PARTS, 'bind');
}

/** The bound type of one part, or the framework's own where no type was given. */
export type Bound<Types, Part extends keyof RequestTypes, Otherwise> =
  Types extends Record<Part, infer Spec> ? Infer<Spec> : Otherwise;

/** Binds the parts of a request. One error holds the issues of all of them. */
export async function bindParts(
  types: RequestTypes,
  request: { url: string | undefined; params: unknown; body: () => Promise<Payload> },
  options: Options | undefined,
): Promise<Partial<Record<keyof RequestTypes, unknown>>> {
  const payloads = {
    params: () => ({ from: 'query', input: request.params }) as const,
    // The framework's own parser may drop keys past its limit, or read `stock[7]` as a list.
    query: () => ({ from: 'query', input: queryOf(request.url ?? '') }) as const,
    body: request.body,
  };
  const bound: Partial<Record<keyof RequestTypes, unknown>> = {};
  const issues: Issue[] = [];
  for (const part of PARTS) {
    const type = types[part];
    if (!type) continue;
    try {
      const { from, input } = await payloads[part]();
      bound[part] = await bindFrom(from, type, input, options);
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      for (const issue of error.issues) issues.push(issue);
    }
  }
  if (issues.length > 0) throw new MappingError(issues);
  return bound;
}

function queryOf(url: string): string {
  const at = url.indexOf('?');
  return at < 0 ? '' : url.slice(at);
}
