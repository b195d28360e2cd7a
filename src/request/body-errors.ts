import { errorOf, type MappingError } from '../errors/mapping-error.js';

const BODY_FAULTS = {
  contentType: [
    'unsupported_media_type',
    'expected a Content-Type of application/json, application/x-www-form-urlencoded or multipart/form-data',
  ],
  charset: ['unsupported_media_type', 'expected a known charset, such as utf-8'],
  compressed: ['unsupported_media_type', 'expected a body with no Content-Encoding'],
  cutOff: ['syntax', 'expected a whole body, but it was cut off'],
  emptyJson: ['syntax', 'expected JSON, but the body is empty: send {}, or no Content-Type'],
  boundary: ['syntax', 'expected a valid boundary in the multipart Content-Type'],
  multipart: ['syntax', 'expected a whole multipart body, but it is malformed or cut off'],
  partName: ['syntax', 'expected a usable name on each multipart field'],
  partHeaders: ['limit', 'expected shorter headers on each multipart field'],
} as const;

/** The error for a body that cannot be read, whichever parser found that. */
export function bodyError(fault: keyof typeof BODY_FAULTS): MappingError {
  const [code, message] = BODY_FAULTS[fault];
  return errorOf(code, message);
}
