import * as say from '../errors/english.js';
import { isObject, isPlain } from '../support/objects.js';
import type { Converter, Refusal } from './converter.js';

const PLAIN = /^-?\d+(?:\.\d+)?$/;
/** The exponent is at most 399, since writing the number out takes that many digits. */
const ANY_NOTATION = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?[0-3]?\d?\d))?$/;
const NOT_A_DECIMAL = say.malformed(say.DECIMAL);
const SAFE = Number.MAX_SAFE_INTEGER;

const holds = (value: unknown): value is string => typeof value === 'string' && PLAIN.test(value);

/** The same digits with no exponent, no plus sign and no bare point. */
function plainText(text: string): string | Refusal {
  if (PLAIN.test(text)) return text;
  const match = ANY_NOTATION.exec(text);
  if (!match) return NOT_A_DECIMAL;
  const [, sign, whole = '', fraction = '', exponent = 0] = match;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const after = digits.slice(Math.max(0, point));
  return `${sign === '-' ? '-' : ''}${before}${after && `.${after}`}`;
}

/** An object of decimal.js (as Prisma's), big.js or bignumber.js, or MongoDB's `Decimal128`. */
function isDecimalObject(value: unknown): value is { toString(): string } {
  if (!isObject(value) || isPlain(value)) return false;
  const { toFixed, _bsontype } = value as { toFixed?: unknown; _bsontype?: unknown };
  return typeof toFixed === 'function' || _bsontype === 'Decimal128';
}

export const decimalConverter: Converter<string> = {
  expected: say.DECIMAL,
  jsonSchema: { type: 'string', pattern: PLAIN.source },
  inputJsonSchema: {
    anyOf: [
      { type: 'string', pattern: ANY_NOTATION.source },
      { type: 'number', minimum: -SAFE, maximum: SAFE },
    ],
  },
  guard: (v) => `(typeof ${v} === 'string' && ${String(PLAIN)}.test(${v}))`,
  holds,
  read(input) {
    if (typeof input === 'number') {
      if (!Number.isFinite(input)) return say.notFinite;
      // A larger one has lost digits already.
      return Math.abs(input) > SAFE ? say.notExact(SAFE) : plainText(String(input));
    }
    const isText = typeof input === 'string' || typeof input === 'bigint' || isDecimalObject(input);
    return isText ? plainText(input.toString()) : say.wrongType(say.DECIMAL, input);
  },
};
