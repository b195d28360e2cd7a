import type {
  FastifyReply,
  FastifyRequest,
  preHandlerAsyncHookHandler,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { Options } from '../../options.js';
import { bodyKindOf, parseMediaType } from '../../request/media-type.js';
import type { Payload } from '../../request/parse-body.js';
import { multipartForm } from '../http/fastify-multipart.js';
import { parsedPayload } from '../http/node-body.js';
import { bindParts, type Bound, type RequestTypes } from '../http/parts.js';
import { PROBLEM_TYPE, problemOf, type Problem } from '../http/problem.js';

export type { RequestTypes } from '../http/parts.js';

/**
 * A `preHandler` hook that replaces `request.body`, `request.query` and `request.params` by typed
 * instances, and answers bad input with RFC 9457 problem details.
 *
 * @example
 * app.post('/orders', { preHandler: bind({ body: Order }) }, (request) => encode(request.body));
 */
export function bind<Types extends RequestTypes>(
  types: Types,
  options?: Options,
): preHandlerAsyncHookHandler<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  {
    Body: Bound<Types, 'body', unknown>;
    Querystring: Bound<Types, 'query', unknown>;
    Params: Bound<Types, 'params', unknown>;
  }
> {
  return async (request, reply) => {
    const { url, params } = request;
    try {
      Object.assign(
        request,
        await bindParts(types, { url, params, body: () => payloadOf(request) }, options),
      );
      return undefined;
    } catch (error) {
      return send(problemOrThrow(error), reply);
    }
  };
}

/**
 * An error handler that answers a `MappingError` from a handler, and the errors of Fastify's body
 * parsers, with problem details. Other errors go on to the parent handler.
 *
 * @example
 * app.setErrorHandler(problemHandler);
 */
export function problemHandler(
  error: unknown,
  _request: FastifyRequest,
  reply: FastifyReply,
): void {
  send(problemOrThrow(error), reply);
}

async function payloadOf(request: FastifyRequest): Promise<Payload> {
  const isMultipart = bodyKindOf(parseMediaType(request.headers['content-type'])) === 'multipart';
  return parsedPayload(request, isMultipart ? await multipartForm(request) : request.body);
}

function problemOrThrow(error: unknown): Problem {
  const problem = problemOf(error);
  if (!problem) throw error;
  return problem;
}

function send(problem: Problem, reply: FastifyReply): FastifyReply {
  // As text, so that no response schema of the route can strip its members.
  return reply.code(problem.status).type(PROBLEM_TYPE).send(JSON.stringify(problem));
}
