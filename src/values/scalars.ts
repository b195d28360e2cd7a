import { booleanConverter } from './boolean.js';
import { bytesConverter } from './bytes.js';
import type { Converter } from './converter.js';
import { dateConverter } from './date.js';
import { fileConverter } from './file.js';
import { bigintConverter, numberConverter } from './number.js';
import { stringConverter } from './string.js';
import { urlConverter } from './url.js';

/** The types that are declared by their global constructor, under that constructor's name. */
const BY_CONSTRUCTOR: [string, Converter][] = [
  ['String', stringConverter],
  ['Number', numberConverter],
  ['Boolean', booleanConverter],
  ['Date', dateConverter],
  ['BigInt', bigintConverter],
  ['URL', urlConverter],
  ['Uint8Array', bytesConverter],
  ['File', fileConverter],
];

/** The converter that `String`, `Date` and their like stand for. */
export function converterOfClass(type: { name: string }): Converter | undefined {
  const isGlobal = (name: string): boolean =>
    type.name === name && Reflect.get(globalThis, name) === type;
  return BY_CONSTRUCTOR.find(([name]) => isGlobal(name))?.[1];
}

/** The converter for a value that no declaration describes. */
export function converterOfValue(value: unknown): Converter | undefined {
  return BY_CONSTRUCTOR.find(([, converter]) => converter.holds(value))?.[1];
}
