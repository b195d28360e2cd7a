import { formatIsoDate } from '../values/iso-date.js';
import { fromWallTime, offsetAt } from '../values/time-zone.js';

const MINUTE = 60_000;
const LOCAL_TIME = /^(?!0000)\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/;

/** What a zone's clocks show at an instant, as if that were UTC. */
export function wallTimeOf(time: number, timeZone: string | undefined): number {
  return timeZone === undefined ? time : time + offsetAt(time, timeZone);
}

/** A wall time as a `datetime-local` input writes it. `undefined` outside the years 1 to 9999. */
export function formatWallTime(wallTime: number): string | undefined {
  if (Number.isNaN(new Date(wallTime).getTime())) return undefined;
  const text = formatIsoDate(wallTime).replace(/(:00)?\.000Z$|Z$/, '');
  return LOCAL_TIME.test(text) ? text : undefined;
}

/**
 * A date as text that reads back as the same instant in `timeZone`. That is the local time, with
 * its offset in the second of two hours that the clocks show alike.
 */
export function localText(date: Date, timeZone: string | undefined): string {
  const time = date.getTime();
  const wallTime = wallTimeOf(time, timeZone);
  const text = formatWallTime(wallTime);
  if (text && (timeZone === undefined || fromWallTime(wallTime, timeZone) === time)) return text;
  const offset = wallTime - time;
  if (!text || offset % MINUTE !== 0) return formatIsoDate(time);
  return text + (offset < 0 ? '-' : '+') + formatIsoDate(Math.abs(offset)).slice(11, 16);
}

/** The milliseconds of the smallest unit in a local time. `undefined` if `datetime-local` cannot hold the text. */
export function precisionOf(text: string): number | undefined {
  const match = LOCAL_TIME.exec(text);
  if (!match) return undefined;
  return match[2] ? 1 : match[1] ? 1000 : MINUTE;
}
