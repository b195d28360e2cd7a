import * as say from '../errors/english.js';
import { trim } from '../support/trim.js';
import type { Converter } from './converter.js';

export const stringConverter: Converter<string> = {
  expected: say.TEXT,
  jsonSchema: { type: 'string' },
  guard: (v) => `typeof ${v} === 'string'`,
  holds: (value) => typeof value === 'string',
  read: (input) => (typeof input === 'string' ? input : say.wrongType(say.TEXT, input)),
};

/** Whether a value is text that holds nothing but white space. */
export function isBlank(value: unknown): boolean {
  return typeof value === 'string' && trim(value) === '';
}
