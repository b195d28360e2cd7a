import { calendarDate, DAY, daysInMonth, daysSinceEpoch } from './calendar.js';
import { fromWallTime } from './time-zone.js';

// Both directions are written out by character: `Date.parse` takes 30 February and local formats,
// and it and `toISOString` would each cost more than all the rest of a typical model.

const ZERO = 48;
const PLUS = 43;
const COMMA = 44;
const DASH = 45;
const DOT = 46;
const COLON = 58;
const SPACE = 32;
const T = 84;
const Z = 90;
const LOWER_CASE = 32;
/** Stands for "not digits". It fails every range check, and keeps the arithmetic in integers. */
const INVALID = 1_000_000;

function codeAt(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) : 0;
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= ZERO + 9;
}

function twoDigits(text: string, at: number): number {
  const tens = codeAt(text, at);
  const ones = codeAt(text, at + 1);
  return isDigit(tens) && isDigit(ones) ? (tens - ZERO) * 10 + ones - ZERO : INVALID;
}

/** Milliseconds since 1970 for `YYYY-MM[-DD[Thh:mm[:ss[.fff]][zone]]]`, or `NaN`. */
export function parseIsoDate(text: string, timeZone: string | undefined): number {
  const sign = codeAt(text, 0);
  const expanded = sign === PLUS || sign === DASH;
  let at = expanded ? 3 : 0;
  let year = twoDigits(text, at) * 100 + twoDigits(text, at + 2);
  if (expanded) year += twoDigits(text, 1) * 10_000;
  if (year >= INVALID || codeAt(text, at + 4) !== DASH) return NaN;
  if (sign === DASH) year = year === 0 ? NaN : -year;

  const month = twoDigits(text, at + 5);
  at += 7;
  let day = 1;
  if (at < text.length) {
    day = codeAt(text, at) === DASH ? twoDigits(text, at + 1) : INVALID;
    at += 3;
  }
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return NaN;

  const midnight = daysSinceEpoch(year, month, day) * DAY;
  return at < text.length ? addTime(midnight, text, at, timeZone) : inZone(midnight, timeZone);
}

function addTime(midnight: number, text: string, at: number, timeZone: string | undefined): number {
  const separator = codeAt(text, at);
  if (separator !== T && separator !== T + LOWER_CASE && separator !== SPACE) return NaN;
  const hours = twoDigits(text, at + 1);
  const minutes = codeAt(text, at + 3) === COLON ? twoDigits(text, at + 4) : INVALID;
  let seconds = 0;
  let milliseconds = 0;
  at += 6;
  if (codeAt(text, at) === COLON) {
    seconds = twoDigits(text, at + 1);
    at += 3;
    const point = codeAt(text, at);
    if ((point === DOT || point === COMMA) && isDigit(codeAt(text, at + 1))) {
      for (let weight = 100; isDigit(codeAt(text, ++at)); weight = (weight / 10) | 0) {
        milliseconds += (codeAt(text, at) - ZERO) * weight;
      }
    }
  }
  if (hours > 23 || minutes > 59 || seconds > 59) return NaN;
  const wallTime = midnight + ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds;
  return at < text.length ? wallTime - parseOffset(text, at) : inZone(wallTime, timeZone);
}

/** `Z`, `±hh`, `±hhmm` or `±hh:mm`, which must end the text. */
function parseOffset(text: string, at: number): number {
  const sign = codeAt(text, at);
  const length = text.length - at;
  if (sign === Z || sign === Z + LOWER_CASE) return length === 1 ? 0 : NaN;
  const hasMinutes = length === 5 || (length === 6 && codeAt(text, at + 3) === COLON);
  if ((sign !== PLUS && sign !== DASH) || (length !== 3 && !hasMinutes)) return NaN;
  const hours = twoDigits(text, at + 1);
  const minutes = hasMinutes ? twoDigits(text, text.length - 2) : 0;
  if (hours > 23 || minutes > 59) return NaN;
  return (hours * 60 + minutes) * (sign === PLUS ? 60_000 : -60_000);
}

function inZone(wallTime: number, timeZone: string | undefined): number {
  return timeZone === undefined ? wallTime : fromWallTime(wallTime, timeZone);
}

function digit(value: number, place: number): number {
  return ZERO + (((value / place) | 0) % 10);
}

/** The same text as `toISOString`. */
export function formatIsoDate(date: Date): string {
  const days = Math.floor(date.getTime() / DAY);
  const { year, month, day } = calendarDate(days);
  if (year < 0 || year > 9999) return date.toISOString();
  const time = (date.getTime() - days * DAY) | 0;
  const hours = (time / 3_600_000) | 0;
  const minutes = ((time / 60_000) | 0) % 60;
  const seconds = ((time / 1000) | 0) % 60;
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), DASH,
    digit(month, 10), digit(month, 1), DASH, digit(day, 10), digit(day, 1), T,
    digit(hours, 10), digit(hours, 1), COLON, digit(minutes, 10), digit(minutes, 1), COLON,
    digit(seconds, 10), digit(seconds, 1), DOT, digit(time, 100), digit(time, 10), digit(time, 1), Z,
  );
}
