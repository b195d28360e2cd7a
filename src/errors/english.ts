// The English of every issue of the core, by its stable name. Each is an export of its own, so a
// bundle has only those of the jobs that it uses. None quotes a value, which may be a secret.

import type { Expected, Params, Reason, TypeName, TypeParams } from '../../decorators/reasons.js';
import { isBag, isList, isMap, tagOf } from '../support/objects.js';
import type { IssueCode } from './issue.js';
import { Refusal, refusal } from './refusal.js';
import { shortenMessage } from './shorten.js';

// Types

/** A type, as issues speak of it. */
export interface Expectation {
  readonly name: TypeName;
  /** Completes "expected …". */
  readonly text: string;
  readonly params?: TypeParams;
}

export const TEXT: Expectation = { name: 'text', text: 'text' };
export const NUMBER: Expectation = { name: 'number', text: 'a number' };
export const INTEGER: Expectation = { name: 'integer', text: 'a whole number' };
export const BOOLEAN: Expectation = { name: 'boolean', text: 'true or false' };
export const DATE: Expectation = {
  name: 'date',
  text: 'an ISO 8601 date (YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ)',
};
export const DAY: Expectation = { name: 'day', text: 'a day (YYYY-MM-DD)' };
export const EPOCH_SECONDS: Expectation = { name: 'epoch', text: 'a time in seconds since 1970' };
export const EPOCH_MILLISECONDS: Expectation = {
  name: 'epoch',
  text: 'a time in milliseconds since 1970',
};
export const DECIMAL: Expectation = { name: 'decimal', text: 'a decimal number such as 9.50' };
export const DURATION: Expectation = {
  name: 'duration',
  text: 'a duration such as 90s, 1h30m or 2d',
};
export const ABSOLUTE_URL: Expectation = { name: 'url', text: 'an absolute URL' };
export const BYTES: Expectation = { name: 'bytes', text: 'base64 text' };
export const FILE: Expectation = { name: 'file', text: 'a file' };
export const LIST: Expectation = { name: 'list', text: 'a list' };
export const OBJECT: Expectation = { name: 'object', text: 'an object' };
export const KEY: Expectation = { name: 'key', text: 'a key' };
export const VALUE: Expectation = { name: 'value', text: 'a value' };

const MOST_LISTED = 20;

export function oneOf(values: Params['values']): Expectation {
  const listed = values.slice(0, MOST_LISTED).map((value) => JSON.stringify(value));
  const text = `one of ${listed.join(', ')}${values.length > MOST_LISTED ? ', …' : ''}`;
  return { name: 'enum', text, params: { values } };
}

export function tupleOf(length: number): Expectation {
  return { name: 'tuple', text: `a list of ${length}`, params: { length } };
}

/** Members that read alike count once. */
export function anyOf(all: Expectation[]): Expectation {
  const byText = new Map(all.map((member) => [member.text, member]));
  if (byText.size === 1) return all[0]!;
  const members = [...byText.values()].map(({ name, params = {} }) => ({ expected: name, params }));
  return { name: 'union', text: [...byText.keys()].join(' or '), params: { members } };
}

// Parts of sentences

/** Says what kind of value came instead, without showing it. */
export function mismatch(
  reason: Reason,
  code: IssueCode,
  expected: Expected,
  text: string,
  input: unknown,
  params?: TypeParams,
): Refusal {
  const got = kindOf(input);
  const article =
    got === 'object' ? 'an ' : got === 'text' || input === null || input === undefined ? '' : 'a ';
  return new Refusal(
    code,
    `expected ${text}, got ${article}${got}`,
    reason,
    expected,
    params ? { ...params, got } : { got },
  );
}

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value === 'string') return 'text';
  if (isList(value)) return 'list';
  return typeof value !== 'object' || isBag(value) || isMap(value) ? typeof value : tagOf(value);
}

export function didYouMean(suggestion: string | undefined): string {
  return suggestion === undefined ? '' : `; did you mean ${JSON.stringify(suggestion)}?`;
}

// Any type

export const missing = ({ name, text, params }: Expectation): Refusal =>
  refusal('missing', 'required', name, `is required: expected ${text}`, params);
export const wrongType = ({ name, text, params }: Expectation, input: unknown): Refusal =>
  mismatch('wrongType', 'invalid_type', name, text, input, params);
