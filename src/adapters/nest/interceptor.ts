import type { EventEmitter } from 'node:events';
import {
  BadRequestException,
  ClassSerializerInterceptor,
  type CallHandler,
  type ClassSerializerContextOptions,
  type ExecutionContext,
  type PlainLiteralObject,
} from '@nestjs/common';
import { catchError, type Observable } from 'rxjs';
import { instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import { encodeIn } from '../../codec/encode.js';
import { MappingError } from '../../errors/mapping-error.js';
import { DEFAULT_VIEW } from '../../schema/view.js';
import { isList, isObject, isPlain, isReserved, writeKey } from '../../support/objects.js';
import { formatPath } from '../../support/path-syntax.js';
import { noteRequest, type HttpRequest } from './form-requests.js';
import { strategyOf } from './transform-options.js';

const VIEWS = {
  exposeAll: DEFAULT_VIEW.with({ strategy: 'exposeAll' }),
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
    noteRequest(http.getRequest<HttpRequest>(), response.raw ?? response);
    const handle = (): Observable<unknown> => next.handle().pipe(catchError(rethrowAsBadRequest));
    return super.intercept(context, { handle });
  }

  /** Encodes one returned value. */
  override transformToPlain(
    value: unknown,
    options: ClassSerializerContextOptions,
  ): PlainLiteralObject {
    if (!isObject(value) || value instanceof Uint8Array) return value as PlainLiteralObject;
    const { groups, excludePrefixes } = options;
    const type = options.type as Class | undefined;
    const source =
      type && !(value instanceof type) && !isList(value) ? asInstance(value, type) : value;
    const view = VIEWS[strategyOf(options, 'FieldtagInterceptor')!];
    const plain = encodeIn(view, source, groups && { groups });
    if (excludePrefixes?.length) dropPrefixed(plain, excludePrefixes);
    return plain as PlainLiteralObject;
  }
}

function rethrowAsBadRequest(error: unknown): never {
  if (!(error instanceof MappingError)) throw error;
  const messages = error.issues.map(({ path, message, constraint }) => {
    const place = formatPath(constraint === undefined ? path : path.slice(0, -1));
    return place === '' ? message : `${place}${constraint === undefined ? ': ' : '.'}${message}`;
  });
  throw new BadRequestException(messages, { cause: error, description: 'Bad Request' });
}

/** A row as an instance, so that the class's getters and defaults apply to it. */
function asInstance(row: object, type: Class): object {
  const instance = instantiate(type);
  for (const [key, value] of Object.entries(row)) {
    if (!isReserved(instance, key)) writeKey(instance, key, value);
  }
  return instance;
}

function dropPrefixed(data: unknown, prefixes: readonly string[]): void {
  if (isList(data)) for (const item of data) dropPrefixed(item, prefixes);
  if (!isPlain(data)) return;
  for (const key of Object.keys(data)) {
    if (prefixes.some((prefix) => key.startsWith(prefix))) delete data[key];
    else dropPrefixed(data[key], prefixes);
  }
}
