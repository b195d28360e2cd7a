import type { IncomingMessage } from 'node:http';
import * as say from '../../errors/english.js';
import type { Limits } from '../../errors/issue.js';
import { errorOf } from '../../errors/mapping-error.js';
import { parseBody, type Payload } from '../../request/parse-body.js';
import { isBag, isList } from '../../support/objects.js';
import { bodyKind, hasBody, isForm, type WithHeaders } from './headers.js';

/** Reads the body of a request that no parser has touched. */
export function readNodeBody(
  request: IncomingMessage,
  limits: Limits | undefined,
): Promise<Payload> {
  const headers = new Headers();
  for (const name of ['content-type', 'content-length', 'content-encoding']) {
    const value = request.headers[name];
    if (typeof value === 'string') headers.set(name, value);
  }
  const chunks = request.iterator({ destroyOnReturn: false }) as AsyncIterator<
    Uint8Array,
    undefined
  >;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { value } = await chunks.next();
    if (value) controller.enqueue(value);
    else controller.close();
  };
  const body = new ReadableStream({ pull }, { highWaterMark: 0 });
  return parseBody({ headers, body, bodyUsed: request.readableDidRead }, limits).catch(
    async (error: unknown) => {
      // What is left is thrown away unread, so that the answer reaches a client that is still sending.
      await chunks.return?.();
      request.resume();
      throw error;
    },
  );
}

/** What a body parser made of a request, as the kind of input that its content type says it is. */
export function parsedPayload(request: WithHeaders, input: unknown): Payload {
  const kind = bodyKind(request);
  // The application may have a parser for a format of its own.
  const isOwnFormat = isBag(input) || isList(input);
  const from = isForm(request) ? 'form' : 'json';
  if (input !== undefined && (kind || isOwnFormat)) return { from, input };
  if (hasBody(request)) throw errorOf(say.contentType);
  return { from, input: {} };
}