/** Text that does not spell its type. */
export const malformed = ({ name, text, params }: Expectation): Refusal =>
  refusal('malformed', 'invalid_value', name, `expected ${text}`, params);
export const noUnionMember = ({ name, text, params }: Expectation): Refusal =>
  refusal('noUnionMember', 'invalid_type', name, `expected ${text}`, params);
export const noUnionShape = ({ name, text, params }: Expectation): Refusal =>
  refusal(
    'noUnionShape',
    'invalid_type',
    name,
    `expected ${text} that fits a member of the union`,
    params,
  );
/** Its text is class-validator's, or the user's. */
export const constraint = (
  name: string,
  text: string,
  params: Pick<Params, 'args' | 'hasOwnMessage'>,
): Refusal =>
  new Refusal('constraint', shortenMessage(text), 'constraint', name, params, { constraint: name });
export const unwordedConstraint = (property: string, name: string): string =>
  `${property} must satisfy ${name}`;
/** Its text is what the user's code threw, if that can be shown. */
export const custom = (text: string): Refusal =>
  refusal('custom', 'invalid_value', 'value', shortenMessage(text) || 'expected a valid value');

// Scalars

export const notInEnum = (values: Params['values']): Refusal =>
  refusal('notInEnum', 'invalid_value', 'enum', `expected ${oneOf(values).text}`, { values });
export const malformedBoolean = refusal(
  'malformed',
  'invalid_type',
  'boolean',
  'expected true/false, on/off, yes/no or 1/0',
);
export const malformedNumber = refusal(
  'malformed',
  'invalid_type',
  'number',
  'expected a decimal number such as 12 or 1.5',
);
export const malformedInteger = refusal(
  'malformed',
  'invalid_type',
  'integer',
  'expected a whole number such as 12',
);
export const notFinite = refusal(
  'notFinite',
  'invalid_value',
  'number',
  'expected a finite number',
);
export const notWhole = refusal('notWhole', 'invalid_value', 'integer', 'expected a whole number');
export const notExact = (limit: number): Refusal =>
  refusal('notExact', 'invalid_value', 'integer', `expected a whole number within ±${limit}`, {
    limit,
  });
export const manyDigits = (limit: number): Refusal =>
  refusal('manyDigits', 'limit', 'integer', `expected at most ${limit} digits`, { limit });
export const noSuchDate = refusal(
  'noSuchDate',
  'invalid_value',
  'date',
  `expected a day and time that exist, as ${DATE.text}`,
);
export const noSuchDay = refusal(
  'noSuchDate',
  'invalid_value',
  'day',
  'expected a day that exists',
);
export const invalidDate = refusal('invalidDate', 'invalid_value', 'date', 'expected a valid date');
export const lostPlus = refusal(
  'lostPlus',
  'invalid_value',
  'date',
  'expected "+" or "-" before the offset; in a URL or a form, write "+" as %2B',
);
export const leapSecond = refusal(
  'leapSecond',
  'invalid_value',
  'date',
  'expected seconds up to 59, as a Date cannot hold a leap second',
);
export const endOfDay = refusal(
  'endOfDay',
  'invalid_value',
  'date',
  'expected hours up to 23: write 24:00 as 00:00 of the next day',
);
export const namedZone = refusal(
  'namedZone',
  'invalid_value',
  'date',
  'expected Z, UTC or an offset such as +02:00 after the time, and no more',
);
export const fileAsText = refusal(
  'fileAsText',
  'invalid_type',
  'file',
  'expected a file, got text: send the form as multipart/form-data',
);

// Keys and lists

export const unknownKey = (suggestion?: string): Refusal =>
  refusal('unknownKey', 'unknown_key', 'key', `is not a known key${didYouMean(suggestion)}`, {
    suggestion,
  });
export const twoSpellings = refusal(
  'twoSpellings',
  'duplicate_key',
  'key',
  'expected one spelling of this key, got several',
);
export const twoValues = refusal(
  'twoValues',
  'duplicate_key',
  'value',
  'expected one value, got several that differ',
);
export const equalKeys = refusal(
  'equalKeys',
  'duplicate_key',
  'key',
  'expected each key once; this one equals an earlier key',
);
export const valueAndKeys = refusal(
  'valueAndKeys',
  'conflict',
  'value',
  'expected either a value or nested keys, got both',
);
export const wrongLength = (length: number): Refusal =>
  refusal('wrongLength', 'invalid_value', 'tuple', `expected a list of exactly ${length}`, {
    length,
  });
