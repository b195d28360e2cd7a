import { isUrl } from '../support/objects.js';
import { wrongType, wrongValue, type Converter } from './converter.js';

const EXPECTED = 'an absolute URL';
const NOT_A_URL = wrongValue(EXPECTED);

export const urlConverter: Converter<URL> = {
  expected: EXPECTED,
  jsonSchema: { type: 'string', format: 'uri' },
  holds: isUrl,
  read(input) {
    if (typeof input !== 'string' && !isUrl(input)) return wrongType(EXPECTED, input);
    try {
      return new URL(input);
    } catch {
      return NOT_A_URL;
    }
  },
  write: (url) => url.href,
};
