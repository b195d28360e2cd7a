// The English of the issues that only a server's own parsers raise.

import { refusal } from '../../errors/refusal.js';

// A parser does not always say what its limit is.
export const serverBytes = refusal(
  'serverBytes',
  'limit',
  'size',
  "expected a smaller body: the server's limit was passed",
  {},
  { limit: 'bytes' },
);
export const serverFields = refusal(
  'serverFields',
  'limit',
  'size',
  "expected fewer fields: the server's limit was passed",
  {},
  { limit: 'formFields' },
);
export const serverNesting = refusal(
  'serverNesting',
  'limit',
  'size',
  'expected field names with less nesting or smaller indexes',
);
export const serverEncoding = refusal(
  'serverEncoding',
  'unsupported_media_type',
  'request',
  'expected a known charset and Content-Encoding',
);
export const badCompression = refusal(
  'badCompression',
  'syntax',
  'request',
  'expected a whole body, compressed as Content-Encoding says',
);
export const badPathEscape = refusal(
  'badPathEscape',
  'syntax',
  'request',
  'expected valid %-escapes in the path',
);
export const unexpectedFile = refusal(
  'unexpectedFile',
  'unknown_key',
  'key',
  'is not a field that takes this file',
);