export const listGap = refusal(
  'listGap',
  'required',
  'list',
  'is required: expected a list with no gaps',
);
export const unresolvedRef = refusal(
  'unresolvedRef',
  'invalid_value',
  'key',
  'expected the key of something that exists',
);

// Limits

export const tooDeep = (limit: number): Refusal =>
  refusal(
    'tooDeep',
    'limit',
    'size',
    `expected at most ${limit} levels of nesting`,
    { limit },
    { limit: 'depth' },
  );
export const manyFields = (limit: number): Refusal =>
  refusal(
    'manyFields',
    'limit',
    'size',
    `expected at most ${limit} form fields`,
    { limit },
    { limit: 'formFields' },
  );
export const manyBytes = (limit: number): Refusal =>
  refusal(
    'manyBytes',
    'limit',
    'size',
    `expected at most ${limit} bytes`,
    { limit },
    { limit: 'bytes' },
  );
export const manyIssues = (limit: number): Refusal =>
  refusal(
    'manyIssues',
    'limit',
    'size',
    `expected at most ${limit} issues; the rest of the input was not checked`,
    { limit },
    { limit: 'issues' },
  );
export const manyContainers = (limit: number): Refusal =>
  refusal(
    'manyContainers',
    'limit',
    'size',
    `expected at most ${limit} objects and lists`,
    { limit },
    { limit: 'bytes' },
  );
export const muchMemory = (limit: number): Refusal =>
  refusal(
    'muchMemory',
    'limit',
    'size',
    `expected fewer items: these would take more than ${limit} bytes of memory`,
    { limit },
    { limit: 'bytes' },
  );
export const stackOverflow = refusal(
  'stackOverflow',
  'limit',
  'size',
  'expected no more levels of nesting than the call stack can hold',
  {},
  { limit: 'depth' },
);
export const cycle = refusal(
  'cycle',
  'cycle',
  'value',
  'expected data that does not contain itself',
);

// Writing

export const notJson = (input: unknown): Refusal =>
  mismatch('notJson', 'invalid_type', 'json', 'JSON-safe data', input);
export const fileAsJson = refusal(
  'fileAsJson',
  'invalid_type',
  'json',
  'expected JSON-safe data, got a file: mark the field writeOnly, or pass native: true',
);
export const keyNotText = refusal(
  'keyNotText',
  'invalid_type',
  'key',
  'expected a key that can be written as text',
);
export const sameKeyText = refusal(
  'sameKeyText',
  'duplicate_key',
  'key',
  'expected keys that differ when written as text',
);
export const restShadowsField = refusal(
  'restShadowsField',
  'conflict',
  'key',
  'expected a key in rest that is no field of the model',
);
export const notVariant = (values: string[]): Refusal =>
  refusal(
    'notVariant',
    'invalid_type',
    'object',
    `expected an instance of one of ${values.join(', ')}`,
    { values },
  );

// Changing

export const targetNotObject = (input: unknown): Refusal =>
  mismatch('targetNotObject', 'invalid_type', 'object', 'an object to patch', input);
export const notTwoObjects = (input: unknown): Refusal =>
  mismatch('notTwoObjects', 'invalid_type', 'object', 'two objects', input);
export const otherKey = refusal(
  'otherKey',
  'conflict',
  'key',
  'expected the key of the object that is being changed',
);
export const brokenKey = refusal(
  'brokenKey',
  'invalid_value',
  'key',
  'expected a whole and valid key',
);
export const foreignKeyDiffers = (name: string): Refusal =>
  refusal('foreignKeyDiffers', 'conflict', 'key', `expected the same key as in ${name}`, { name });
export const repeatedItem = (keys: readonly string[]): Refusal =>
  refusal(
    'repeatedItem',
    'duplicate_key',
    'key',
    `expected each ${keys.join(' and ')} once in the list`,
    { keys },
  );
