import type { Issue } from '../../errors/issue.js';
import { errorOf, MappingError } from '../../errors/mapping-error.js';
import { describeJsonFault, unsupportedType } from '../../request/parse-body.js';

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
export function problemOf(error: unknown): Problem | undefined {
  const mapped = error instanceof MappingError ? error : fromParser(error);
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

function tooLarge(limit: 'bytes' | 'formFields'): MappingError {
  const message = `expected ${limit === 'bytes' ? 'a smaller body' : 'fewer fields'}: the server's limit was passed`;
  return new MappingError([{ code: 'limit', path: [], message, limit }]);
}

/** By the `type` of body-parser, the `code` of multer and Fastify, or the message of busboy. */
const PARSER_FAULTS: [RegExp, (error: Error) => MappingError][] = [
  [
    /^(entity\.too\.large|LIMIT_(FILE_SIZE|FIELD_(KEY|VALUE))|FST_(ERR_CTP_BODY|REQ_FILE)_TOO_LARGE)$/,
    () => tooLarge('bytes'),
  ],
  [
    /^(parameters\.too\.many|LIMIT_\w+_COUNT|FST_(PARTS|FILES|FIELDS)_LIMIT)$/,
    () => tooLarge('formFields'),
  ],
  [
    /^(querystring\.parse\.rangeError|LIMIT_FIELD_\w+)$/,
    () => errorOf('limit', 'expected keys that are nested less deeply'),
  ],
  [
    /^(entity\.parse\.failed|FST_ERR_CTP_(INVALID|EMPTY)_JSON_BODY|FST_INVALID_JSON_FIELD_ERROR)$/,
    (error) => errorOf('syntax', describeJsonFault(error)),
  ],
  [/^FST_ERR_CTP_INVALID_MEDIA_TYPE$/, unsupportedType],
  [
    /^(charset|encoding)\.unsupported$/,
    () => errorOf('unsupported_media_type', 'expected a known charset and Content-Encoding'),
  ],
  [
    /^(request\.(aborted|size\.invalid)|FST_ERR_CTP_INVALID_CONTENT_LENGTH)$/,
    () => errorOf('syntax', 'expected a whole body, but it was cut off'),
  ],
  [
    /^LIMIT_UNEXPECTED_FILE$/,
    (error) =>
      errorOf('unknown_key', 'is not a field that takes this file', [
        String((error as { field?: string }).field),
      ]),
  ],
  [
    /^(MISSING_FIELD_NAME|FST_PROTO_VIOLATION|FST_MP_PREMATURE_CLOSE|Unexpected end of (form|multipart data)|Malformed part header|Multipart: Boundary not found|Part terminated early due to unexpected end of multipart data)$/,
    () => errorOf('syntax', 'expected a whole multipart body, but it is malformed or cut off'),
  ],
];

function fromParser(error: unknown): MappingError | undefined {
  if (!(error instanceof Error)) return undefined;
  const { type, code, message } = error as Error & { type?: unknown; code?: unknown };
  const fault = PARSER_FAULTS.find(([names]) =>
    [type, code, message].some((name) => names.test(String(name))),
  );
  return fault?.[1](error);
}
