import * as say from '../errors/english.js';
import { DAY } from './calendar.js';
import { Refusal, type Converter } from './converter.js';
import { numberConverter } from './number.js';

const WRITTEN_UNITS = { d: DAY, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const UNITS: Record<string, number> = {
  ...WRITTEN_UNITS,
  w: 7 * DAY,
  us: 1e-3,
  µs: 1e-3,
  ns: 1e-6,
};
const PART = '(\\d+(?:\\.\\d+)?)(ms|us|µs|ns|[wdhms]) ?';

const NOT_A_DURATION = say.malformed(say.DURATION);

function parse(text: string): number | Refusal {
  if (text === '0') return 0;
  const negative = text.startsWith('-');
  const part = new RegExp(PART, 'y');
  part.lastIndex = negative ? 1 : 0;
  let total = 0;
  do {
    const match = part.exec(text);
    if (!match) return NOT_A_DURATION;
    const amount = Number(match[1]) * UNITS[match[2]!]!;
    // 1.1 * 1000 is not quite 1100.
    total += Number.isInteger(amount) ? amount : Number(amount.toPrecision(15));
  } while (part.lastIndex < text.length);
  if (total > Number.MAX_SAFE_INTEGER) return NOT_A_DURATION;
  return negative && total > 0 ? -total : total;
}

function format(milliseconds: number): string | number | Refusal {
  if (!Number.isSafeInteger(milliseconds)) return numberConverter.read(milliseconds, undefined);
  let text = '';
  let left = Math.abs(milliseconds);
  for (const [unit, size] of Object.entries(WRITTEN_UNITS)) {
    if (left >= size) text += `${(left - (left % size)) / size}${unit}`;
    left %= size;
  }
  return milliseconds < 0 ? `-${text}` : text || '0s';
}

export const durationConverter: Converter<number> = {
  expected: say.DURATION,
  jsonSchema: {
    anyOf: [{ type: 'string', pattern: `^(?:0|-?(?:${PART})+)$` }, { type: 'number' }],
  },
  holds: (value) => typeof value === 'number',
  read(input) {
    if (typeof input === 'string') return parse(input);
    return typeof input === 'number'
      ? numberConverter.read(input, undefined)
      : say.wrongType(say.DURATION, input);
  },
  readText(text) {
    const milliseconds = numberConverter.readText!(text);
    return milliseconds instanceof Refusal ? parse(text) : milliseconds;
  },
  write: format,
};
