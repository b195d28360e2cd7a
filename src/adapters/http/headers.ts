import type { IncomingMessage } from 'node:http';
import { bodyKindOf, parseMediaType } from '../../request/media-type.js';

/** A request of Node.js, Express or Fastify. */
export type WithHeaders = Pick<IncomingMessage, 'headers'>;

/** Whether a request announces a body. */
export function hasBody({ headers }: WithHeaders): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/** Which of the supported bodies a request announces. */
export function bodyKind({ headers }: WithHeaders): ReturnType<typeof bodyKindOf> {
  const contentType = headers['content-type'];
  // Under Nest this is asked of every request, so the usual answers skip the parsing.
  if (contentType === undefined) return undefined;
  return contentType === 'application/json' ? 'json' : bodyKindOf(parseMediaType(contentType));
}

/** Whether a request announces an urlencoded or a multipart body. */
export function isForm(request: WithHeaders): boolean {
  const kind = bodyKind(request);
  return kind === 'urlencoded' || kind === 'multipart';
}
