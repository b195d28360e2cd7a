import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { decode } from '../codec/decode.js';
import { limitOf } from '../errors/limits.js';
import { errorOf, type MappingError } from '../errors/mapping-error.js';
import { bindForm, bindQuery } from '../form/bind.js';
import type { Options } from '../options.js';
import { bodyKindOf, parseMediaType } from './media-type.js';
import { parseJson, parseMultipart, parseUrlencoded } from './parse-body.js';
import { readBody } from './read-body.js';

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
  const awaited = { ...options, async: true } as const;
  if (request.method === 'GET' || request.method === 'HEAD') {
    return bindQuery(type, new URL(request.url).search, awaited);
  }
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity') {
    throw errorOf('unsupported_media_type', 'expected a body with no Content-Encoding');
  }
  const mediaType = parseMediaType(request.headers.get('content-type'));
  const kind = bodyKindOf(mediaType);
  if (!kind && mediaType.essence !== '') throw unsupportedType();
  const body = await readBody(request, limitOf(options?.limits, 'bytes'));

  switch (kind) {
    case 'json':
      return decode(type, parseJson(body, mediaType), awaited);
    case 'urlencoded':
      return bindForm(type, parseUrlencoded(body, mediaType), awaited);
    case 'multipart': {
      const maxFields = limitOf(options?.limits, 'formFields');
      return bindForm(type, await parseMultipart(body, mediaType, maxFields), awaited);
    }
    default:
      if (body.length > 0) throw unsupportedType();
      // No body is not an emptied form, so nothing is unticked.
      return decode(type, {}, awaited);
  }
}

/** The error for a body that is neither JSON nor a form. */
export function unsupportedType(): MappingError {
  return errorOf(
    'unsupported_media_type',
    'expected a Content-Type of application/json, application/x-www-form-urlencoded or multipart/form-data',
  );
}
