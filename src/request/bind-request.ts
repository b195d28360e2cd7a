import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { reworded } from '../errors/reword.js';
import type { Options } from '../options.js';
import { bindFrom } from './bind-from.js';
import { parseBody } from './parse-body.js';

/**
 * Binds a Fetch `Request`: its query for GET and HEAD, else its JSON, urlencoded or multipart body.
 * It stops reading at `limits.bytes`, and awaits async constraints.
 *
 * @throws {MappingError} for bad input, a malformed or oversized body, or another content type.
 * @example
 * app.post('/orders', async (c) => c.json(encode(await bindRequest(Order, c.req.raw))));
 */
export async function bindRequest<S extends TypeSpec>(
  type: S,
  request: Request,
  options?: Options,
): Promise<Infer<S>> {
  const isQuery = request.method === 'GET' || request.method === 'HEAD';
  const { from, input } = isQuery
    ? { from: 'query' as const, input: new URL(request.url).search }
    : await parseBody(request, options?.limits).catch((error: unknown) => {
        throw reworded(error, options?.message);
      });
  return bindFrom(from, type, input, options) as Infer<S>;
}
