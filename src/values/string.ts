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

/** `text.trim()`, without the cost of the call for the usual text that has nothing to trim. */
export function trim(text: string): string {
  const isTight =
    text !== '' && isVisible(text.charCodeAt(0)) && isVisible(text.charCodeAt(text.length - 1));
  return isTight ? text : text.trim();
}

function isVisible(code: number): boolean {
  return code > 32 && code < 127;
}
