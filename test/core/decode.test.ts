import { attempt, decode, encode, field, MappingError, model, SchemaError, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';

class Item {
  @field(String) sku!: string;
  @field('quantity', t.int, { aliases: ['qty'] }) count!: number;
}
class Order {
  @field([Item]) items!: Item[];
  @field(t.unknown, { optional: true }) meta?: unknown;
}

describe('errors', () => {
  const input = { items: [{ sku: 1, qty: 'hunter2' }, null, {}] };

  test("every issue is listed, in the input's own names, without its value", () => {
    const { error } = attempt(() => decode(Order, input));
    expect(error).toBeInstanceOf(MappingError);
    expect(error!.byField()).toEqual({
      'items[0].sku': ['expected text, got a number'],
      'items[0].qty': ['expected a whole number, got text'],
      'items[1]': ['expected an object, got null'],
      'items[2].sku': ['is required: expected text'],
      'items[2].quantity': ['is required: expected a whole number'],
    });
    expect(error!.stack).toMatch(/^MappingError: 5 issues\n {2}items\[0\]\.sku: expected text/);
  });

  test('attempt passes results on, awaits promises and rethrows other errors', async () => {
    expect(attempt(() => decode(Number, 1))).toEqual({ success: true, data: 1 });
    expect((await attempt(() => decode(Number, '', { async: true }))).success).toBe(false);
    expect(() => attempt(() => decode(class {}, {}))).toThrow(SchemaError);
    await expect(attempt(() => decode(class {}, {}, { async: true }))).rejects.toThrow(SchemaError);
  });
});

describe('presence', () => {
  class Profile {
    @field(String, { optional: true }) a?: string;
    @field(String, { nullable: true }) b!: string | null;
    @field(String) c = 'default';
  }

  test('optional and nullable are independent, and a default covers absence only', () => {
    expect(decode(Profile, { b: null, c: undefined })).toEqual({ b: null, c: 'default' });
    expect(faultsOf(() => decode(Profile, { a: null, c: null }))).toEqual([
      'invalid_type a',
      'required b',
      'invalid_type c',
    ]);
  });
});

describe('input', () => {
  test('is neither changed nor aliased', () => {
    const meta = Object.freeze({ list: Object.freeze([{ at: new Date(0) }]) });
    const order = decode(Order, Object.freeze({ items: Object.freeze([]), meta }));
    expect(order.meta).toEqual(meta);
    expect((order.meta as any).list[0].at).not.toBe(meta.list[0]!.at);
    expect(Object.isFrozen(order.items)).toBe(false);
  });

  test('may be an instance, which is read by property', () => {
    const item = decode(Item, { sku: 'a', qty: 1 });
    const [copy] = decode(Order, { items: [item] }).items;
    expect(copy).toStrictEqual(item);
    expect(copy).not.toBe(item);
  });
});

describe('who takes part', () => {
  class User {
    @field(t.int, { readOnly: true }) id!: number;
    @field(String, { writeOnly: true }) password!: string;
    @field(String, { groups: ['admin'] }) role = 'member';
    @field(String, { tags: { db: 'email_address', yaml: '-' } }) email!: string;
  }
  const input = { id: 1, password: 'p', role: 'root', email: 'e' };

  test('readOnly, writeOnly and groups', () => {
    const user = decode(User, input);
    expect(user).toEqual({ password: 'p', role: 'member', email: 'e' });
    expect(encode(user)).toEqual({ email: 'e' });
    expect(faultsOf(() => decode(User, input, { unknown: 'error' }))).toEqual([
      'unknown_key id',
      'unknown_key role',
    ]);
  });

  test('trusted and a named group lift them', () => {
    const options = { trusted: true, groups: ['admin'] };
    expect(encode(decode(User, input, options), options)).toEqual(input);
  });

  test('a tag renames or leaves out', () => {
    expect(decode(User, { password: '', email_address: 'e' }, { tag: 'db' }).email).toBe('e');
    expect(decode(User, input, { tag: 'yaml' }).email).toBeUndefined();
    expect(decode(User, input, { tag: 'constructor' }).email).toBe('e');
  });
});

describe('unknown keys', () => {
  @model({ unknown: 'error' })
  class Strict {
    @field(Number) timeout = 1;
    @field(String, { path: 'tls.cert', optional: true }) cert?: string;
  }

  test('get the nearest name, also on the way to a path', () => {
    expect(issuesOf(() => decode(Strict, { timeuot: 1, tls: { crt: '' }, zzz: 1 }))).toMatchObject([
      { path: ['timeuot'], message: 'is not a known key; did you mean "timeout"?' },
      { path: ['tls', 'crt'], message: 'is not a known key; did you mean "cert"?' },
      { path: ['zzz'], message: 'is not a known key' },
    ]);
  });

  test("the call's option outranks the model's", () => {
    expect(decode(Strict, { other: 1 }, { unknown: 'ignore' })).toEqual({ timeout: 1 });
  });

  test('rest collects them and writes them back, but never a hidden field', () => {
    class Open {
      @field(Boolean, { readOnly: true }) admin = false;
      @field(t.record(Number), { rest: true }) extra!: Record<string, number>;
    }
    const open = decode(Open, { admin: true, extra: 1, b: 2 });
    expect(open).toEqual({ admin: false, extra: { extra: 1, b: 2 } });
    expect(encode(open)).toEqual({ admin: false, extra: 1, b: 2 });
    expect(faultsOf(() => decode(Open, { b: 'x' }))).toEqual(['invalid_type b']);
    open.extra.admin = 1;
    expect(faultsOf(() => encode(open))).toEqual(['conflict admin']);
  });
});

describe('ignoreCase', () => {
  class Cased {
    @field(Number) id = 0;
    @field(t.record(Number)) counts = {};
  }
  const read = (input: object) => decode(Cased, input, { ignoreCase: true, unknown: 'error' });

  test("matches names but not a record's keys, and an exact name wins", () => {
    expect(read({ ID: 1, id: 2, COUNTS: { a: 1, A: 2 } })).toEqual({
      id: 2,
      counts: { a: 1, A: 2 },
    });
  });

  test('reports in the spelling that was sent, and does not pick between two', () => {
    expect(faultsOf(() => read({ Id: 'x' }))).toEqual(['invalid_type Id']);
    expect(faultsOf(() => read({ Id: 1, ID: 2 }))).toEqual(['duplicate_key Id']);
  });
});

describe('flatten and path', () => {
  class Page {
    @field(t.int) size!: number;
    @field(t.int, { path: 'meta.number' }) number = 1;
  }
  class Search {
    @field(String, { path: 'meta["q.text"]' }) text!: string;
    @field(Page, { flatten: true, optional: true }) page?: Page;
  }

  test('go both ways, and share objects', () => {
    const input = { meta: { 'q.text': 'a', number: 2 }, size: 5 };
    const search = decode(Search, input, { unknown: 'error' });
    expect(search).toEqual({ text: 'a', page: { size: 5, number: 2 } });
    expect(encode(search)).toEqual(input);
  });

  test('an optional flattened model is absent with none of its keys, and whole with any', () => {
    expect(decode(Search, { meta: { 'q.text': '' } }).page).toBeUndefined();
    expect(faultsOf(() => decode(Search, { meta: { 'q.text': '', number: 2 } }))).toEqual([
      'required size',
    ]);
  });

  test('a missing or blocked path is reported in full', () => {
    class Deep {
      @field(String, { path: 'a.b.c' }) value!: string;
    }
    expect(faultsOf(() => decode(Deep, {}))).toEqual(['required a.b.c']);
    expect(faultsOf(() => decode(Deep, { a: { b: {} } }))).toEqual(['required a.b.c']);
    expect(faultsOf(() => decode(Deep, { a: 5 }))).toEqual(['invalid_type a']);
  });
});

test('coerce reads a number as text, and an exact bigint as a number', () => {
  const coerce = { coerce: true };
  expect(decode([String], [4021, 1.5, 2n ** 70n], coerce)).toEqual([
    '4021',
    '1.5',
    '1180591620717411303424',
  ]);
  expect(decode(t.int, 12n, coerce)).toBe(12);
  expect(decode(t.union(String, Number), 12, coerce)).toBe(12);
  expect(faultsOf(() => decode(Number, 2n ** 70n, coerce))).toEqual(['invalid_type']);
  expect(faultsOf(() => decode(String, NaN, coerce))).toEqual(['invalid_type']);
  expect(faultsOf(() => decode(String, 4021))).toEqual(['invalid_type']);
});
