import { SchemaError } from '../../decorators/schema-error.js';
import * as say from '../errors/english.js';
import { errorOf } from '../errors/mapping-error.js';

/** The part of a Fetch `Request` that holds its body. */
export type BodySource = Pick<Request, 'headers' | 'bodyUsed'> & {
  readonly body: ReadableStream<Uint8Array> | null;
};

/** A request's body as it arrives. It stops at the first byte past the limit. */
export async function* chunksOf(request: BodySource, maxBytes: number): AsyncGenerator<Uint8Array> {
  if (request.bodyUsed) throw new SchemaError('The body of this request has already been read');
  if (Number(request.headers.get('content-length')) > maxBytes)
    throw errorOf(say.manyBytes(maxBytes));
  const reader = request.body?.getReader();
  if (!reader) return;
  try {
    let size = 0;
    for (let chunk = await next(reader); chunk; chunk = await next(reader)) {
      size += chunk.length;
      if (size > maxBytes) throw errorOf(say.manyBytes(maxBytes));
      if (chunk.length > 0) yield chunk;
    }
  } finally {
    // Cancelling would close the connection in some servers, before the answer can be sent.
    reader.releaseLock();
  }
}

/** A request's whole body, within the limit. */
export async function readBody(request: BodySource, maxBytes: number): Promise<Uint8Array> {
  const body = new ByteBuffer();
  for await (const chunk of chunksOf(request, maxBytes)) body.append(chunk);
  return body.bytes;
}

/** Gathers chunks by copying them, as an object for each would let tiny ones fill the heap. */
export class ByteBuffer {
  private store = new Uint8Array(0);
  private size = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.store.subarray(0, this.size);
  }

  append(chunk: Uint8Array): void {
    const size = this.size + chunk.length;
    if (size > this.store.length) {
      const store = new Uint8Array(Math.max(size, this.size * 2));
      store.set(this.bytes);
      this.store = store;
    }
    this.store.set(chunk, this.size);
    this.size = size;
  }
}

async function next(
  reader: ReadableStreamDefaultReader<Uint8Array>,
): Promise<Uint8Array | undefined> {
  try {
    return (await reader.read()).value;
  } catch {
    throw errorOf(say.cutOffBody);
  }
}
