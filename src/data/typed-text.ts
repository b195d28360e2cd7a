import * as say from '../errors/english.js';
import { isList, isPlain } from '../support/objects.js';
import { booleanConverter } from '../values/boolean.js';
import { bytesConverter } from '../values/bytes.js';
import { Refusal, type Converter } from '../values/converter.js';
import { dateConverter } from '../values/date.js';
import { bigintConverter, intConverter, numberConverter } from '../values/number.js';
import { stringConverter } from '../values/string.js';
import { urlConverter } from '../values/url.js';
import * as sayOfData from './english.js';
import { leafText } from './leaf-text.js';

interface Kind {
  holds(value: unknown): boolean;
  read(text: string): unknown;
  /** The text of a value that {@link leafText} has none for. */
  text?: string;
}

function kindOf(converter: Converter): Kind {
  return {
    holds: (value) => converter.holds(value),
    read: (text) => converter.readText?.(text) ?? converter.read(text, undefined),
  };
}

const KINDS = new Map<string, Kind>([
  ['string', kindOf(stringConverter)],
  ['bool', kindOf(booleanConverter)],
  ['int', { ...kindOf(intConverter), holds: (value) => Number.isSafeInteger(value) }],
  [
    'float',
    {
      ...kindOf(numberConverter),
      read: (text) =>
        String(Number(text)) === text ? Number(text) : numberConverter.readText!(text),
    },
  ],
  ['bigint', kindOf(bigintConverter)],
  ['date', kindOf(dateConverter)],
  ['bytes', kindOf(bytesConverter)],
  ['url', kindOf(urlConverter)],
  ['null', { holds: (value) => value === null, read: () => null, text: '' }],
  ['undefined', { holds: (value) => value === undefined, read: () => undefined, text: '' }],
  ['list', { holds: isList, read: () => [], text: '' }],
  ['object', { holds: isPlain, read: () => ({}), text: '' }],
]);

/** A leaf or an empty container as the name of its type and its text. */
export function toTyped(value: unknown): [type: string, text: string] | Refusal {
  for (const [type, kind] of KINDS) {
    if (!kind.holds(value)) continue;
    const text = kind.text ?? leafText(value);
    return text instanceof Refusal ? text : [type, text];
  }
  return sayOfData.notTypedText(value);
}

/** The inverse of {@link toTyped}. It may return a `Refusal`. */
export function fromTyped(type: string, text: unknown): unknown {
  const kind = KINDS.get(type);
  if (kind) return typeof text === 'string' ? kind.read(text) : say.wrongType(say.TEXT, text);
  return sayOfData.unknownPrefix([...KINDS.keys()]);
}
