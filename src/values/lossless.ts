import { booleanConverter } from './boolean.js';
import type { Converter } from './converter.js';
import { stringConverter } from './string.js';

/** What a driver gives in place of the type, as that type. Anything else stays as it is. */
export function withoutLoss(input: unknown, converter: Converter): unknown {
  if (converter === stringConverter) {
    return typeof input === 'bigint' || Number.isFinite(input) ? String(input) : input;
  }
  if (converter === booleanConverter) return TRUTHS.get(input) ?? input;
  const isExact = typeof input === 'bigint' && Number.isSafeInteger(Number(input));
  return isExact && converter.holds(Number(input)) ? Number(input) : input;
}

const TRUTHS = new Map<unknown, boolean>([
  ...['t', 1, 1n].map((input) => [input, true] as const),
  ...['f', 0, 0n].map((input) => [input, false] as const),
]);
