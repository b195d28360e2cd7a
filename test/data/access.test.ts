import { field, t } from 'fieldtag';
import { entries, isEmpty, pluck, setIfEmpty } from 'fieldtag/data';
import { describe, expect, expectTypeOf, it } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { Address, cyclic, User } from './support.js';

describe('pluck', () => {
  it('takes the value of each item that has one', () => {
    const cars = [{ brand: 'a' }, {}, { brand: null }, { brand: 'a' }, { brand: '' }];
    expect(pluck(cars, 'brand')).toEqual(['a', null, 'a', '']);
    expect(pluck(cars, 'brand', { unique: true })).toEqual(['a', null, '']);
  });

  it('compares by content, and returns copies', () => {
    const rows = [{ a: [1] }, { a: [1] }, { a: ['1'] }];
    const values = pluck(rows, 'a', { unique: true });
    expect(values).toEqual([[1], ['1']]);
    expect(values[0]).not.toBe(rows[0]!.a);
  });

  it('enters models of any iterable, and infers the type', () => {
    const zips = pluck(new Set([new User()]), 'address.zip');
    expectTypeOf(zips).toEqualTypeOf<string[]>();
    expect(zips).toEqual(['0089']);
    expect(pluck([new User()], 'address.zip_code')).toEqual(['0089']);
  });

  it('copies a cycle', () => {
    expect(pluck([{ a: cyclic() }], 'a', { unique: true })).toEqual([cyclic()]);
  });

  it('reads no prototype', () => {
    expect([pluck([{}], '__proto__'), pluck([{}], 'constructor')]).toEqual([[], []]);
  });
});

describe('isEmpty and setIfEmpty', () => {
  it.each([[undefined], [null], [''], [0], [false], [[]], [{}], [new Map()], [new Set()]])(
    'replace %o',
    (a) => {
      const data = { a };
      expect([isEmpty(a), setIfEmpty(data, 'a', 1), data.a]).toEqual([true, true, 1]);
    },
  );

  it.each([[' '], ['0'], [NaN], [[null]], [new Date(0)], [new Address()]])('keep %o', (a) => {
    const data = { a };
    expect([isEmpty(a), setIfEmpty(data, 'a', 1), data.a]).toEqual([false, false, a]);
  });

  it('creates what is missing, and converts on a model', () => {
    const data = { user: new User() };
    setIfEmpty(data, 'a.b[0]', 1);
    expect(data).toHaveProperty('a', { b: [1] });
    expect(faultsOf(() => setIfEmpty(data.user, 'visits', 'many'))).toEqual([
      'invalid_type visits',
    ]);
    setIfEmpty(data.user, 'visits', '3');
    expect(data.user.visits).toBe(3);
  });
});

describe('entries', () => {
  it('lists an object and a map, as copies', () => {
    const list = [1];
    expect(entries({ a: null, list })).toEqual([
      ['a', null],
      ['list', [1]],
    ]);
    const [pair] = entries(new Map([[7, list]]));
    expect(pair).toEqual([7, [1]]);
    expect(pair![1]).not.toBe(list);
  });

  it("lists a model's fields under a format's names, without secrets", () => {
    expect(entries(new User(), { tag: 'db' })).toStrictEqual([
      ['user_name', 'Jo'],
      ['visits', 0],
      ['address', new Address()],
    ]);
  });

  it('covers flattened, nested, computed and rest fields', () => {
    class Wide {
      @field(Address, { flatten: true }) address = new Address();
      @field(String, { path: 'a.b' }) deep = 'x';
      @field(t.record(t.int), { rest: true }) others = { more: 1 };
      @field(t.int) get size(): number {
        return 2;
      }
    }
    expect(Object.fromEntries(entries(new Wide()))).toEqual({
      zip_code: '0089',
      'a.b': 'x',
      size: 2,
      more: 1,
    });
  });
});
