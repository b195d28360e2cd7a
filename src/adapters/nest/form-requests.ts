import { subscribe } from 'node:diagnostics_channel';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { bodyKindOf, parseMediaType } from '../../request/media-type.js';
import { lazy } from '../../support/lazy.js';
import { isObject } from '../../support/objects.js';
import type { MulterRequest } from '../http/multer.js';

// Nest gives a pipe the body alone, yet `"5"` is a number in a form and a mistake in JSON.
// So the form requests in flight are kept here, and a body is recognized by its identity.

/** An Express or a Fastify request. */
export type HttpRequest = MulterRequest & Pick<IncomingMessage, 'headers'>;

const inFlight = new Set<HttpRequest>();

/** Keeps a request for as long as it lasts, if it holds a form. */
export function noteRequest(request: HttpRequest, response: EventEmitter): void {
  const contentType = request.headers['content-type'];
  if (contentType === undefined || contentType === 'application/json' || inFlight.has(request))
    return;
  const kind = bodyKindOf(parseMediaType(contentType));
  if (kind !== 'urlencoded' && kind !== 'multipart') return;
  inFlight.add(request);
  response.once('close', () => inFlight.delete(request));
}

/** Has Node.js announce each request, so that the pipe works with no interceptor beside it. */
export const watchRequests = lazy(() => {
  subscribe('http.server.request.start', (message) => {
    const { request, response } = message as { request: IncomingMessage; response: EventEmitter };
    noteRequest(request, response);
  });
  return true;
});

/** The request that this body came from, if it was a form. */
export function formRequestOf(body: unknown): MulterRequest | undefined {
  if (!isObject(body)) return undefined;
  for (const request of inFlight) if (request.body === body) return request;
  // Fastify's form parser makes objects that inherit nothing, which JSON never does.
  const isBare = !('hasOwnProperty' in body);
  return isBare ? { body } : undefined;
}
