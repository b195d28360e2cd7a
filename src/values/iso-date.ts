import { calendarDate, DAY, timeAt } from './calendar.js';
import { fromWallTime } from './time-zone.js';

// `Date.parse` takes 30 February and local formats. It and `toISOString` would also each cost more
// than all the rest of a typical model, so the usual forms are read and written by character.

const ISO_DATE =
  /^(\d{4}|[+-]\d{6})-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,3})\d*)?)?(?:(Z| ?UTC| ?GMT)| ?([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?)?$/i;

const ZERO = 48;
const PLUS = 43;
const DASH = 45;
const DOT = 46;
const COLON = 58;
const T = 84;
const Z = 90;

/** Milliseconds since 1970 for `YYYY-MM[-DD[Thh:mm[:ss[.fff]][zone]]]`, or `NaN`. */
export function parseIsoDate(text: string, timeZone: string | undefined): number {
  return parseUsual(text, timeZone) || parseAny(text, timeZone);
}

/** Whether text has the form of a date, be there such a day and time or not. */
export function hasIsoForm(text: string): boolean {
  return ISO_DATE.test(text);
}

function parseAny(text: string, timeZone: string | undefined): number {
  const match = ISO_DATE.exec(text);
  if (!match || match[1] === '-000000') return NaN;
  const [, year, month, day = 1, hours = 0, minutes = 0, seconds = 0, fraction = ''] = match;
  const time = timeAt(+year!, +month!, +day, +hours, +minutes, +seconds, +fraction.padEnd(3, '0'));
  const sign = match[9];
  if (!sign) return match[8] || timeZone === undefined ? time : fromWallTime(time, timeZone);
  const offset = (+match[10]! * 60 + +(match[11] ?? 0)) * 60_000;
  return sign === '+' ? time - offset : time + offset;
}

/**
 * `YYYY-MM-DD[Thh:mm:ss[.f…][Z|±hh:mm]]`, or `NaN` for anything else. It makes no call for each
 * digit, as the engine would not inline so many.
 */
// prettier-ignore
function parseUsual(text: string, timeZone: string | undefined): number {
  const { length } = text;
  if (length !== 10 && length < 19) return NaN;
  const y1 = text.charCodeAt(0) ^ ZERO, y2 = text.charCodeAt(1) ^ ZERO;
  const y3 = text.charCodeAt(2) ^ ZERO, y4 = text.charCodeAt(3) ^ ZERO;
  const mo1 = text.charCodeAt(5) ^ ZERO, mo2 = text.charCodeAt(6) ^ ZERO;
  const d1 = text.charCodeAt(8) ^ ZERO, d2 = text.charCodeAt(9) ^ ZERO;
  if (
    y1 > 9 || y2 > 9 || y3 > 9 || y4 > 9 || mo1 > 9 || mo2 > 9 || d1 > 9 || d2 > 9 ||
    text.charCodeAt(4) !== DASH || text.charCodeAt(7) !== DASH
  ) return NaN;

  let hours = 0, minutes = 0, seconds = 0, fraction = 0, end = 10;
  if (length > 10) {
    const h1 = text.charCodeAt(11) ^ ZERO, h2 = text.charCodeAt(12) ^ ZERO;
    const m1 = text.charCodeAt(14) ^ ZERO, m2 = text.charCodeAt(15) ^ ZERO;
    const s1 = text.charCodeAt(17) ^ ZERO, s2 = text.charCodeAt(18) ^ ZERO;
    if (
      h1 > 9 || h2 > 9 || m1 > 9 || m2 > 9 || s1 > 9 || s2 > 9 ||
      text.charCodeAt(10) !== T || text.charCodeAt(13) !== COLON || text.charCodeAt(16) !== COLON
    ) return NaN;
    hours = h1 * 10 + h2;
    minutes = m1 * 10 + m2;
    seconds = s1 * 10 + s2;
    end = 19;
    if (length > 19 && text.charCodeAt(19) === DOT) {
      for (end = 20; end < length; end++) {
        const digit = text.charCodeAt(end) ^ ZERO;
        if (digit > 9) break;
        if (end < 23) fraction += digit * (end === 20 ? 100 : end === 21 ? 10 : 1);
      }
      if (end === 20) return NaN;
    }
  }
  const time = timeAt(
    y1 * 1000 + y2 * 100 + y3 * 10 + y4, mo1 * 10 + mo2, d1 * 10 + d2, hours, minutes, seconds, fraction,
  );
  if (end === length) return timeZone === undefined ? time : NaN;
  return end + 1 === length && text.charCodeAt(end) === Z ? time : time - offsetAt(text, end);
}

/** The milliseconds of a `±hh:mm` that ends the text, or `NaN`. */
// prettier-ignore
function offsetAt(text: string, at: number): number {
  if (at + 6 !== text.length || text.charCodeAt(at + 3) !== COLON) return NaN;
  const sign = text.charCodeAt(at);
  const h1 = text.charCodeAt(at + 1) ^ ZERO, h2 = text.charCodeAt(at + 2) ^ ZERO;
  const m1 = text.charCodeAt(at + 4) ^ ZERO, m2 = text.charCodeAt(at + 5) ^ ZERO;
  const hours = h1 * 10 + h2;
  if (hours > 23 || h2 > 9 || m1 > 5 || m2 > 9) return NaN;
  return (hours * 60 + m1 * 10 + m2) * (sign === PLUS ? 60_000 : sign === DASH ? -60_000 : NaN);
}

/** The character codes of the two digits of each number below 100. */
const TENS = Uint8Array.from({ length: 100 }, (_, n) => ZERO + Math.floor(n / 10));
const ONES = Uint8Array.from({ length: 100 }, (_, n) => ZERO + (n % 10));

/** The same text as `toISOString`, for milliseconds since 1970. */
export function formatIsoDate(time: number): string {
  const days = Math.floor(time / DAY) | 0;
  const { year, month, day } = calendarDate(days);
  if (year < 0 || year > 9999) return new Date(time).toISOString();
  const ofDay = (time - days * DAY) >>> 0;
  const allSeconds = (ofDay / 1000) >>> 0;
  const allMinutes = (allSeconds / 60) >>> 0;
  const hours = (allMinutes / 60) >>> 0;
  const minutes = allMinutes - hours * 60;
  const seconds = allSeconds - allMinutes * 60;
  const fraction = ofDay - allSeconds * 1000;
  const hundredths = (fraction / 10) >>> 0;
  const century = (year / 100) >>> 0;
  const ofCentury = year - century * 100;
  // prettier-ignore
  return String.fromCharCode(
    TENS[century]!, ONES[century]!, TENS[ofCentury]!, ONES[ofCentury]!, DASH,
    TENS[month]!, ONES[month]!, DASH, TENS[day]!, ONES[day]!, T,
    TENS[hours]!, ONES[hours]!, COLON, TENS[minutes]!, ONES[minutes]!, COLON,
    TENS[seconds]!, ONES[seconds]!, DOT,
    TENS[hundredths]!, ONES[hundredths]!, ZERO + fraction - hundredths * 10, Z,
  );
}
