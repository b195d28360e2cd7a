import { numberToText } from '../values/number.js';

/** A number as both YAML versions read it. YAML 1.1 knows a float only by its point. */
export function portableNumber(value: number): string {
  return numberToText(value).replace(/^-?\d(?=e)|^-0$/, '$&.0');
}
