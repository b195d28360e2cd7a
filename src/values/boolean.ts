import * as say from '../errors/english.js';
import type { Converter } from './converter.js';

const WORDS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

export const booleanConverter: Converter<boolean> = {
  expected: say.BOOLEAN,
  jsonSchema: { type: 'boolean' },
  guard: (v) => `typeof ${v} === 'boolean'`,
  holds: (value) => typeof value === 'boolean',
  read: (input) => (typeof input === 'boolean' ? input : say.wrongType(say.BOOLEAN, input)),
  readText(text) {
    if (text === 'true' || text === 'false') return text.length === 4;
    return WORDS.get(text.toLowerCase()) ?? say.malformedBoolean;
  },
};
