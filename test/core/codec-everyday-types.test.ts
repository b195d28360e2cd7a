import { PGlite } from '@electric-sql/pglite';
import mongoose from 'mongoose';
import pg from 'pg';
import { afterEach, describe, expect, expectTypeOf, test, vi } from 'vitest';
import {
  attempt,
  bindForm,
  bindRequest,
  clone,
  decode,
  diff,
  encode,
  field,
  getAs,
  mapTo,
  merge,
  patch,
  set,
  t,
  toForm,
  toJsonSchema,
} from 'fieldtag';
import { parseYaml, toYaml } from 'fieldtag/config';

const faults = (job: () => unknown) =>
  attempt(job).error?.issues.map(({ path, code }) => `${path.join('.')} ${code}`.trim());
const { Decimal128 } = mongoose.Types;
const coerce = { coerce: true };

afterEach(() => vi.unstubAllEnvs());

describe('t.day', () => {
  test.each(['2031-03-04', '2000-02-29', '0001-01-01'])('reads %s', (day) => {
    expect(decode(t.day, day)).toBe(day);
  });

  test.each([
    '2031-02-29',
    '1900-02-29',
    '2031-3-4',
    '2031-03',
    '2031-03-04T00:00Z',
    new Date(1234),
    new Date(NaN),
  ])('refuses %s', (input) => {
    expect(faults(() => decode(t.day, input))).toEqual(['invalid_value']);
  });

  test.each(['UTC', 'Asia/Tokyo', 'America/Sao_Paulo'])('reads what pg gives in %s', (zone) => {
    vi.stubEnv('TZ', zone);
    const parse = pg.types.getTypeParser(pg.types.builtins.DATE);
    // The second had no midnight in São Paulo.
    const days = ['2031-03-04', '2018-11-04'];
    expect(
      decode(
        [t.day],
        days.map((day) => parse(day)),
      ),
    ).toEqual(days);
  });
});

describe('t.epoch', () => {
  test('reads a number, and writes a whole one', () => {
    expect(decode(t.epoch('s'), 1.25)).toEqual(new Date(1250));
    expect(decode(t.epoch('ms'), '-5', coerce)).toEqual(new Date(-5));
    expect(encode(new Date(1999), { as: t.epoch('s'), native: true })).toBe(1);
  });

  test('refuses text, and what no Date holds', () => {
    expect(faults(() => decode([t.epoch('s')], ['1', 1e13, NaN]))).toEqual([
      '0 invalid_type',
      '1 invalid_value',
      '2 invalid_value',
    ]);
    expect(() => decode(t.epoch('us' as never), 1)).toThrow(`t.epoch takes 's' or 'ms'`);
  });
});

describe('t.decimal', () => {
  test.each([
    ['9.50', '9.50'],
    ['-0.10', '-0.10'],
    ['+.5', '0.5'],
    ['5.', '5'],
    ['1.50e1', '15.0'],
    ['12E+2', '1200'],
    ['-12e-4', '-0.0012'],
    [9.5, '9.5'],
    [1e-7, '0.0000001'],
    [10n ** 20n, '100000000000000000000'],
    [Decimal128.fromString('9.50'), '9.50'],
  ])('reads %s as %s', (input, text) => {
    expect(decode(t.decimal, input)).toBe(text);
  });

  test.each(['', '.', '1,5', '1e999999', 'NaN', NaN, 2 ** 60, {}, true])('refuses %s', (input) => {
    expect(faults(() => decode(t.decimal, input))).toHaveLength(1);
  });

  test('mapTo reads a Decimal128', () => {
    class Price {
      @field(t.decimal) amount!: string;
    }
    expect(mapTo(Price, { amount: Decimal128.fromString('9.50') }).amount).toBe('9.50');
  });
});