export const unknownItem = refusal(
  'unknownItem',
  'invalid_value',
  'key',
  'expected the key of an item that is in the list',
);
export const maskSentBack = refusal(
  'maskSentBack',
  'invalid_value',
  'text',
  'expected the real value, not the mask that was shown for it',
);
export const changedMeanwhile = refusal(
  'changedMeanwhile',
  'conflict',
  'value',
  'expected no other change while constraints were awaited',
);
export const valuesDiffer = refusal(
  'valuesDiffer',
  'conflict',
  'value',
  'expected the same value on both sides',
);
export const kindsDiffer = refusal(
  'kindsDiffer',
  'conflict',
  'value',
  'expected a source of the same kind as the target',
);
export const notField = (name: string, suggestion: string | undefined): Refusal =>
  refusal('notField', 'unknown_key', 'key', `is not a field of ${name}${didYouMean(suggestion)}`, {
    name,
    suggestion,
  });
export const lockedField = refusal(
  'lockedField',
  'unknown_key',
  'key',
  'is not a field that input can set',
);
export const reservedKey = refusal(
  'reservedKey',
  'unknown_key',
  'key',
  'is a method or a getter, and cannot be set',
);
export const notContainer = (input: unknown): Refusal =>
  mismatch('notContainer', 'conflict', 'object', 'an object or a list to hold this key', input);
export const notIndex = refusal(
  'notIndex',
  'invalid_type',
  'index',
  'expected an index, as this is a list',
);
export const indexOutOfRange = (limit: number): Refusal =>
  refusal('indexOutOfRange', 'invalid_value', 'index', `expected an index from 0 to ${limit}`, {
    limit,
  });
export const indexTooFar = (limit: number): Refusal =>
  refusal(
    'indexTooFar',
    'limit',
    'index',
    `expected an index at most ${limit} past the end of the list`,
    { limit },
  );
export const throughRef = refusal(
  'throughRef',
  'conflict',
  'key',
  'is a reference, and can only be set to another key',
);
export const missingParent = refusal(
  'missingParent',
  'conflict',
  'value',
  'is missing and cannot be built key by key: set it as a whole',
);

// Forms

export const notForm = (input: unknown): Refusal =>
  mismatch('wrongType', 'invalid_type', 'form', 'a form', input);
export const unindexedItem = refusal(
  'unindexedItem',
  'syntax',
  'index',
  'expected an index for each item, as in items[0][name]',
);
export const jsonAsForm = refusal(
  'jsonAsForm',
  'syntax',
  'form',
  'expected a form, got JSON: send it with Content-Type: application/json',
);
export const badJsonKey = refusal(
  'badJsonKey',
  'syntax',
  'json',
  'expected JSON, as the key ends in [$json]',
);

// Requests

export const contentType = refusal(
  'contentType',
  'unsupported_media_type',
  'request',
  'expected a Content-Type of application/json, application/x-www-form-urlencoded or multipart/form-data',
);
export const unknownCharset = refusal(
  'unknownCharset',
  'unsupported_media_type',
  'request',
  'expected a known charset, such as utf-8',
);
export const wrongCharset = (name: string): Refusal =>
  refusal(
    'wrongCharset',
    'syntax',
    'request',
    `expected ${name} text; name the charset in Content-Type`,
    { name },
  );
export const compressedBody = refusal(
  'compressedBody',
  'unsupported_media_type',
  'request',
  'expected a body with no Content-Encoding',
);
export const cutOffBody = refusal(
  'cutOffBody',
  'syntax',
  'request',
  'expected a whole body, but it was cut off',
);
export const emptyJson = refusal(
  'emptyJson',
  'syntax',
  'json',
  'expected JSON, but the body is empty: send {}, or no Content-Type',
);
export const cutOffJson = refusal(
  'cutOffJson',
  'syntax',
  'json',
  'expected valid JSON, but it ends too early',
);
export const badJson = (position?: number): Refusal =>
  refusal(
    'badJson',
    'syntax',
    'json',
    `expected valid JSON${position === undefined ? '' : `; the first fault is at position ${position}`}`,
    position === undefined ? {} : { position },
  );
export const badBoundary = refusal(
  'badBoundary',
  'syntax',
  'request',
  'expected a valid boundary in the multipart Content-Type',
);
export const badMultipart = refusal(
  'badMultipart',
  'syntax',
  'request',
  'expected a whole multipart body, but it is malformed or cut off',
);
export const badPartName = refusal(
  'badPartName',
  'syntax',
  'request',
  'expected a usable name on each multipart field',
);
export const longPartHeaders = refusal(
  'longPartHeaders',
  'limit',
  'request',
  'expected shorter headers on each multipart field',
);
