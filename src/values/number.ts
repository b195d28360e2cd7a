import * as say from '../errors/english.js';
import { Refusal, type Converter } from './converter.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;
/** Parsing a `BigInt` takes more than linear time. */
const MOST_DIGITS = 4096;

const NOT_EXACT = say.notExact(Number.MAX_SAFE_INTEGER);

function readNumber(input: unknown): number | Refusal {
  if (typeof input !== 'number') return say.wrongType(say.NUMBER, input);
  return Number.isFinite(input) ? input : say.notFinite;
}

/**
 * Up to 15 digits with at most one point, or else `undefined`. Both the digits and the power of
 * ten are then exact, so one division rounds just as `Number` does, in a fraction of its time.
 */
function readShortDecimal(text: string): number | undefined {
  if (text.length === 0 || text.length > 15) return undefined;
  let digits = 0;
  let scale = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (text[at] === '.' && scale === 0 && at > 0) scale = 1;
    else return undefined;
  }
  return scale > 1 ? digits / scale : digits;
}

function readDecimal(text: string): number | Refusal {
  const short = readShortDecimal(text);
  if (short !== undefined) return short;
  if (!DECIMAL.test(text)) return say.malformedNumber;
  const value = Number(text);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (!Number.isFinite(value)) return say.notFinite;
  return INTEGER.test(text) && BigInt(text) !== BigInt(value) ? NOT_EXACT : value;
}

function readInt(input: unknown): number | Refusal {
  if (typeof input !== 'number') return say.wrongType(say.INTEGER, input);
  if (Number.isSafeInteger(input)) return input;
  return Number.isInteger(input) ? NOT_EXACT : say.notWhole;
}

/** Text that reads back as the same number. Large ones get an exponent, as their digits are not exact. */
export function numberToText(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

export const numberConverter: Converter<number> = {
  expected: say.NUMBER,
  jsonSchema: { type: 'number' },
  guard: (v) => `Number.isFinite(${v})`,
  holds: (value) => typeof value === 'number',
  read: readNumber,
  readText: readDecimal,
};

export const intConverter: Converter<number> = {
  expected: say.INTEGER,
  jsonSchema: {
    type: 'integer',
    minimum: Number.MIN_SAFE_INTEGER,
    maximum: Number.MAX_SAFE_INTEGER,
  },
  guard: (v) => `Number.isSafeInteger(${v})`,
  holds: (value): value is number => Number.isInteger(value),
  read: readInt,
  readText(text) {
    const value = readShortDecimal(text) ?? (DECIMAL.test(text) ? Number(text) : undefined);
    return value === undefined ? say.malformedInteger : readInt(value);
  },
};

const bigintText = { type: 'string', pattern: `^[+-]?\\d{1,${MOST_DIGITS}}$` };

export const bigintConverter: Converter<bigint> = {
  expected: say.INTEGER,
  jsonSchema: bigintText,
  inputJsonSchema: { anyOf: [bigintText, intConverter.jsonSchema] },
  native: true,
  holds: (value) => typeof value === 'bigint',
  read(input) {
    if (typeof input === 'bigint') return input;
    if (typeof input !== 'string') {
      const value = readInt(input);
      return value instanceof Refusal ? value : BigInt(value);
    }
    if (!INTEGER.test(input)) return say.malformedInteger;
    return input.replace(/^[+-]/, '').length > MOST_DIGITS
      ? say.manyDigits(MOST_DIGITS)
      : BigInt(input);
  },
  write: String,
};
