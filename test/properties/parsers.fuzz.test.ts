import fc from 'fast-check';
import {
  attempt,
  bindForm,
  bindQuery,
  decode,
  encode,
  field,
  get,
  getAll,
  SchemaError,
  t,
  toJsonSchema,
} from 'fieldtag';
import { expect, test } from 'vitest';
import { decodeComponent, PairScanner } from '../../src/form/urlencoded.js';

const textOf = (...units: string[]) =>
  fc.array(fc.constantFrom(...units), { maxLength: 14 }).map((parts) => parts.join(''));

/** A valid text with a few characters changed. */
const mutated = (valid: fc.Arbitrary<string>, units: string) =>
  fc
    .tuple(
      valid,
      fc.array(fc.tuple(fc.nat(30), fc.nat(4), fc.constantFrom('', ...units)), { maxLength: 2 }),
    )
    .map(([text, edits]) =>
      edits.reduce(
        (all, [at, cut, unit]) => all.slice(0, at) + unit + all.slice(at + cut * cut),
        text,
      ),
    );

test('urlencoded text reads as URLSearchParams reads it', () => {
  const texts = textOf(
    ...'&&==+?%a é😀;',
    '%20',
    '%2',
    '%C3',
    '%A9',
    '%e2%82%ac',
    '%zz',
    '%ED%A0%80',
    '%00',
    '%26',
    '%EF%BB%BF',
    '\ud800',
  );
  fc.assert(
    fc.property(texts, (text) => {
      const pairs: string[][] = [];
      for (const scanner = new PairScanner(text); scanner.advance();) {
        pairs.push([decodeComponent(scanner.key()), scanner.value()]);
      }
      expect(pairs).toEqual([...new URLSearchParams(text)]);
    }),
  );
});

test('any form key gives a result or a MappingError, from text and from pairs alike', () => {
  class Node {
    @field(() => Node, { optional: true }) a?: Node;
    @field([() => Node], { optional: true }) a_a?: Node[];
    @field(t.record([t.int]), { optional: true }) r?: Record<string, number[]>;
    @field(t.map([t.int], Boolean), { optional: true }) m?: Map<number[], boolean>;
    @field(t.union(Number, [Number], () => Node), { optional: true }) n?: number | number[] | Node;
    @field(t.tagged('k', { 1: () => Node }), { optional: true }) t?: Node;
    @field(t.unknown, { optional: true }) u?: unknown;
    @field(String, { optional: true, path: 'p[0].q' }) p?: string;
  }
  const key = textOf(
    ...'aaArmntkupq01._[]',
    '[a]',
    '[0]',
    '[]',
    '[$json]',
    '__proto__',
    '[4000000000]',
  ).map((text) => text.slice(0, 12));
  const pairs = fc.array(fc.tuple(key, fc.constantFrom('', '1', 'x', 'null', '{}', '[1]')), {
    maxLength: 4,
  });
  fc.assert(
    fc.property(pairs, (list) => {
      const form = new URLSearchParams(list);
      const [fromPairs, fromText] = [form, form.toString()].map((input) =>
        attempt(() => encode(bindForm(Node, input))),
      );
      expect(fromText!.error?.issues ?? fromText!.data).toEqual(
        fromPairs!.error?.issues ?? fromPairs!.data,
      );
      attempt(() => bindQuery(Node, Object.fromEntries(list), { unknown: 'error' }));
    }),
  );
});

test('any path gives a result or a SchemaError', () => {
  const data = { a: [{ a: 1 }], '': new Map([[0, null]]) };
  fc.assert(
    fc.property(textOf(...'a0-1.[]"\'\\*', '..', '[0]', '[*]'), (path) => {
      try {
        const all = getAll(data, path);
        const one = get(data, path);
        expect(all).toEqual(one === undefined ? [] : [one]);
      } catch (error) {
        if (!(error instanceof SchemaError)) throw error;
      }
    }),
  );
});

test('a date is written as toISOString writes it, and read back', () => {
  const dates = fc.oneof(
    fc.date({ noInvalidDate: true }),
    fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
  );
  fc.assert(
    fc.property(dates, (date) => {
      expect(encode(date)).toBe(date.toISOString());
      expect(decode(Date, date.toISOString())).toEqual(date);
    }),
  );
});

test('the date parser agrees with its JSON Schema pattern, and with Date.parse on what it takes', () => {
  const pattern = new RegExp(toJsonSchema(Date).pattern as string, 'u');
  const valid = fc
    .tuple(
      fc.date({ min: new Date('1000-01-01'), max: new Date('2500-01-01'), noInvalidDate: true }),
      fc.constantFrom('Z', '+05:30', '-0800', ''),
    )
    .map(([date, zone]) => date.toISOString().replace('Z', zone));
  fc.assert(
    fc.property(mutated(valid, '01239-:TZ+. '), (text) => {
      fc.pre(!/^[+-]/.test(text));
      const { data } = attempt(() => decode(Date, text));
      expect(data !== undefined).toBe(pattern.test(text));
      if (data && /T\S*(Z|[+-]\d\d:\d\d)$/.test(text))
        expect(data.getTime()).toBe(Date.parse(text));
    }),
  );
});

test('any duration text gives a finite number that is written and read back, or an issue', () => {
  fc.assert(
    fc.property(
      textOf(...'0159.- hmsdw', 'ms', 'µs', '1h', '30m', '999999999999'),
      fc.boolean(),
      (text, coerce) => {
        const { data } = attempt(() => decode(t.duration, text, { coerce }));
        if (data === undefined) return;
        expect(Number.isFinite(data)).toBe(true);
        expect(decode(t.duration, encode(data, { as: t.duration }))).toBe(data || 0);
      },
    ),
  );
});

test('decimal text reads as Number reads it', () => {
  const digits = fc.stringMatching(/^\d{1,14}$/);
  fc.assert(
    fc.property(digits, fc.option(digits), (whole, fraction) => {
      const text = fraction === null ? whole : `${whole}.${fraction}`;
      expect(decode(Number, text, { coerce: true })).toBe(Number(text));
    }),
  );
});
