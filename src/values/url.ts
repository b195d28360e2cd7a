import { wrongType, wrongValue, type Converter } from './converter.js';

const EXPECTED = 'an absolute URL';
const NOT_A_URL = wrongValue(EXPECTED);

export const urlConverter: Converter<URL> = {
  expected: EXPECTED,
  jsonSchema: { type: 'string', format: 'uri' },
  holds: (value) => value instanceof URL,
  read(input) {
    if (typeof input !== 'string' && !(input instanceof URL)) return wrongType(EXPECTED, input);
    try {
      return new URL(input);
    } catch {
      return NOT_A_URL;
    }
  },
  write: (url) => url.href,
};
