import type { EventEmitter } from 'node:events';
import type { CallHandler, ExecutionContext } from '@nestjs/common';
import { catchError } from 'rxjs';
import { MappingError } from '../../errors/mapping-error.js';
import { FOR_GRAPHQL, type ResponseOptions } from './encode-response.js';
import { noteRequest, type HttpRequest } from './form-requests.js';
import { isGraphql, noteArguments } from './graphql.js';
import { toHttpException } from './http-exception.js';
import { markUnparsed } from './unparsed-bodies.js';

// What both interceptors do around a handler, besides writing its result.

/** Tells the pipes what they cannot see for themselves. */
export function informPipes(context: ExecutionContext): void {
  if (isGraphql(context)) noteArguments(context);
  if (context.getType() !== 'http') return;
  const http = context.switchToHttp();
  const response = http.getResponse<EventEmitter & { raw?: EventEmitter }>();
  const request = http.getRequest<HttpRequest>();
  noteRequest(request, response.raw ?? response);
  markUnparsed(request);
}

/** The handler, with a `MappingError` of its own, such as a refused `patch`, as the client's fault. */
export function refusingBadInput(context: ExecutionContext, next: CallHandler): CallHandler {
  if (context.getType() !== 'http' && !isGraphql(context)) return next;
  const rethrow = (error: unknown): never => {
    throw error instanceof MappingError ? toHttpException(error) : error;
  };
  return { handle: () => next.handle().pipe(catchError(rethrow)) };
}

/** A handler's `@SerializeOptions`, marked if it is a resolver. */
export function optionsIn(
  context: ExecutionContext,
  options: ResponseOptions | undefined,
): ResponseOptions | undefined {
  return isGraphql(context) ? { ...options, [FOR_GRAPHQL]: true } : options;
}
