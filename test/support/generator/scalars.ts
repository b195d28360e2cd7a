import { t } from 'fieldtag';
import { counted } from './callbacks.js';
import { SECRET, type Type } from './description.js';
import type { Dice } from './dice.js';

const CHARACTERS = [...'a[]._,&=%+ "\\0é\n', '\ud800', '😀'];
const WORDS = ['a', 'b', '', '__proto__', 'constructor', '0', '12', 'true', 'null', '$json', '[]'];

/** Text with all that forms, paths and generated code give a meaning to. */
export function awkwardText(dice: Dice): string {
  return dice.chance(0.5) ? dice.some(4, (d) => d.pick(CHARACTERS)).join('') : dice.pick(WORDS);
}

const text: Type['sample'] = (dice, { isSecret }) => (isSecret ? SECRET : '') + awkwardText(dice);
const integer = (dice: Dice) =>
  dice.chance(0.3) ? (dice.below(2 ** 32) - 2 ** 31) * 4_194_303 : dice.below(3);
const number = (dice: Dice) =>
  dice.chance(0.5) ? (integer(dice) / 7) * 10 ** dice.pick([0, -9, 21, 280, -320]) : integer(dice);

/** A value object whose state no copy or comparison of properties can see. */
export class Money {
  readonly #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

function centsIn(input: unknown): number {
  if (typeof input === 'string' && /^\d{1,9}c$/.test(input)) return parseInt(input);
  throw new Error(`expected cents, got ${typeof input === 'string' ? input : typeof input}`);
}

const custom = (decode: (input: any) => any, encode: (value: any) => unknown) =>
  t.custom({ decode: counted('custom', decode), encode: counted('custom', encode) });

function scalar(
  name: string,
  spec: unknown,
  sample: Type['sample'],
  write: (value: any) => unknown = (value) => value,
): Type {
  // Only the types with a constructor are told apart in unions.
  const holds = (value: unknown) =>
    typeof spec !== 'function' || Object(value).constructor === spec;
  return { text: name, spec: () => spec, sample, write, holds, isLeaf: true };
}

const DURATIONS = new Map([
  [1000, '1s'],
  [0, '0s'],
  [5_400_000, '1h30m'],
  [250, '250ms'],
]);

export const STRING = scalar('String', String, text);
export const NUMBER = scalar('Number', Number, number);
export const INT = scalar('t.int', t.int, integer);
export const BOOLEAN = scalar('Boolean', Boolean, (dice) => dice.chance(0.5));

export const enumOf = (...values: (string | number | boolean)[]) =>
  scalar(`t.enum(${JSON.stringify(values)})`, t.enum(values), (dice) => dice.pick(values));

/** The types with no parts. Each line gives a type, its values and their outside form. */
export const SCALARS: Type[] = [
  STRING,
  NUMBER,
  INT,
  BOOLEAN,
  enumOf('a', '1', 1, true),
  scalar('BigInt', BigInt, (dice) => BigInt(integer(dice)) ** 3n, String),
  scalar(
    'Date',
    Date,
    (dice) => new Date(Math.trunc(integer(dice) / dice.pick([2, 5000]))),
    (date) => date.toISOString(),
  ),
  scalar(
    'Uint8Array',
    Uint8Array,
    (dice) => Uint8Array.from(dice.some(4, (d) => d.below(256))),
    (bytes) => Buffer.from(bytes).toString('base64'),
  ),
  scalar('URL', URL, (dice) => new URL(dice.pick(['urn:x', 'https://example.com/?a=b&c'])), String),
  scalar('File', File, (dice) => new File(['x'], dice.pick(['a.txt', 'b.txt']))),
  scalar(
    't.duration',
    t.duration,
    (dice) => dice.pick([...DURATIONS.keys()]),
    (ms) => DURATIONS.get(ms),
  ),
  scalar('t.day', t.day, (dice) => dice.pick(['2031-03-04', '2000-02-29', '0001-12-31'])),
  scalar('t.decimal', t.decimal, (dice) => dice.pick(['9.50', '-0.001', '12345678901234567890'])),
  scalar(
    "t.epoch('s')",
    t.epoch('s'),
    (dice) => new Date(dice.pick([0, -1, 1.9e9]) * 1000),
    (date) => date / 1000,
  ),
  scalar(
    "t.epoch('ms')",
    t.epoch('ms'),
    (dice) => new Date(dice.pick([0, -1, 1.9e12 + 1])),
    Number,
  ),
  scalar(
    'customCents',
    custom(centsIn, (cents) => `${cents}c`),
    (dice) => dice.below(3),
    (cents) => `${cents}c`,
  ),
  scalar(
    'customMoney',
    custom(
      (input) => new Money(centsIn(input?.amount)),
      (money) => ({ amount: `${money.cents}c` }),
    ),
    (dice) => new Money(dice.below(3)),
    (money) => ({ amount: `${money.cents}c` }),
  ),
  {
    ...scalar('t.unknown', t.unknown, anything, structuredClone),
    isLeaf: false,
  },
];

function anything(...[dice, sampling]: Parameters<Type['sample']>): unknown {
  const word = text(dice.at('text'), sampling);
  return dice.pick([word, 7, [true, word], [], {}, { a: word }, { b: { c: word } }]);
}
