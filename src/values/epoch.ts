import * as say from '../errors/english.js';
import { isDate } from '../support/objects.js';
import { Refusal, type Converter } from './converter.js';
import { dateConverter, LATEST } from './date.js';
import { numberConverter } from './number.js';

/** `unit` is in milliseconds. */
function epochConverter(unit: number, expected: say.Expectation): Converter<Date> {
  const malformed = say.malformed(expected);
  const range = { minimum: -LATEST / unit, maximum: LATEST / unit };
  const dateAt = (count: number): Date | Refusal =>
    Math.abs(count) <= range.maximum ? new Date(Math.round(count * unit)) : malformed;
  return {
    expected,
    jsonSchema: { type: 'integer' },
    inputJsonSchema: { type: 'number', ...range },
    holds: isDate,
    editedAs: dateConverter,
    weight: dateConverter.weight!,
    read(input) {
      if (typeof input === 'number' || typeof input === 'bigint') return dateAt(Number(input));
      if (!isDate(input)) return say.wrongType(expected, input);
      return Number.isNaN(input.getTime()) ? say.invalidDate : new Date(input.getTime());
    },
    readText(text) {
      const count = numberConverter.readText!(text);
      return count instanceof Refusal ? malformed : dateAt(count);
    },
    // A Unix time is whole, for the columns and the other languages that take one.
    write: (date) =>
      Number.isNaN(date.getTime()) ? say.invalidDate : Math.floor(date.getTime() / unit),
  };
}

export const epochConverters = {
  s: epochConverter(1000, say.EPOCH_SECONDS),
  ms: epochConverter(1, say.EPOCH_MILLISECONDS),
};
