import { runInNewContext } from 'node:vm';
import { decode, encode, field, t } from 'fieldtag';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';

enum Level {
  Low,
  High,
}
const date = (text: string) => new Date(text);

describe('strict input', () => {
  test.each([
    [BigInt, '-9007199254740993', -9007199254740993n],
    [BigInt, 12, 12n],
    [Date, '2031-03', date('2031-03-01T00:00:00Z')],
    [Date, '2032-02-29', date('2032-02-29T00:00:00Z')],
    [Date, '2031-03-04T05:06', date('2031-03-04T05:06:00Z')],
    [Date, '2031-03-04 05:06:07.123456+02', date('2031-03-04T03:06:07.123Z')],
    [Date, '0031-03-04T05:06:07,5-01:30', date('0031-03-04T06:36:07.500Z')],
    [URL, 'https://example.com/a b', new URL('https://example.com/a%20b')],
    [Uint8Array, '+/8=', new Uint8Array([251, 255])],
    [Uint8Array, '-_8', new Uint8Array([251, 255])],
    [t.duration, '1h30m', 5_400_000],
    [t.duration, '2d', 172_800_000],
    [t.duration, '-1.1s', -1100],
    [t.duration, 250, 250],
    [t.enum(Level), 1, Level.High],
    [t.set(t.int), [1, 2, 1], new Set([1, 2])],
    [t.map(t.int, Boolean), { 7: true }, new Map([[7, true]])],
    [t.map([t.int], String), [[[1], 'a']], new Map([[[1], 'a']])],
    [t.tuple(String, Date), ['a', '2031-03-04'], ['a', date('2031-03-04')]],
    [t.union(Date, String), 'soon', 'soon'],
    [[t.union(String, t.enum([null]))], ['a', null], ['a', null]],
  ])('%# reads %2$j', (type: any, input, value) => {
    expect(decode(type, input)).toEqual(value);
    expect(decode(type, JSON.parse(JSON.stringify(encode(value, { as: type }))))).toEqual(value);
  });

  test.each([
    [Number, '20', 'invalid_type'],
    [Number, NaN, 'invalid_value'],
    [Number, Infinity, 'invalid_value'],
    [Boolean, 'true', 'invalid_type'],
    [String, 5, 'invalid_type'],
    [t.int, 1.5, 'invalid_value'],
    [t.int, 2 ** 53, 'invalid_value'],
    [BigInt, 2 ** 53, 'invalid_value'],
    [BigInt, '0x10', 'invalid_type'],
    [BigInt, '', 'invalid_type'],
    [BigInt, '1'.repeat(4097), 'limit'],
    [Date, '2031-02-29', 'invalid_value'],
    [Date, '2031-03-04T24:00', 'invalid_value'],
    [Date, '03/04/2031', 'invalid_value'],
    [Date, 0, 'invalid_type'],
    [Date, new Date(NaN), 'invalid_value'],
    [URL, '/relative', 'invalid_value'],
    [Uint8Array, 'a b=', 'invalid_value'],
    [t.duration, '30', 'invalid_value'],
    [t.duration, '1 fortnight', 'invalid_value'],
    [t.enum(Level), 'High', 'invalid_value'],
    [[String], 'a', 'invalid_type'],
    [t.tuple(String), ['a', 'b'], 'invalid_value'],
    [t.record(String), ['a'], 'invalid_type'],
    [t.union(Number, Boolean), 'a', 'invalid_type'],
    [t.map(t.int, String), { 1: 'a', '01': 'b' }, 'duplicate_key 01'],
    [String, undefined, 'required'],
  ])('%# is refused', (type: any, input, fault) => {
    expect(faultsOf(() => decode(type, input))).toEqual([fault]);
  });
});

