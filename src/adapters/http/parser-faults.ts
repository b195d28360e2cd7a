import { errorOf, MappingError } from '../../errors/mapping-error.js';
import { bodyError } from '../../request/body-errors.js';
import { describeJsonFault } from '../../request/json-body.js';
import { isError } from '../../support/objects.js';
import type { WithHeaders } from './headers.js';

type ParserError = Error & { type?: unknown; code?: unknown; status?: unknown; field?: unknown };
type Faults = [RegExp, (error: ParserError) => MappingError][];

/** By the `type` of body-parser, or the `code` of multer and Fastify. */
const CODED_FAULTS: Faults = [
  [
    /^(entity\.too\.large|LIMIT_(FILE_SIZE|FIELD_(KEY|VALUE))|FST_(ERR_CTP_BODY|REQ_FILE)_TOO_LARGE)$/,
    () => tooLarge('bytes'),
  ],
  [
    /^(parameters\.too\.many|LIMIT_(PART|FILE|FIELD)_COUNT|FST_(PARTS|FILES|FIELDS)_LIMIT)$/,
    () => tooLarge('formFields'),
  ],
  [
    /^(querystring\.parse\.rangeError|LIMIT_FIELD_(NESTING|ARRAY_INDEX))$/,
    () => errorOf('limit', 'expected field names with less nesting or smaller indexes'),
  ],
  [
    /^(entity\.parse\.failed|FST_ERR_CTP_INVALID_JSON_BODY|FST_INVALID_JSON_FIELD_ERROR)$/,
    (error) => errorOf('syntax', describeJsonFault(error)),
  ],
  [/^FST_ERR_CTP_EMPTY_JSON_BODY$/, () => bodyError('emptyJson')],
  [/^FST_ERR_CTP_INVALID_MEDIA_TYPE$/, () => bodyError('contentType')],
  [
    /^(charset|encoding)\.unsupported$/,
    () => errorOf('unsupported_media_type', 'expected a known charset and Content-Encoding'),
  ],
  [
    /^(request\.(aborted|size\.invalid)|FST_ERR_CTP_INVALID_CONTENT_LENGTH|FST_MP_PREMATURE_CLOSE)$/,
    () => bodyError('cutOff'),
  ],
  [
    /^LIMIT_UNEXPECTED_FILE$/,
    ({ field }) => errorOf('unknown_key', 'is not a field that takes this file', [String(field)]),
  ],
  [/^((MISSING|INVALID)_FIELD_NAME|FST_PROTO_VIOLATION)$/, () => bodyError('partName')],
];

/** busboy's errors have nothing but a message, so these count for multipart requests only. */
const MULTIPART_FAULTS: Faults = [
  [/^Unsupported content type: /, () => bodyError('contentType')],
  [
    /^(Multipart: Boundary not found|Malformed content type|The needle cannot .*)$/,
    () => bodyError('boundary'),
  ],
  [
    /^(Unexpected end of (form|file|multipart data)|Malformed part header|Request (aborted|closed)|\w+ terminated early due to unexpected end of multipart data)$/,
    () => bodyError('multipart'),
  ],
];

/** A framework's or a body parser's complaint about a request, as issues. `undefined` for other errors. */
export function fromParser(thrown: unknown, { headers }: WithHeaders): MappingError | undefined {
  if (!isError(thrown)) return undefined;
  const error: ParserError = thrown;
  const find = (faults: Faults, name: unknown): MappingError | undefined =>
    faults.find(([names]) => names.test(String(name)))?.[1](error);
  const isMultipart = /^multipart\//i.test(headers['content-type'] ?? '');
  return (
    find(CODED_FAULTS, error.type) ??
    find(CODED_FAULTS, error.code) ??
    (isMultipart ? find(MULTIPART_FAULTS, error.message) : undefined) ??
    fromDecoder(error)
  );
}

/** Express passes these on from Node.js, marked by their status as the client's fault. */
function fromDecoder(error: ParserError): MappingError | undefined {
  if (error.status !== 400) return undefined;
  if (error.name === 'URIError') return errorOf('syntax', 'expected valid %-escapes in the path');
  if (!/^(Z_|ERR__ERROR_|ZSTD_)/.test(String(error.code))) return undefined;
  return errorOf('syntax', 'expected a whole body, compressed as Content-Encoding says');
}

/** A parser does not always say what its limit is. */
export function tooLarge(limit: 'bytes' | 'formFields', path: string[] = []): MappingError {
  const wanted = limit === 'bytes' ? 'a smaller body' : 'fewer fields';
  const message = `expected ${wanted}: the server's limit was passed`;
  return new MappingError([{ code: 'limit', path, message, limit }]);
}
