import type { EventEmitter } from 'node:events';
import { ServerResponse } from 'node:http';
import {
  ClassSerializerInterceptor,
  type CallHandler,
  type ClassSerializerContextOptions,
  type ExecutionContext,
  type PlainLiteralObject,
} from '@nestjs/common';
import { catchError, type Observable } from 'rxjs';
import type { Class } from '../../../decorators/type-spec.js';
import { encodeIn } from '../../codec/encode.js';
import { MappingError } from '../../errors/mapping-error.js';
import { DEFAULT_VIEW } from '../../schema/view.js';
import { isList, isObject, isPlain } from '../../support/objects.js';
import { asInstance } from './as-instance.js';
import { noteRequest, type HttpRequest } from './form-requests.js';
import { toHttpException } from './http-exception.js';
import { strategyOf } from './transform-options.js';
import { markUnparsed } from './unparsed-bodies.js';

const VIEWS = {
  exposeAll: DEFAULT_VIEW.with({ strategy: 'exposeAll' }),
  excludeExtraneous: DEFAULT_VIEW.with({ strategy: 'excludeExtraneous' }),
  excludeAll: DEFAULT_VIEW.with({ strategy: 'excludeAll' }),
};

/**
 * Takes the place of `ClassSerializerInterceptor`, and reads the same `@SerializeOptions`. It also
 * answers 400 for a `MappingError` from a handler, such as a refused `patch`.
 *
 * @example
 * app.useGlobalInterceptors(new FieldtagInterceptor(app.get(Reflector)));
 */
export class FieldtagInterceptor extends ClassSerializerInterceptor {
  /** Runs the handler, and encodes what it returns. */
  override intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): ReturnType<ClassSerializerInterceptor['intercept']> {
    if (context.getType() !== 'http') return super.intercept(context, next);
    const http = context.switchToHttp();
    const response = http.getResponse<EventEmitter & { raw?: EventEmitter }>();
    const request = http.getRequest<HttpRequest>();
    noteRequest(request, response.raw ?? response);
    markUnparsed(request);
    const handle = (): Observable<unknown> => next.handle().pipe(catchError(rethrowForNest));
    return super.intercept(context, { handle });
  }

  /** Encodes one returned value. */
  override transformToPlain(
    value: unknown,
    options: ClassSerializerContextOptions,
  ): PlainLiteralObject {
    // A handler on `@Res()` often ends in `return res.json(…)`, which returns the response.
    const isData =
      isObject(value) && !(value instanceof Uint8Array || value instanceof ServerResponse);
    if (!isData) return value as PlainLiteralObject;
    const { groups, excludePrefixes } = options;
    const type = options.type as Class | undefined;
    if (isList(value)) return value.map((item) => this.transformToPlain(item, options));
    const source = type ? asInstance(value, type, options) : value;
    const view = VIEWS[strategyOf(options, 'FieldtagInterceptor')!];
    const plain = encodeIn(view, source, groups && { groups });
    if (excludePrefixes?.length) dropPrefixed(plain, excludePrefixes);
    // Nest would send a date's text as HTML, where it sends the date itself as JSON.
    return (typeof plain === 'string' ? value : plain) as PlainLiteralObject;
  }
}

function rethrowForNest(error: unknown): never {
  throw error instanceof MappingError ? toHttpException(error) : error;
}

function dropPrefixed(data: unknown, prefixes: readonly string[]): void {
  if (isList(data)) for (const item of data) dropPrefixed(item, prefixes);
  if (!isPlain(data)) return;
  for (const key of Object.keys(data)) {
    if (prefixes.some((prefix) => key.startsWith(prefix))) delete data[key];
    else dropPrefixed(data[key], prefixes);
  }
}
