import { isObject } from '../../support/objects.js';
import { hasBody } from '../http/headers.js';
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