describe('text', () => {
  const read = (type: any, text: string) => decode(type, text, { coerce: true });

  test.each([
    [Number, ' -1.5e3 ', -1500],
    [Number, '9007199254740992', 2 ** 53],
    [t.int, '007', 7],
    [Boolean, 'ON', true],
    [Boolean, 'No', false],
    [t.duration, '30', 30],
    [t.enum(Level), '1', Level.High],
    [String, ' a ', ' a '],
    [t.union(Number, String), '5', 5],
    [t.union(Number, String), '', ''],
  ])('%# reads %2$j', (type, text, value) => {
    expect(read(type, text)).toEqual(value);
  });

  test.each(['0x10', '1,5', '1_000', 'Infinity', '1e999', '9007199254740993', '١'])(
    '%j is no number',
    (text) => {
      expect(issuesOf(() => read(Number, text))).toHaveLength(1);
    },
  );

  test('an ambiguous value is told the form expected', () => {
    expect(issuesOf(() => read(Number, '2,75'))[0]!.message).toContain('1.5');
    expect(issuesOf(() => read(Date, '03/04/2031'))[0]!.message).toContain('YYYY-MM-DD');
  });
});

describe('time zones', () => {
  test.each([
    ['2031-07-01T12:00', '2031-07-01T10:00:00Z'],
    ['2031-01-01', '2030-12-31T23:00:00Z'],
    ['2031-07-01T12:00Z', '2031-07-01T12:00:00Z'],
    // The hour that is skipped in spring, and the one that is repeated in autumn.
    ['2031-03-30T02:30', '2031-03-30T01:30:00Z'],
    ['2031-10-26T02:30', '2031-10-26T00:30:00Z'],
  ])('%s in Berlin', (text, instant) => {
    expect(decode(Date, text, { timeZone: 'Europe/Berlin' })).toEqual(date(instant));
  });

  test('west of Greenwich, at Greenwich, and nowhere', () => {
    const read = (timeZone: string) => decode(Date, '2031-01-01T00:00', { timeZone });
    expect(read('America/St_Johns')).toEqual(date('2031-01-01T03:30Z'));
    expect(read('UTC')).toEqual(date('2031-01-01T00:00Z'));
    expect(() => read('Mars/Olympus')).toThrow('Unknown timeZone');
  });
});

describe('t.custom', () => {
  class Cents {
    constructor(readonly amount: number) {}
  }
  const cents = t.custom({
    decode(text: string) {
      if (!/^\d+\.\d\d$/.test(text)) throw new Error(`expected a price, not ${text}`);
      return new Cents(Number(text.replace('.', '')));
    },
    encode: ({ amount }) => (amount / 100).toFixed(2),
  });
  class Price {
    @field(cents) net!: Cents;
  }

  test('goes both ways', () => {
    expect(decode(Price, { net: '1.50' }).net).toStrictEqual(new Cents(150));
    expect(encode(decode(Price, { net: '1.50' }))).toEqual({ net: '1.50' });
  });

  test('a throw is an issue that keeps its reason but not the value', () => {
    expect(issuesOf(() => decode(Price, { net: 'hunter2' }))).toEqual([
      { code: 'invalid_value', path: ['net'], message: 'expected a price, not …' },
    ]);
  });

  test('runs once for each value, also when another field fails', () => {
    let calls = 0;
    class Counted {
      @field(t.custom({ decode: () => ++calls, encode: String })) a!: number;
      @field(Number) b!: number;
    }
    expect(faultsOf(() => decode(Counted, { a: 'x', b: 'y' }))).toEqual(['invalid_type b']);
    expect(calls).toBe(1);
  });
});

describe('unions of models', () => {
  class Disc {
    @field(Number) radius!: number;
  }
  class Box {
    @field(Number) width!: number;
    @field(Number) height!: number;
  }
  const shape = t.tagged('kind', { disc: Disc, box: () => Box });

  test('a tag picks the class, and is written back', () => {
    const input = [
      { kind: 'box', width: 1, height: 2 },
      { kind: 'disc', radius: 3 },
    ];
    const shapes = decode([shape], input, { unknown: 'error' });
    expect(shapes.map((s) => s.constructor)).toEqual([Box, Disc]);
    expect(encode(shapes, { as: [shape] })).toEqual(input);
  });

  test.each([
    [{}, 'required kind'],
    [{ kind: 'constructor' }, 'invalid_value kind'],
    [{ kind: 'disc' }, 'required radius'],
  ])('%j is %s', (input, fault) => {
    expect(faultsOf(() => decode(shape, input))).toEqual([fault]);
  });

  test('with no tag the first member that fits wins, and the closest one explains a failure', () => {
    const either = t.union(Box, Disc);
    expect(decode(either, { radius: 1 })).toBeInstanceOf(Disc);
    expect(faultsOf(() => decode(either, { width: 1 }))).toEqual(['required height']);
  });

  test('a recursive union reads each level a bounded number of times', () => {
    let reads = 0;
    const counted = t.custom({ decode: () => ++reads, encode: String });
    const node = t.union(
      () => Left,
      () => Right,
    ) as any;
    class Left {
      @field(node, { optional: true }) next?: unknown;
      @field(Number) left!: number;
    }
    class Right {
      @field(node, { optional: true }) next?: unknown;
      @field(counted) right!: number;
    }
    let input: object = { right: 1 };
    for (let i = 0; i < 40; i++) input = { next: input, right: 1 };
    decode(node, input);
    expect(reads).toBe(41);
  });
});

