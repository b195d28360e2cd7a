import { SchemaError } from '../../decorators/schema-error.js';
import { limitIssue } from '../errors/limits.js';
import { errorOf, MappingError } from '../errors/mapping-error.js';

/** The part of a Fetch `Request` that holds its body. */
export type BodySource = Pick<Request, 'headers' | 'bodyUsed'> & {
  readonly body: ReadableStream<Uint8Array> | null;
};

/** Reads a request's body, and stops at the first byte past the limit. */
export async function readBody(
  request: BodySource,
  maxBytes: number,
): Promise<Uint8Array<ArrayBuffer>> {
  if (request.bodyUsed) throw new SchemaError('The body of this request has already been read');
  const tooLarge = (): MappingError => new MappingError([limitIssue('bytes', maxBytes)]);
  if (Number(request.headers.get('content-length')) > maxBytes) throw tooLarge();

  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = request.body?.getReader();
  for (let chunk = await next(reader); chunk; chunk = await next(reader)) {
    size += chunk.length;
    if (size > maxBytes) {
      // Cancelling would close the connection in some servers, before the answer can be sent.
      reader!.releaseLock();
      throw tooLarge();
    }
    chunks.push(chunk);
  }

  const body = new Uint8Array(size);
  chunks.reduce((offset, chunk) => (body.set(chunk, offset), offset + chunk.length), 0);
  return body;
}

async function next(
  reader: ReadableStreamDefaultReader<Uint8Array> | undefined,
): Promise<Uint8Array | undefined> {
  try {
    return (await reader?.read())?.value;
  } catch {
    throw errorOf('syntax', 'expected a whole body, but it was cut off');
  }
}
