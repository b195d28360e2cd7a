import fc from 'fast-check';
import { field, t } from 'fieldtag';
import { parseYaml, toYaml } from 'fieldtag/config';
import { CORE_SCHEMA, load, YAML11_SCHEMA } from 'js-yaml';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { faultsOf } from '../support/issues.js';
import { Bucket, Disk } from './models.js';

const LOOKALIKES = [
  ...'y N yes No ON off true null Null ~ << = --- ... - ? : e5 E+1 NaN .inf .NaN __proto__'.split(
    ' ',
  ),
  ...'007 0o7 0x1F 0b1 1_000 1e3 1. .5 1:30 2030-04-05 a: a:b #a !a &a *a %a @a `a |'.split(' '),
  ...[
    '',
    ' ',
    'a ',
    'a: b',
    'a #b',
    '2030-04-05 10:00:00',
    'a\n',
    'a\n\n',
    'a\n b',
    'k'.repeat(1100),
  ],
];
const pieces = [
  ...'ab1 \n\n\t\r:#-"\'\\,?\0\x1b\x7f\x85\xa0\u2028\ufeff\uffff',
  '\ud800',
  '---',
  '🙂',
];
const text = fc.oneof(
  fc.constantFrom(...LOOKALIKES),
  fc.string({ unit: fc.constantFrom(...pieces) }),
  fc.string({ unit: fc.constantFrom(...'ab \n\n:#-.', '---', '...') }),
  fc.string({ unit: 'binary' }),
);
const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.maxSafeInteger());
const record = <T>(values: fc.Arbitrary<T>) =>
  fc.dictionary(text, values, { noNullPrototype: true, maxKeys: 4 });
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, text, number, fc.boolean(), fc.constant(null)),
    fc.array(tie('data'), { maxLength: 4 }),
    record(tie('data')),
  ),
}));

describe.each<[string, (yaml: string) => unknown]>([
  ['yaml as 1.1', (yaml) => parse(yaml, { version: '1.1' })],
  ['yaml as 1.2', (yaml) => parse(yaml, { version: '1.2' })],
  ['js-yaml as 1.1', (yaml) => load(yaml, { schema: YAML11_SCHEMA })],
  ['js-yaml as 1.2', (yaml) => load(yaml, { schema: CORE_SCHEMA })],
  ['parseYaml', (yaml) => parseYaml(t.unknown, yaml)],
])('toYaml, read by %s', (_, read) => {
  it('keeps text that looks like something else, as a value and as a key', () => {
    for (const word of LOOKALIKES) {
      for (const value of [word, [word], { [word]: word }, { [word]: { a: 1 } }]) {
        expect(read(toYaml(value))).toEqual(value);
      }
    }
  });

  it('keeps every finite number', () => {
    const examples = [-0, 1e21, 1e-7, 2 ** 53, 5e-324, Number.MAX_VALUE].map((n): [number] => [n]);
    fc.assert(
      fc.property(number, (value) => void expect(read(toYaml(value))).toBe(value)),
      { examples },
    );
  });

  it('keeps any data', () => {
    fc.assert(fc.property(data, (value) => void expect(read(toYaml(value))).toEqual(value)));
  });
});

describe('toYaml', () => {
  it('writes what people would', () => {
    const shared = { url: 'https://example.com/a?b=1' };
    expect(toYaml({ a: shared, b: shared, note: 'one\ntwo\n', list: [1, 'no'], none: {} })).toBe(
      'a:\n  url: https://example.com/a?b=1\nb:\n  url: https://example.com/a?b=1\n' +
        'note: |\n  one\n  two\nlist:\n  - 1\n  - "no"\nnone: {}\n',
    );
  });

  it('uses the yaml tag, and writes secrets only when trusted', () => {
    class Login {
      @field(String, { tags: { yaml: 'user_name' } }) name = 'jo';
      @field(String, { writeOnly: true }) password = 'secret';
    }
    expect(toYaml(new Login())).toBe('user_name: jo\n');
    expect(toYaml(new Login(), { trusted: true })).toBe('user_name: jo\npassword: secret\n');
  });

  it.each(['a', 'é', '🙂', 'a\n'])('writes five million of %j', (unit) => {
    const long = unit.repeat(5_000_000);
    const limits = { bytes: 1e8 };
    expect(parseYaml(t.record(String), toYaml({ long }), { limits }).long === long).toBe(true);
  });

  it('refuses what encode refuses', () => {
    const loop: unknown[] = [];
    loop.push(loop);
    expect(faultsOf(() => toYaml(loop))).toEqual(['cycle 0']);
    expect(faultsOf(() => toYaml({ a: NaN, b: Infinity }))).toEqual([
      'invalid_value a',
      'invalid_value b',
    ]);
  });

  it('is undone by parseYaml for a model', () => {
    class Everything {
      @field(String, { tags: { yaml: '<<' } }) text!: string;
      @field(String, { nullable: true, path: 'a.b' }) maybe!: string | null;
      @field(Number) number!: number;
      @field(Boolean) flag!: boolean;
      @field(BigInt) big!: bigint;
      @field(Date) date!: Date;
      @field(t.duration) wait!: number;
      @field(Uint8Array) bytes!: Uint8Array;
      @field([String]) list = ['default'];
      @field([t.union(String, Number, Boolean)]) mixed!: (string | number | boolean)[];
      @field(t.record(String)) record: Record<string, string> = { a: 'default' };
      @field(t.map(t.int, t.set(String))) map!: Map<number, Set<string>>;
      @field(t.tagged('kind', { disk: Disk, s3: Bucket })) store!: Disk | Bucket;
      @field(t.unknown) any!: unknown;
    }
    const values = fc.record({
      text,
      maybe: fc.option(text),
      number,
      flag: fc.boolean(),
      big: fc.bigInt(),
      date: fc.date({ noInvalidDate: true }),
      wait: fc.integer(),
      bytes: fc.uint8Array(),
      list: fc.array(text),
      mixed: fc.array(fc.oneof(text, number, fc.boolean())),
      record: record(text),
      map: fc.map(fc.integer(), fc.set(text), { maxKeys: 3 }),
      store: text.map((bucket) => Object.assign(new Bucket(), { bucket })),
      any: data,
    });
    fc.assert(
      fc.property(values, (fields) => {
        const model = Object.assign(new Everything(), fields);
        expect(parseYaml(Everything, toYaml(model))).toEqual(model);
      }),
    );
  });
});