describe('other realms and fake timers', () => {
  const foreign = (code: string) => runInNewContext(code);

  test.each([
    [Date, 'new Date(5)', new Date(5), '1970-01-01T00:00:00.005Z'],
    [Uint8Array, 'new Uint8Array([251, 255])', new Uint8Array([251, 255]), '+/8='],
    [t.map(String, Number), 'new Map([["a", 1]])', new Map([['a', 1]]), { a: 1 }],
  ])('reads and writes the value of %#', (type, code, value, written) => {
    class Box {
      @field(type as never) held: unknown;
    }
    expect(decode(Box, { held: foreign(code) }).held).toStrictEqual(value);
    expect(encode(Object.assign(new Box(), { held: foreign(code) }))).toEqual({ held: written });
  });

  test("takes another realm's constructor as a type", () => {
    expect(decode(foreign('Date'), '2031-03-04')).toEqual(date('2031-03-04'));
  });

  test('knows Date whether it was named before, under or after fake timers', () => {
    onTestFinished(() => void vi.useRealTimers());
    const before = { type: Date, value: new Date(5) };
    vi.useFakeTimers();
    const under = { type: Date, value: new Date(5) };
    const check = () => {
      for (const { type } of [before, under]) {
        for (const { value } of [before, under]) expect(decode(type, value).getTime()).toBe(5);
      }
    };
    check();
    vi.useRealTimers();
    check();
  });

  test('does not take a class of the same name, or a subclass, for Date', () => {
    class Day extends Date {}
    for (const type of [Day, class Date {}]) {
      expect(() => decode(type, '2031-03-04')).toThrow('has no fields');
    }
  });
});

describe('dates as other systems write them', () => {
  test.each(['05:06:07 UTC', '05:06:07GMT', '07:06:07 +0200', '03:06:07.000 -02:00'])(
    '%s',
    (time) => {
      const read = decode(Date, `2031-03-04 ${time}`, { timeZone: 'Asia/Tokyo' });
      expect(read).toEqual(date('2031-03-04T05:06:07Z'));
    },
  );

  test.each([
    ['2016-12-31T23:59:60Z', 'leap second'],
    ['2031-03-04T24:00:00Z', '00:00 of the next day'],
    ['2031-03-04 05:06:07 PST', 'an offset such as'],
    ['2031-03-04T05:06:07+01:00[Europe/Paris]', 'an offset such as'],
    ['2031-03-04 05:06:07  0200', '%2B'],
    ['2031-03-04 05:06 PM', 'expected an ISO 8601 date'],
    ['2031-03-04T5:06', 'expected an ISO 8601 date'],
    ['2031-03-04T25:06', 'that exist'],
  ])('%s is refused with its cause', (text, cause) => {
    expect(() => decode(Date, text)).toThrow(cause);
  });
});

test('numeric keys of any size are copied as they are', () => {
  const input = { 7: 1, 404: 2, 1000: 3, [2 ** 30]: 4, '-1': 5, '1e3': 6 };
  for (const type of [t.unknown, t.record(Number)])
    expect(decode(type, input)).toStrictEqual(input);
  expect(
    decode(
      t.record(Number),
      new Map([
        [2 ** 30, 1],
        [404, 2],
      ]),
    ),
  ).toStrictEqual({ 404: 2, [2 ** 30]: 1 });
});
