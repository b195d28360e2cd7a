import * as say from '../errors/english.js';
import type { Limits } from '../errors/issue.js';
import { limitOf } from '../errors/limits.js';
import type { MappingError } from '../errors/mapping-error.js';
import { errorOf } from '../errors/mapping-error.js';
import type { Origin } from './bind-from.js';
import { parseUrlencoded } from './form-body.js';
import { parseJson } from './json-body.js';
import { bodyKindOf, parseMediaType } from './media-type.js';
import { parseMultipart } from './multipart.js';
import { chunksOf, readBody, type BodySource } from './read-body.js';

/** A request's input, and how it is to be read. */
export interface Payload {
  readonly from: Origin;
  readonly input: unknown;
}

/** Reads and parses a body by its content type and charset. */
export async function parseBody(request: BodySource, limits: Limits | undefined): Promise<Payload> {
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity') throw errorOf(say.compressedBody);
  const mediaType = parseMediaType(request.headers.get('content-type'));
  const charset = mediaType.parameters.get('charset');
  const maxBytes = limitOf(limits, 'bytes');
  const maxFields = limitOf(limits, 'formFields');

  switch (bodyKindOf(mediaType)) {
    case 'json': {
      const body = await readBody(request, maxBytes);
      return { from: 'json', input: body.length > 0 ? parseJson(body, charset, limits) : {} };
    }
    case 'urlencoded': {
      const body = await readBody(request, maxBytes);
      return { from: 'form', input: parseUrlencoded(body, charset, maxFields) };
    }
    case 'multipart': {
      const chunks = chunksOf(request, maxBytes);
      return { from: 'form', input: await parseMultipart(chunks, mediaType, maxFields) };
    }
    case undefined:
      if (await hasContent(request)) throw unsupportedType();
      // Read as JSON, since as a form it would set each missing `Boolean` to false.
      return { from: 'json', input: {} };
  }
}

/** The error for a body that is neither JSON nor a form. */
export function unsupportedType(): MappingError {
  return errorOf(say.contentType);
}

async function hasContent(request: BodySource): Promise<boolean> {
  if (Number(request.headers.get('content-length')) > 0) return true;
  const chunks = chunksOf(request, Infinity);
  const { done } = await chunks.next();
  await chunks.return(undefined);
  return !done;
}
