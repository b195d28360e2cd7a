import { Refusal } from '../values/converter.js';
import { bigintConverter, numberConverter } from '../values/number.js';

/** `%`, flags, width, precision and a verb. The digits are bounded, so no format can allocate much. */
export const FORMAT = /%([-+0 ]{0,4})([1-9]\d{0,2})?(?:\.(\d{1,2}))?([sdfexXob])/;

const RADIX: Record<string, number> = { d: 10, x: 16, X: 16, o: 8, b: 2 };

/** Formats text as C's `printf` would format the value that it spells. */
export function applyFormat(format: string, text: string): string | Refusal {
  const [, flags = '', width = '0', precision, verb = 's'] = FORMAT.exec(format)!;
  const digits = precision === undefined ? undefined : Number(precision);
  const body =
    verb === 's' ? [...text].slice(0, digits).join('') : formatNumber(text.trim(), verb, digits);
  if (body instanceof Refusal) return body;

  const isNegative = verb !== 's' && body.startsWith('-');
  const plus = verb === 's' ? '' : (['+', ' '].find((flag) => flags.includes(flag)) ?? '');
  const sign = isNegative ? '-' : plus;
  const unsigned = isNegative ? body.slice(1) : body;
  if (flags.includes('-')) return (sign + unsigned).padEnd(Number(width));
  if (flags.includes('0')) return sign + unsigned.padStart(Number(width) - sign.length, '0');
  return (sign + unsigned).padStart(Number(width));
}

function formatNumber(text: string, verb: string, digits: number | undefined): string | Refusal {
  if (verb === 'f' || verb === 'e') {
    const number = numberConverter.readText!(text);
    if (number instanceof Refusal) return number;
    return verb === 'f' ? number.toFixed(digits ?? 6) : number.toExponential(digits ?? 6);
  }
  const whole = bigintConverter.read(text, undefined);
  if (whole instanceof Refusal) return whole;
  const written = whole.toString(RADIX[verb]);
  return verb === 'X' ? written.toUpperCase() : written;
}
