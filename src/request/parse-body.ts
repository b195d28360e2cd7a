import type { Limits } from '../errors/issue.js';
import { limitOf } from '../errors/limits.js';
import { errorOf, type MappingError } from '../errors/mapping-error.js';
import type { Origin } from './bind-from.js';
import { parseMultipart, parseUrlencoded } from './form-body.js';
import { parseJson } from './json-body.js';
import { bodyKindOf, parseMediaType } from './media-type.js';
import { readBody, type BodySource } from './read-body.js';

/** A request's input, and how it is to be read. */
export interface Payload {
  readonly from: Origin;
  readonly input: unknown;
}

/** Reads and parses a body by its content type and charset. */
export async function parseBody(request: BodySource, limits: Limits | undefined): Promise<Payload> {
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity') {
    throw errorOf('unsupported_media_type', 'expected a body with no Content-Encoding');
  }
  const mediaType = parseMediaType(request.headers.get('content-type'));
  const kind = bodyKindOf(mediaType);
  if (!kind && mediaType.essence !== '') throw unsupportedType();
  const body = await readBody(request, limitOf(limits, 'bytes'));
  const maxFields = limitOf(limits, 'formFields');

  switch (kind) {
    case 'json':
      return { from: 'json', input: parseJson(body, mediaType, limitOf(limits, 'depth')) };
    case 'urlencoded':
      return { from: 'form', input: parseUrlencoded(body, mediaType, maxFields) };
    case 'multipart':
      return {
        from: 'form',
        input: await parseMultipart(body, mediaType, maxFields),
      };
    default:
      if (body.length > 0) throw unsupportedType();
      // No body is not an emptied form, so nothing is unticked.
      return { from: 'json', input: {} };
  }
}

/** The error for a body that is neither JSON nor a form. */
export function unsupportedType(): MappingError {
  return errorOf(
    'unsupported_media_type',
    'expected a Content-Type of application/json, application/x-www-form-urlencoded or multipart/form-data',
  );
}
