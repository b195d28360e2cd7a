import * as say from '../../errors/english.js';
import { errorOf, type MappingError } from '../../errors/mapping-error.js';
import { jsonFaultOf } from '../../request/json-body.js';
import { isError } from '../../support/objects.js';
import * as server from './english.js';
import type { WithHeaders } from './headers.js';

type ParserError = Error & { type?: unknown; code?: unknown; status?: unknown; field?: unknown };
type Faults = [RegExp, (error: ParserError) => MappingError][];

/** By the `type` of body-parser, or the `code` of multer and Fastify. */
const CODED_FAULTS: Faults = [
  [
    /^(entity\.too\.large|LIMIT_(FILE_SIZE|FIELD_(KEY|VALUE))|FST_(ERR_CTP_BODY|REQ_FILE)_TOO_LARGE)$/,
    () => errorOf(server.serverBytes),
  ],
  [
    /^(parameters\.too\.many|LIMIT_(PART|FILE|FIELD)_COUNT|FST_(PARTS|FILES|FIELDS)_LIMIT)$/,
    () => errorOf(server.serverFields),
  ],
  [
    /^(querystring\.parse\.rangeError|LIMIT_FIELD_(NESTING|ARRAY_INDEX))$/,
    () => errorOf(server.serverNesting),
  ],
  [
    /^(entity\.parse\.failed|FST_ERR_CTP_INVALID_JSON_BODY|FST_INVALID_JSON_FIELD_ERROR)$/,
    (error) => errorOf(jsonFaultOf(error)),
  ],
  [/^FST_ERR_CTP_EMPTY_JSON_BODY$/, () => errorOf(say.emptyJson)],
  [/^FST_ERR_CTP_INVALID_MEDIA_TYPE$/, () => errorOf(say.contentType)],
  [/^(charset|encoding)\.unsupported$/, () => errorOf(server.serverEncoding)],
  [
    /^(request\.(aborted|size\.invalid)|FST_ERR_CTP_INVALID_CONTENT_LENGTH|FST_MP_PREMATURE_CLOSE)$/,
    () => errorOf(say.cutOffBody),
  ],
  [/^LIMIT_UNEXPECTED_FILE$/, ({ field }) => errorOf(server.unexpectedFile, [String(field)])],
  [/^((MISSING|INVALID)_FIELD_NAME|FST_PROTO_VIOLATION)$/, () => errorOf(say.badPartName)],
];

/** busboy's errors have nothing but a message, so these count for multipart requests only. */
const MULTIPART_FAULTS: Faults = [
  [/^Unsupported content type: /, () => errorOf(say.contentType)],
  [
    /^(Multipart: Boundary not found|Malformed content type|The needle cannot .*)$/,
    () => errorOf(say.badBoundary),
  ],
  [
    /^(Unexpected end of (form|file|multipart data)|Malformed part header|Request (aborted|closed)|\w+ terminated early due to unexpected end of multipart data)$/,
    () => errorOf(say.badMultipart),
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
  if (error.name === 'URIError') return errorOf(server.badPathEscape);
  if (!/^(Z_|ERR__ERROR_|ZSTD_)/.test(String(error.code))) return undefined;
  return errorOf(server.badCompression);
}
