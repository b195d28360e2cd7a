import { SchemaError } from '../../decorators/schema-error.js';
import { BoundedCache } from '../support/bounded-cache.js';
import { DAY } from './calendar.js';

const OFFSET = /GMT([+−-])(\d+):(\d+)(?::(\d+))?/;

const formats = new BoundedCache(64, (timeZone) => {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    throw new SchemaError(
      `Unknown timeZone ${JSON.stringify(timeZone)}: use an IANA name such as "Europe/Berlin"`,
    );
  }
});

/** How far a zone's clocks are ahead of UTC at an instant, in milliseconds. */
export function offsetAt(time: number, timeZone: string): number {
  const format = formats.get(timeZone);
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return NaN;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(format.format(date)) ?? [];
  const offset = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  return sign === '+' ? offset : -offset;
}

/**
 * The instant at which a zone's clocks show `wallTime` (given as if it were UTC). Like `Temporal`,
 * it takes the first of a repeated hour and moves a skipped one forward.
 */
export function fromWallTime(wallTime: number, timeZone: string): number {
  const before = offsetAt(wallTime - DAY, timeZone);
  const after = offsetAt(wallTime + DAY, timeZone);
  if (before === after || offsetAt(wallTime - before, timeZone) === before)
    return wallTime - before;
  return wallTime - (offsetAt(wallTime - after, timeZone) === after ? after : before);
}
