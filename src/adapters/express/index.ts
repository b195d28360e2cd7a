import type { ErrorRequestHandler, Request, RequestHandler, Response } from 'express';
import type { MessageOptions } from '../../../decorators/message.js';
import type { Options } from '../../options.js';
import type { Payload } from '../../request/parse-body.js';
import { withUploads, type MulterRequest } from '../http/multer.js';
import { parsedPayload, readNodeBody } from '../http/node-body.js';
import { assertRequestTypes, bindParts, type Bound, type RequestTypes } from '../http/parts.js';
import { PROBLEM_TYPE, problemHandlerOf, problemOf, type ProblemHandler } from '../http/problem.js';

export type { RequestTypes } from '../http/parts.js';

/**
 * Middleware that replaces `req.body`, `req.query` and `req.params` by typed instances, and answers
 * bad input with RFC 9457 problem details. With no body parser before it, it reads the body itself.
 *
 * @example
 * app.post('/orders', bind({ body: Order }), (req, res) => res.json(encode(req.body)));
 */
export function bind<Types extends RequestTypes>(
  types: Types,
  options?: Options,
): RequestHandler<
  Bound<Types, 'params', Request['params']>,
  unknown,
  Bound<Types, 'body', unknown>,
  Bound<Types, 'query', Request['query']>
> {
  assertRequestTypes(types);
  return (typed, response, next) => {
    const request = typed as Request;
    const { url, params } = request;
    bindParts(types, { url, params, body: () => payloadOf(request, options) }, options)
      .then(
        (bound) => {
          replaceParts(request, bound);
          next();
        },
        (error: unknown) => {
          if (!answer(error, response as Response, options)) next(error);
        },
      )
      // A throw while answering would otherwise be an unhandled rejection, which ends the process.
      .catch(next);
  };
}

/**
 * Error middleware, to be added after the routes. It answers a `MappingError` from a handler, and
 * the errors of `express.json`, `express.urlencoded` and multer, with problem details.
 *
 * @example
 * app.use(problemHandler);
 * app.use(problemHandler.with({ message: german }));
 */
export const problemHandler: ProblemHandler<ErrorRequestHandler> = problemHandlerOf(
  (options): ErrorRequestHandler =>
    (error, _request, response, next) => {
      if (!answer(error, response, options)) next(error);
    },
);

/** Express 5 makes `query` a getter, which plain assignment cannot replace. */
function replaceParts(request: Request, bound: object): void {
  for (const [part, value] of Object.entries(bound) as [string, unknown][]) {
    Object.defineProperty(request, part, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  }
}

async function payloadOf(request: Request, options: Options | undefined): Promise<Payload> {
  // Express 4 sets an empty `body` even where no parser ran, so the stream is asked too.
  const isRead = request.readableDidRead || request.readableEnded;
  if (!isRead || request.body === undefined) return readNodeBody(request, options?.limits);
  return parsedPayload(request, await withUploads(request as MulterRequest));
}

function answer(error: unknown, response: Response, options?: MessageOptions): boolean {
  const problem = response.headersSent
    ? undefined
    : problemOf(error, response.req, options?.message);
  if (problem) response.status(problem.status).type(PROBLEM_TYPE).json(problem);
  return problem !== undefined;
}
