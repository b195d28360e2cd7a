import * as say from '../errors/english.js';
import { binaryBytes, binaryText } from '../support/binary-text.js';
import { isBytes } from '../support/objects.js';
import { replaceEvery } from '../support/replace-every.js';
import type { Converter } from './converter.js';

const ALPHABET = '[A-Za-z0-9+/_-]';
const BASE64 = new RegExp(`^${ALPHABET}*={0,2}$`);
const NOT_BASE64 = say.malformed(say.BYTES);

export const bytesConverter: Converter<Uint8Array> = {
  expected: say.BYTES,
  jsonSchema: {
    type: 'string',
    contentEncoding: 'base64',
    pattern: `^(?:${ALPHABET}{4})*(?:${ALPHABET}{2}(?:==)?|${ALPHABET}{3}=?)?$`,
  },
  native: true,
  weight: 224,
  holds: isBytes,
  read(input) {
    if (isBytes(input)) return new Uint8Array(input);
    if (typeof input !== 'string') return say.wrongType(say.BYTES, input);
    // `atob` skips spaces, which would silently corrupt a "+" that a form failed to escape.
    if (!BASE64.test(input)) return NOT_BASE64;
    try {
      return binaryBytes(atob(replaceEvery(replaceEvery(input, '-', '+'), '_', '/')));
    } catch {
      return NOT_BASE64;
    }
  },
  write: (bytes) => btoa(binaryText(bytes)),
};