describe('t.json', () => {
  class Settings {
    @field(t.int, { readOnly: true }) version = 1;
    @field(String, { writeOnly: true, optional: true }) token?: string;
    @field(String) theme = 'light';
    @field(Date, { optional: true }) seen?: Date;
  }
  class Line {
    @field(t.int) id!: number;
    @field(String, { writeOnly: true }) secret = '';
    @field(t.int) count = 1;
  }
  class Account {
    @field(t.json(Settings)) settings!: Settings;
    @field(t.json([Line]), { mergeBy: 'id' }) lines: Line[] = [];
    @field([t.json(Line)], { mergeBy: 'id' }) parts: Line[] = [];
    @field(t.json(String), { nullable: true }) note: string | null = null;
  }
  const stored = () => {
    const line = '{"id":1,"secret":"s"}';
    const input = {
      settings: '{"version":3,"token":"x"}',
      lines: `[${line}]`,
      parts: [line],
      note: '"a"',
    };
    return decode(Account, input, { trusted: true });
  };

  test('reads text or parsed input, and writes text with no hidden field', () => {
    expect(decode(Account, { settings: { theme: 'dark' }, note: 'null' })).toMatchObject({
      settings: { theme: 'dark' },
      note: null,
    });
    expect(stored().settings).toBeInstanceOf(Settings);
    expect(encode(stored(), { native: true })).toEqual({
      settings: '{"version":3,"theme":"light"}',
      lines: '[{"id":1,"count":1}]',
      parts: ['{"id":1,"count":1}'],
      note: '"a"',
    });
  });

  test('what is inside is read strictly, and its issues have paths', () => {
    expect(faults(() => bindForm(Account, 'settings={&lines=[{"id":"1"}]&note='))).toEqual([
      'settings syntax',
      'lines.0.id invalid_type',
    ]);
  });

  test('a multipart part may be a JSON blob', async () => {
    const body = new FormData();
    body.append('settings', new Blob(['{"theme":"grün"}'], { type: 'application/json' }));
    const request = new Request('https://example.com', { method: 'POST', body });
    expect((await bindRequest(Account, request)).settings.theme).toBe('grün');
  });

  test('the text keeps to the limits', () => {
    expect(faults(() => decode(t.json(t.unknown), '['.repeat(100_000)))).toEqual(['limit']);
    expect(faults(() => decode([String], '[[[1]]]', { ...coerce, limits: { depth: 2 } }))).toEqual([
      'limit',
    ]);
  });

  test('a patch merges into it, and keeps hidden and locked fields', () => {
    const account = stored();
    const line = '{"id":1,"count":2}';
    const changes = patch(account, {
      settings: '{"theme":"dark","version":9}',
      lines: `[${line}]`,
      parts: [line],
    });
    expect(changes.map(({ path }) => path.join('.'))).toEqual([
      'settings.theme',
      'lines.0.count',
      'parts.0.count',
    ]);
    expect(account.settings).toEqual({ version: 3, token: 'x', theme: 'dark' });
    expect(faults(() => patch(account, { settings: '{' }))).toEqual(['settings syntax']);
  });

  test('the other jobs treat it as its type', () => {
    const [before, after] = [stored(), clone(stored())];
    set(after, 'settings.theme', 'dark');
    expect(diff(before, after)).toEqual({ settings: { theme: 'dark' } });
    expect(diff(before, after, { deep: false })).toEqual({
      settings: '{"version":3,"theme":"dark"}',
    });
    expect(merge(before, after)).toEqual(after);
    expect(decode(Account, after)).toEqual(after);
    expect(mapTo(Account, after, { trusted: true })).toEqual(after);
    expect(mapTo(Account, encode(after, { trusted: true }))).toEqual(after);
    expect(bindForm(Account, toForm(after, { trusted: true }), { trusted: true })).toEqual(after);
    expect(parseYaml(Account, toYaml(after, { trusted: true }))).toEqual(after);
    expect(parseYaml(Account, 'settings:\n  theme: dark').settings.theme).toBe('dark');
  });

  test('mapTo does not parse a held value again, even in a map of pairs', () => {
    class Grid {
      @field(t.map(t.tuple(t.int, t.int), t.json(String))) cells = new Map<
        [number, number],
        string
      >();
    }
    const grid = decode(Grid, { cells: [[[0, 1], '"a"']] });
    expect([...mapTo(Grid, grid).cells.values()]).toEqual(['a']);
  });

  test('its schema is text with content', () => {
    expect(toJsonSchema(t.json(Boolean), { io: 'output' })).toMatchObject({
      type: 'string',
      contentMediaType: 'application/json',
      contentSchema: { type: 'boolean' },
    });
  });
});

