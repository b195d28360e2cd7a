import type {
  FastifyReply,
  FastifyRequest,
  preHandlerAsyncHookHandler,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { MessageOptions } from '../../../decorators/message.js';
import type { Options } from '../../options.js';
import type { Payload } from '../../request/parse-body.js';
import { attachedForm, streamedForm, type MultipartRequest } from '../http/fastify-multipart.js';
import { bodyKind } from '../http/headers.js';
import { parsedPayload } from '../http/node-body.js';
import { assertRequestTypes, bindParts, type Bound, type RequestTypes } from '../http/parts.js';
import { PROBLEM_TYPE, problemHandlerOf, problemOf, type ProblemHandler } from '../http/problem.js';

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
  assertRequestTypes(types);
  return async (request, reply) => {
    const { url, params } = request;
    try {
      Object.assign(
        request,
        await bindParts(types, { url, params, body: () => payloadOf(request, options) }, options),
      );
      return undefined;
    } catch (error) {
      return answer(error, reply, options);
    }
  };
}

type ErrorHandler = (error: unknown, request: FastifyRequest, reply: FastifyReply) => void;

/**
 * An error handler that answers a `MappingError` from a handler, and the errors of Fastify's body
 * parsers, with problem details. Other errors go on to the parent handler.
 *
 * @example
 * app.setErrorHandler(problemHandler);
 * app.setErrorHandler(problemHandler.with({ message: german }));
 */
export const problemHandler: ProblemHandler<ErrorHandler> = problemHandlerOf(
  (options): ErrorHandler =>
    (error, _request, reply) => {
      answer(error, reply, options);
    },
);

async function payloadOf(request: FastifyRequest, options: Options | undefined): Promise<Payload> {
  const { body } = request;
  if (bodyKind(request) !== 'multipart') return parsedPayload(request, body);
  // The plugin's own types, where they are loaded, differ in their buffers.
  const streamed = request as MultipartRequest;
  const form = body ? attachedForm(body) : streamedForm(streamed, options?.limits);
  return parsedPayload(request, await form);
}

function answer(error: unknown, reply: FastifyReply, options?: MessageOptions): FastifyReply {
  const problem = problemOf(error, reply.request, options?.message);
  if (!problem) throw error;
  // As text, so that no response schema of the route can strip its members.
  return reply.code(problem.status).type(PROBLEM_TYPE).send(JSON.stringify(problem));
}
