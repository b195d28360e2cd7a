import { trim } from '../support/trim.js';
import { wrongType, type Converter } from './converter.js';

export const stringConverter: Converter<string> = {
  expected: 'text',
  jsonSchema: { type: 'string' },
  guard: (v) => `typeof ${v} === 'string'`,
  holds: (value) => typeof value === 'string',
  read: (input) => (typeof input === 'string' ? input : wrongType('text', input)),
};

/** Whether a value is text that holds nothing but white space. */
export function isBlank(value: unknown): boolean {
  return typeof value === 'string' && trim(value) === '';
}
