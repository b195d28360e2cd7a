import { Refusal } from '../values/converter.js';
import { bigintConverter, numberConverter } from '../values/number.js';

/** `%`, flags, width, precision and a verb. The digits are bounded, so no format can allocate much. */
export const FORMAT = /%([-+0 ]{0,4})([1-9]\d{0,2})?(?:\.(\d{1,2}))?([sdfexXob])/;

const RADIX: Record<string, number> = { d: 10, x: 16, X: 16, o: 8, b: 2 };

/** Formats a value in the manner of `printf`. Text counts as the number that it spells. */
export function applyFormat(format: string, text: string, value?: unknown): string | Refusal {
  const [, flags = '', width = '0', precision, verb = 's'] = FORMAT.exec(format)!;
  const digits = precision === undefined ? undefined : Number(precision);
  const body =
    verb === 's' ? truncate(text, digits) : formatNumber(text.trim(), value, verb, digits);
  if (body instanceof Refusal) return body;

  const isNegative = verb !== 's' && body.startsWith('-');
  const plus = verb === 's' ? '' : (['+', ' '].find((flag) => flags.includes(flag)) ?? '');
  const sign = isNegative ? '-' : plus;
  const unsigned = isNegative ? body.slice(1) : body;
  if (flags.includes('-')) return (sign + unsigned).padEnd(Number(width));
  if (flags.includes('0')) return sign + unsigned.padStart(Number(width) - sign.length, '0');
  return (sign + unsigned).padStart(Number(width));
}

/** Counts code points, of which none is longer than two units. */
function truncate(text: string, most: number | undefined): string {
  return most === undefined ? text : [...text.slice(0, most * 2)].slice(0, most).join('');
}

function formatNumber(
  text: string,
  value: unknown,
  verb: string,
  digits: number | undefined,
): string | Refusal {
  if (verb === 'f' || verb === 'e') {
    const number =
      typeof value === 'number'
        ? numberConverter.read(value, undefined)
        : numberConverter.readText!(text);
    if (number instanceof Refusal) return number;
    if (verb === 'f') return toFixed(number, digits ?? 6);
    return number.toExponential(digits ?? 6).replace(/(?<=e[+-])\d$/, '0$&');
  }
  const whole = bigintConverter.read(text, undefined);
  if (whole instanceof Refusal) return whole;
  const unsigned = (whole < 0n ? -whole : whole).toString(RADIX[verb]).padStart(digits ?? 0, '0');
  return (whole < 0n ? '-' : '') + (verb === 'X' ? unsigned.toUpperCase() : unsigned);
}

/** From 1e21 on, the built-in `toFixed` writes an exponent. */
function toFixed(number: number, digits: number): string {
  if (Math.abs(number) < 1e21) return number.toFixed(digits);
  return BigInt(number) + (0).toFixed(digits).slice(1);
}
