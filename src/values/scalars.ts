import { booleanConverter } from './boolean.js';
import { bytesConverter } from './bytes.js';
import type { Converter } from './converter.js';
import { dateConverter } from './date.js';
import { fileConverter } from './file.js';
import { bigintConverter, numberConverter } from './number.js';
import { stringConverter } from './string.js';
import { urlConverter } from './url.js';

interface Named {
  name: string;
  toString(): string;
}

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
export function converterOfClass(type: Named): Converter | undefined {
  const builtIn = builtInName(type);
  return BY_CONSTRUCTOR.find(([name]) => name === builtIn)?.[1];
}

/** The global name of a constructor, be it this realm's, another's, or the `Date` of fake timers. */
function builtInName(type: Named): string | undefined {
  if (type === Date) return 'Date';
  if (BY_CONSTRUCTOR.some(([name]) => name === type.name && Reflect.get(globalThis, name) === type))
    return type.name;
  // A fake prints as the constructor that it stands in for. A subclass of one only inherits that.
  const isFake = Object.hasOwn(type, 'toString') && 'UTC' in type;
  const source = isFake ? type.toString() : Function.prototype.toString.call(type);
  return /^function (\w+)\(\) \{\s*\[native code\]/.exec(source)?.[1];
}

/** The converter for a value that no declaration describes. */
export function converterOfValue(value: unknown): Converter | undefined {
  return BY_CONSTRUCTOR.find(([, converter]) => converter.holds(value))?.[1];
}
