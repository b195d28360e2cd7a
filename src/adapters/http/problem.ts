import type { Message, MessageOptions } from '../../../decorators/message.js';
import type { Issue } from '../../errors/issue.js';
import { MappingError } from '../../errors/mapping-error.js';
import { reworded } from '../../errors/reword.js';
import type { WithHeaders } from './headers.js';
import { fromParser } from './parser-faults.js';

export const PROBLEM_TYPE = 'application/problem+json';

/** An RFC 9457 problem, with the issues as an extension member. */
export interface Problem {
  type: 'about:blank';
  /** For `about:blank`, the RFC asks for the status's own phrase. */
  title: string;
  status: 400 | 413 | 415;
  detail: string;
  issues: Issue[];
}

const TITLES = { 400: 'Bad Request', 413: 'Content Too Large', 415: 'Unsupported Media Type' };

/** The status that an error's issues call for. */
export function statusOf({ issues }: MappingError): Problem['status'] {
  if (issues.some(({ code }) => code === 'unsupported_media_type')) return 415;
  return issues.some(({ limit }) => limit === 'bytes' || limit === 'formFields') ? 413 : 400;
}

/** The problem for bad input, whether this library or a body parser found it. `undefined` for other errors. */
export function problemOf(
  error: unknown,
  request: WithHeaders,
  message: Message | undefined,
): Problem | undefined {
  const mapped = reworded(
    error instanceof MappingError ? error : fromParser(error, request),
    message,
  );
  if (!mapped) return undefined;
  const status = statusOf(mapped);
  return {
    type: 'about:blank',
    title: TITLES[status],
    status,
    detail: mapped.message,
    issues: mapped.issues,
  };
}

/** A framework's error handler, which can also make one with options. */
export type ProblemHandler<Handler> = Handler & {
  /** The same handler with a `message`, for the issues that no field or call has reworded. */
  with(options: MessageOptions): Handler;
};

export function problemHandlerOf<Handler extends object>(
  make: (options?: MessageOptions) => Handler,
): ProblemHandler<Handler> {
  return Object.assign(make(), { with: make });
}
