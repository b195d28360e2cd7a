import * as say from '../errors/english.js';
import { isUrl } from '../support/objects.js';
import type { Converter } from './converter.js';

const NOT_A_URL = say.malformed(say.ABSOLUTE_URL);

export const urlConverter: Converter<URL> = {
  expected: say.ABSOLUTE_URL,
  jsonSchema: { type: 'string', format: 'uri' },
  weight: 256,
  holds: isUrl,
  read(input) {
    if (typeof input !== 'string' && !isUrl(input)) return say.wrongType(say.ABSOLUTE_URL, input);
    try {
      return new URL(input);
    } catch {
      return NOT_A_URL;
    }
  },
  write: (url) => url.href,
};
