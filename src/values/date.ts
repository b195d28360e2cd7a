import * as say from '../errors/english.js';
import { isDate } from '../support/objects.js';
import type { Converter, Refusal } from './converter.js';
import { formatIsoDate, hasIsoForm, parseIsoDate } from './iso-date.js';

const NOT_A_DATE = say.malformed(say.DATE);
/** A time that goes on with `PST`, `+01:00[Europe/Paris]` or the like. */
const TIME_AND_NAME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.,+ Z-]*\[?(?![AP]M)[A-Z]{2}/i;
/** The range of a `Date`, in milliseconds either side of 1970. */
export const LATEST = 8.64e15;

const LEAP_YEAR = '(?:\\d\\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)';
const MONTH = '(?:0[1-9]|1[0-2])';
const MONTH_AND_DAY = `(?:${MONTH}-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)`;
/** `YYYY-MM-DD`, for the days that exist. */
export const DAY_PATTERN = `(?:\\d{4}-${MONTH_AND_DAY}|${LEAP_YEAR}-02-29)`;
const HOUR = '(?:[01]\\d|2[0-3])';
const TIME = `[Tt ]${HOUR}:[0-5]\\d(?::[0-5]\\d(?:[.,]\\d+)?)?(?:[Zz]| ?(?:[Uu][Tt][Cc]|[Gg][Mm][Tt])| ?[+-]${HOUR}(?::?[0-5]\\d)?)?`;
const PATTERN = `^(?:[+-]\\d\\d)?(?:\\d{4}-${MONTH}|${DAY_PATTERN}(?:${TIME})?)$`;

export const dateConverter: Converter<Date> = {
  expected: say.DATE,
  jsonSchema: { type: 'string', format: 'date-time' },
  // The `date-time` format would refuse what `date` and `datetime-local` inputs send.
  inputJsonSchema: { type: 'string', pattern: PATTERN },
  native: true,
  weight: 112,
  holds: isDate,
  read(input, timeZone) {
    let time: number;
    if (typeof input === 'string') time = parseIsoDate(input, timeZone);
    else if (isDate(input)) time = input.getTime();
    else return say.wrongType(say.DATE, input);
    return Math.abs(time) <= LATEST ? new Date(time) : refusalOf(input);
  },
  write(date) {
    const time = date.getTime();
    return Number.isNaN(time) ? say.invalidDate : formatIsoDate(time);
  },
};

/** Why a date is refused. A near miss, such as a leap second, gets its own reason rather than the format. */
function refusalOf(input: string | Date): Refusal {
  if (typeof input !== 'string') return say.invalidDate;
  const text = input.slice(0, 64);
  if (/:\d\d(?:\.\d{1,9})? {1,2}\d\d(?::?\d\d)?$/.test(text)) return say.lostPlus;
  if (!hasIsoForm(text)) return TIME_AND_NAME.test(text) ? say.namedZone : NOT_A_DATE;
  if (/[T ]\d\d:\d\d:60/i.test(text)) return say.leapSecond;
  return /[T ]24:00/i.test(text) ? say.endOfDay : say.noSuchDate;
}
