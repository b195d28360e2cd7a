import { Refusal, wrongType, type Converter } from './converter.js';

const WORDS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);
const NOT_A_WORD = new Refusal('invalid_type', 'expected true/false, on/off, yes/no or 1/0');

export const booleanConverter: Converter<boolean> = {
  expected: 'true or false',
  jsonSchema: { type: 'boolean' },
  guard: (v) => `typeof ${v} === 'boolean'`,
  holds: (value) => typeof value === 'boolean',
  read: (input) => (typeof input === 'boolean' ? input : wrongType('true or false', input)),
  readText(text) {
    if (text === 'true' || text === 'false') return text.length === 4;
    return WORDS.get(text.toLowerCase()) ?? NOT_A_WORD;
  },
};