describe('the fallback of t.tagged', () => {
  class Paid {
    @field(t.int) amount!: number;
  }
  class Other {
    @field(String) type!: string;
    @field(String, { writeOnly: true }) secret = '';
  }
  const event = t.tagged('type', { paid: Paid }, { fallback: Other });

  test('takes an unknown tag, and no known one', () => {
    const other = decode(event, { type: 'new' });
    expectTypeOf(other).toEqualTypeOf<Paid | Other>();
    expect(other).toBeInstanceOf(Other);
    expect(encode(other, { as: event })).toEqual({ type: 'new' });
    expect(faults(() => decode(event, { type: 'paid' }))).toEqual(['amount required']);
  });

  test('a diff can switch to it, though it writes no tag', () => {
    class Bare {
      @field(t.int) code = 0;
    }
    class Entry {
      @field(t.int) id!: number;
      @field(t.tagged('type', { paid: Paid }, { fallback: Bare })) event!: Paid | Bare;
    }
    class Book {
      @field(Entry) first!: Entry;
      @field([Entry], { mergeBy: 'id' }) others!: Entry[];
    }
    const bookOf = (event: object) =>
      decode(Book, { first: { id: 1, event }, others: [{ id: 2, event }] });
    const [book, wanted] = [bookOf({ type: 'paid', amount: 1 }), bookOf({ code: 7 })];
    patch(book, diff(book, wanted), { arrays: 'replace' });
    expect(book).toStrictEqual(wanted);
  });

  test('a patch that repeats the tag merges', () => {
    class Log {
      @field(event) last!: Paid | Other;
    }
    const log = decode(Log, { last: { type: 'new', secret: 's' } });
    expect(patch(log, { last: { type: 'new' } })).toEqual([]);
    patch(log, { last: { type: 'paid', amount: 1 } });
    expect(log.last).toBeInstanceOf(Paid);
    patch(log, decode(Log, { last: { type: 'newer' } }));
    expect(log.last).toBeInstanceOf(Other);
  });
});

describe('coerce', () => {
  class Point {
    @field(Number) x!: number;
    @field(Number, { writeOnly: true }) y = 0;
  }
  class Loose {
    @field(Boolean) on!: boolean;
    @field(t.record(Number)) counts!: Record<string, number>;
    @field([String]) tags!: string[];
    @field(Point) at!: Point;
  }
  const row = { on: 't', counts: [], tags: '["a","b"]', at: '{"x":"1","y":2}' };

  test('takes t and f, [] for a record, and JSON text', () => {
    expect(decode(Loose, row, coerce)).toEqual({
      on: true,
      counts: {},
      tags: ['a', 'b'],
      at: { x: 1, y: 2 },
    });
    expect(decode([t.unknown], ['[]'], coerce)).toEqual(['[]']);
    expect(decode([String], '[draft] a', coerce)).toEqual(['[draft] a']);
    expect(faults(() => decode(Loose, row))).toHaveLength(4);
  });

  test('a form takes none of those', () => {
    expect(faults(() => bindForm(Loose, 'on=t&counts[a]=1&at={"x":1}'))).toHaveLength(2);
  });

  test('a patch merges them', () => {
    const loose = decode(Loose, { ...row, counts: { a: 1 } }, coerce);
    patch(loose, { counts: [], at: '{"x":5}' }, coerce);
    expect(loose).toMatchObject({ counts: { a: 1 }, at: { x: 5, y: 2 } });
  });

  test('encode takes them', () => {
    expect(encode(row, { as: Loose, ...coerce })).toEqual({
      on: true,
      counts: {},
      tags: ['a', 'b'],
      at: { x: 1 },
    });
    expect(faults(() => encode({ x: '' }, { as: Point, ...coerce }))).toEqual(['x invalid_type']);
    expect(faults(() => encode({ x: '1' }, { as: Point }))).toEqual(['x invalid_type']);
  });

  test('getAs reads a number as a String', () => {
    expect(getAs({ zip: 1234 }, 'zip', String)).toBe('1234');
  });
});

test(`nulls: 'ignore' gives the default`, () => {
  class Row {
    @field(Number) count = 1;
    @field(String, { optional: true }) name?: string;
    @field(String, { nullable: true }) city: string | null = 'Oslo';
    @field(String, { nullable: true }) note!: string | null;
    @field(Number) id!: number;
  }
  const row = { count: null, name: null, city: null, note: null };
  const ignore = { nulls: 'ignore' } as const;
  expect(decode([Row], [{ ...row, id: 1 }], ignore)).toEqual([
    { count: 1, city: 'Oslo', note: null, id: 1 },
  ]);
  expect(decode(Row, { city: null, note: 'a', id: 1 }, ignore).city).toBe('Oslo');
  expect(faults(() => decode(Row, { ...row, id: null }, ignore))).toEqual(['id required']);
});

test('a row goes to PostgreSQL and back', { timeout: 60_000 }, async () => {
  class Invoice {
    @field(t.day) due!: string;
    @field(t.decimal) total!: string;
    @field(t.epoch('ms')) sent!: Date;
    @field(t.json([t.int])) parsed!: number[];
    @field(t.json([t.int])) text!: number[];
  }
  const invoice = decode(Invoice, {
    due: '2031-03-04',
    total: '12345678901234567890.50',
    sent: 1.9e12,
    parsed: [1],
    text: [2],
  });
  const database = new PGlite();
  const { rows } = await database.query(
    'select $1::date due, $2::numeric total, $3::bigint sent, $4::text::jsonb parsed, $5::text as text',
    Object.values(encode(invoice, { native: true })),
  );
  await database.close();
  expect(decode([Invoice], rows)).toEqual([invoice]);
});
