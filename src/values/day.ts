import * as say from '../errors/english.js';
import { isDate } from '../support/objects.js';
import { DAY } from './calendar.js';
import type { Converter } from './converter.js';
import { DAY_PATTERN } from './date.js';
import { formatIsoDate } from './iso-date.js';

const EXISTING_DAY = new RegExp(`^${DAY_PATTERN}$`);
const NOT_A_DAY = say.malformed(say.DAY);

const holds = (value: unknown): value is string =>
  typeof value === 'string' && EXISTING_DAY.test(value);

/** Drivers give a `DATE` column as midnight: some in UTC, others, such as `pg`, in the machine's zone. */
function dayStartingAt(date: Date): string | undefined {
  const time = date.getTime();
  if (time % DAY === 0) return formatIsoDate(time).slice(0, 10);
  if (new Date(time).setHours(0, 0, 0, 0) !== time) return undefined;
  const utc = new Date(0).setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  return formatIsoDate(utc).slice(0, 10);
}

export const dayConverter: Converter<string> = {
  expected: say.DAY,
  jsonSchema: { type: 'string', format: 'date' },
  guard: (v) => `(typeof ${v} === 'string' && ${String(EXISTING_DAY)}.test(${v}))`,
  holds,
  read(input) {
    if (typeof input !== 'string' && !isDate(input)) return say.wrongType(say.DAY, input);
    const text = isDate(input) ? dayStartingAt(input) : input;
    if (holds(text)) return text;
    return /^\d{4}-\d\d-\d\d$/.test(text ?? '') ? say.noSuchDay : NOT_A_DAY;
  },
};
