// The English of the issues that only `fieldtag/data` raises.

import { mismatch } from '../errors/english.js';
import { refusal, type Refusal } from '../errors/refusal.js';

export const notText = (value: unknown): Refusal =>
  mismatch('notText', 'invalid_type', 'text', 'a value that can be written as text', value);
export const notTypedText = (value: unknown): Refusal =>
  mismatch(
    'notTypedText',
    'invalid_type',
    'text',
    'a value that can be written as typed text',
    value,
  );
export const unknownPrefix = (values: string[]): Refusal =>
  refusal(
    'unknownPrefix',
    'syntax',
    'key',
    `expected a key that starts with one of ${values.join(':, ')}:`,
    { values },
  );
export const keysNotText = ({ code }: Refusal): Refusal =>
  refusal('keysNotText', code, 'key', 'expected keys that have a text form');
export const longKeys = (limit: number): Refusal =>
  refusal('longKeys', 'limit', 'size', `expected at most ${limit} characters in all the keys`, {
    limit,
  });
export const holdsSeparator = refusal(
  'holdsSeparator',
  'invalid_value',
  'text',
  'expected a key and a value that hold no separator',
);
export const missingSeparator = (separator: string): Refusal =>
  refusal('missingSeparator', 'syntax', 'text', `expected key${separator}value`, { separator });
export const repeatedKey = refusal('repeatedKey', 'duplicate_key', 'key', 'expected each key once');
export const openPlaceholder = (position: number): Refusal =>
  refusal(
    'openPlaceholder',
    'syntax',
    'template',
    `expected "}" to close the placeholder at position ${position}`,
    { position },
  );
export const emptyPlaceholder = refusal(
  'emptyPlaceholder',
  'syntax',
  'template',
  'expected a path in the placeholder',
);
export const unfilledPlaceholder = refusal(
  'unfilledPlaceholder',
  'required',
  'value',
  'is required: expected a value, or a fallback after "|"',
);
