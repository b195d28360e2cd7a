import { isDate } from '../support/objects.js';
import { wrongType, wrongValue, type Converter, type Refusal } from './converter.js';
import { formatIsoDate, hasIsoForm, parseIsoDate } from './iso-date.js';

const EXPECTED = 'an ISO 8601 date (YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ)';
const NOT_A_DATE = wrongValue(EXPECTED);
const NO_SUCH_DATE = wrongValue(`a day and time that exist, as ${EXPECTED}`);
const LOST_PLUS = wrongValue('"+" or "-" before the offset; in a URL or a form, write "+" as %2B');
const LEAP_SECOND = wrongValue('seconds up to 59, as a Date cannot hold a leap second');
const END_OF_DAY = wrongValue('hours up to 23: write 24:00 as 00:00 of the next day');
const NAMED_ZONE = wrongValue('Z, UTC or an offset such as +02:00 after the time, and no more');
const INVALID_DATE = wrongValue('a valid date');
/** A time that goes on with `PST`, `+01:00[Europe/Paris]` or the like. */
const TIME_AND_NAME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.,+ Z-]*\[?(?![AP]M)[A-Z]{2}/i;
const LATEST = 8.64e15;

const LEAP_YEAR = '(?:\\d\\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)';
const MONTH = '(?:0[1-9]|1[0-2])';
const MONTH_AND_DAY = `(?:${MONTH}-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)`;
const HOUR = '(?:[01]\\d|2[0-3])';
const TIME = `[Tt ]${HOUR}:[0-5]\\d(?::[0-5]\\d(?:[.,]\\d+)?)?(?:[Zz]| ?(?:[Uu][Tt][Cc]|[Gg][Mm][Tt])| ?[+-]${HOUR}(?::?[0-5]\\d)?)?`;
const PATTERN = `^(?:[+-]\\d\\d)?(?:\\d{4}-${MONTH}|(?:\\d{4}-${MONTH_AND_DAY}|${LEAP_YEAR}-02-29)(?:${TIME})?)$`;

export const dateConverter: Converter<Date> = {
  expected: EXPECTED,
  jsonSchema: { type: 'string', format: 'date-time' },
  // The `date-time` format would refuse what `date` and `datetime-local` inputs send.
  inputJsonSchema: { type: 'string', pattern: PATTERN },
  native: true,
  holds: isDate,
  read(input, timeZone) {
    let time: number;
    if (typeof input === 'string') time = parseIsoDate(input, timeZone);
    else if (isDate(input)) time = input.getTime();
    else return wrongType(EXPECTED, input);
    return Math.abs(time) <= LATEST ? new Date(time) : refusalOf(input);
  },
  write(date) {
    const time = date.getTime();
    return Number.isNaN(time) ? INVALID_DATE : formatIsoDate(time);
  },
};

/** Text that looks right to its writer needs more than to be told the format. */
function refusalOf(input: string | Date): Refusal {
  if (typeof input !== 'string') return INVALID_DATE;
  const text = input.slice(0, 64);
  if (/:\d\d(?:\.\d{1,9})? {1,2}\d\d(?::?\d\d)?$/.test(text)) return LOST_PLUS;
  if (!hasIsoForm(text)) return TIME_AND_NAME.test(text) ? NAMED_ZONE : NOT_A_DATE;
  if (/[T ]\d\d:\d\d:60/i.test(text)) return LEAP_SECOND;
  return /[T ]24:00/i.test(text) ? END_OF_DAY : NO_SUCH_DATE;
}
