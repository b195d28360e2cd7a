import { isEmpty, isObject } from '../../support/objects.js';
import { bodyKind, hasBody } from '../http/headers.js';
import type { HttpRequest } from './form-requests.js';

// A body that no parser took reaches a pipe as `undefined`, just as no body does, and would pass
// for an empty patch. So it gets an empty stand-in, which a later parser is free to replace.

const standIns = new WeakSet<object>();

/** Gives a request a stand-in for a body that was sent but not parsed. */
export function markUnparsed(request: HttpRequest): void {
  if (request.body === undefined && hasBody(request)) standIns.add((request.body = {}));
}

/** Whether an argument is such a stand-in. */
export function isUnparsed(value: unknown): boolean {
  return isObject(value) && standIns.has(value);
}

/** Express 4, and so Nest 10, leaves `{}` for a body that it has not read. */
export function isLeftUnread(request: HttpRequest): boolean {
  const { readableDidRead } = request as { readableDidRead?: boolean };
  const isParsedByDefault = bodyKind(request) === 'urlencoded';
  return (
    readableDidRead === false && !isParsedByDefault && hasBody(request) && isEmpty(request.body)
  );
}
