import { subscribe } from 'node:diagnostics_channel';
import type { EventEmitter } from 'node:events';
import { lazy } from '../../support/lazy.js';
import { isObject, readKey } from '../../support/objects.js';
import { hasBody, isForm, type WithHeaders } from '../http/headers.js';
import type { MulterRequest } from '../http/multer.js';

// Nest gives a pipe the body alone, yet `"5"` is a number in a form and a mistake in JSON.
// So the requests in flight that are not JSON are kept here, and a body is recognized by its identity.

/** An Express or a Fastify request. */
export type HttpRequest = MulterRequest & WithHeaders;

// A request whose client has left still reaches the pipe, but its response never finishes.
// It is held weakly, so that it stays for exactly as long as Nest works on it.
const inFlight = new Set<WeakRef<HttpRequest>>();
const abandoned = new FinalizationRegistry<WeakRef<HttpRequest>>((held) => inFlight.delete(held));
const noted = new WeakSet<HttpRequest>();

/** Keeps a request for as long as it lasts, if it holds a form or any other body but JSON. */
export function noteRequest(request: HttpRequest, response: EventEmitter): void {
  const isJson = request.headers['content-type']?.startsWith('application/json');
  if (isJson || !(hasBody(request) || isForm(request)) || noted.has(request)) return;
  const held = new WeakRef(request);
  noted.add(request);
  inFlight.add(held);
  abandoned.register(request, held);
  response.once('finish', () => inFlight.delete(held));
}

/** Has Node.js and Fastify announce each request, so that the pipe works with no interceptor beside it. */
export const watchRequests = lazy(() => {
  subscribe('http.server.request.start', (message) => {
    const { request, response } = message as { request: HttpRequest; response: EventEmitter };
    noteRequest(request, response);
  });
  subscribe('tracing:fastify.request.handler:start', (message) => {
    const { request, reply } = message as { request: HttpRequest; reply: { raw: EventEmitter } };
    noteRequest(request, reply.raw);
  });
  return true;
});

/** The request that `value` came from, if it is such a body or the member `key` of one. */
export function requestOf(value: object, key: string | undefined): HttpRequest | undefined {
  for (const held of inFlight) {
    const request = held.deref();
    if (!request || !isObject(request.body)) continue;
    if ((key === undefined ? request.body : readKey(request.body, key)) === value) return request;
  }
  return undefined;
}
