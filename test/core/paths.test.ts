import { decode, field, get, getAll, getAs, has, SchemaError, set, t, unset } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';

class Address {
  @field('zip_code', String) zip!: string;
  @field(t.int) floor = 0;
}
class User {
  @field('abs:getit', String) token = 'none';
  @field(t.int) age = 1;
  @field(t.int, { readOnly: true }) id = 7;
  @field(Address, { optional: true }) address?: Address;
  @field([Address]) homes: Address[] = [];
  @field(t.map(t.int, Date), { optional: true }) seen?: Map<number, Date>;
  @field(Date, { nullable: true }) left: Date | null = new Date(0);
}

describe('get', () => {
  const data = {
    items: [{ sku: 'a' }, { sku: 'b' }],
    config: { 'abs:getit': 'v', 'a"b': 1, '*': 2, '': 3 },
    mime: new Map<unknown, number>([
      ['tar.gz', 4],
      [7, 5],
    ]),
    none: null,
  };

  test.each([
    ['items[0].sku', 'a'],
    ['items.0.sku', 'a'],
    ['items[-1].sku', 'b'],
    ['items[-3]', undefined],
    ['config.abs:getit', 'v'],
    ['.config."abs:getit"', 'v'],
    ['config["a\\"b"]', 1],
    ["config['*']", 2],
    ['config.""', 3],
    ['mime["tar.gz"]', 4],
    ['mime.7', 5],
    [['mime', 'tar.gz'], 4],
    ['none.deeper', undefined],
    ['items[0].sku.length', undefined],
    ['.', data],
  ])('%j', (path, value) => {
    expect(get(data, path)).toBe(value);
    expect(has(data, path)).toBe(value !== undefined);
  });

  test.each(['a[', 'a[0', 'a.', 'a[]', 'a"b"["c]', '"a"b', 'a]', 'a.*', '..a'])(
    '%j is malformed',
    (path) => {
      expect(() => get(data, path)).toThrow(SchemaError);
    },
  );

  test('a path that is read often gives the same for data of any other shape', () => {
    const user = decode(User, { homes: [{ zip_code: 'z' }] });
    const others = [
      user,
      { homes: [{ zip: 'z' }] },
      new Map([['homes', { 0: { zip: 'z' } }]]),
      Object.create({ homes: user.homes }),
      null,
    ];
    for (const [path, sample] of [
      ['homes[0].zip', user],
      ['homes.0.zip', others[1]],
      ['homes[-1].zip_code', user],
    ] as const) {
      const before = others.map((other) => get(other, path));
      for (let i = 0; i < 2000; i++) get(sample, path);
      expect(others.map((other) => get(other, path))).toEqual(before);
      expect([before[0], before[3]]).toEqual(['z', undefined]);
    }
  });

  test('the fallback covers undefined only', () => {
    expect(get(data, 'none', 1)).toBeNull();
    expect(get(data, 'missing', 1)).toBe(1);
  });

  test('on a model a step is the property or its tag name', () => {
    const user = decode(User, { address: { zip_code: '1' } });
    expect([get(user, 'abs:getit'), get(user, 'token'), get(user, 'address.zip_code')]).toEqual([
      'none',
      'none',
      '1',
    ]);
    expect(has(user, 'seen')).toBe(false);
  });

  test('getAs converts, and its fallback does not hide a wrong value', () => {
    const config = { server: { port: '80', debug: 'maybe', blank: '' } };
    expect(getAs(config, 'server.port', t.int, 1)).toBe(80);
    expect(getAs(config, 'server.blank', t.int, 1)).toBe(1);
    expect(getAs(config, 'server.host', String, undefined)).toBeUndefined();
    expect(faultsOf(() => getAs(config, 'server.debug', Boolean, false))).toEqual([
      'invalid_type server.debug',
    ]);
    expect(faultsOf(() => getAs(config, 'server.host', String))).toEqual(['required server.host']);
  });

  test('getAll takes wildcards and any depth', () => {
    expect(getAll(data, 'items[*].sku')).toEqual(['a', 'b']);
    expect(getAll(data, 'mime.*')).toEqual([4, 5]);
    expect(getAll({ id: 1, a: [{ id: 2, b: { id: null } }] }, '..id')).toEqual([1, 2, null]);
    expect(getAll([decode(User, { homes: [{ zip_code: 'z' }] })], '..zip_code')).toEqual(['z']);
    expect(getAll(data, 'missing.*')).toEqual([]);
  });

  test('getAll ends on cycles and takes any depth', () => {
    const loop: any = { id: 1, next: { id: 2 } };
    loop.next.next = loop;
    expect(getAll(loop, '..id')).toEqual([1, 2]);
    let deep: object = { id: 3 };
    for (let i = 0; i < 50_000; i++) deep = { deep };
    expect(getAll(deep, '..id')).toEqual([3]);
  });
});

describe('set', () => {
  test('creates objects and lists on the way, and copies the value', () => {
    const value = { x: 1 };
    const data: any = set({ a: null }, 'a.b[0]["1"]', value);
    expect(data).toEqual({ a: { b: [{ 1: { x: 1 } }] } });
    expect(data.a.b[0][1]).not.toBe(value);
    expect(set([1, 2], '[-1]', 3)).toEqual([1, 3]);
    expect(set(new Map([[7, 'a']]), '7', 'b')).toEqual(new Map([[7, 'b']]));
  });

  test('builds the declared types and converts', () => {
    const user = new User();
    set(user, 'address.zip_code', '0150');
    set(user, 'age', ' 20 ');
    set(user, 'homes[0].floor', '2');
    set(user, 'seen.5', '2031-03-04');
    set(user, 'left', '');
    expect(user.address).toStrictEqual(Object.assign(new Address(), { zip: '0150' }));
    expect(user).toMatchObject({ age: 20, homes: [{ floor: 2 }], left: null });
    expect(user.seen).toEqual(new Map([[5, new Date('2031-03-04')]]));
  });

  test('takes a nested model as data or as an instance', () => {
    const user = set(new User(), 'address', { zip_code: 'a' });
    set(user, 'homes[0]', user.address);
    expect(user.homes).toStrictEqual([user.address]);
  });

  test.each([
    ['address.floor', 'x', 'invalid_type address.floor'],
    ['address.flor', 1, 'unknown_key address.flor'],
    ['age', null, 'invalid_type age'],
    ['age', '', 'required age'],
    ['id', 8, 'unknown_key id'],
    ['age.x', 1, 'conflict age.x'],
    ['homes[2].floor', 1, 'invalid_value homes.2'],
    ['homes.length', 1e9, 'invalid_type homes.length'],
    ['homes[0]', null, 'invalid_type homes.0'],
    ['seen.x', '2031-03-04', 'invalid_type seen.x'],
  ])('%s = %j is refused, and nothing changes', (path, value, fault) => {
    const user = new User();
    expect(faultsOf(() => set(user, path, value))).toEqual([fault]);
    expect(user).toStrictEqual(new User());
  });

  test('suggests the nearest field, and sets a readOnly one when trusted', () => {
    expect(issuesOf(() => set(new User(), 'adress', {}))[0]!.message).toContain('"address"');
    expect(set(new User(), 'id', 8, { trusted: true }).id).toBe(8);
  });
});

describe('unset', () => {
  test('removes a key, an entry or an item, and says whether there was one', () => {
    const data = { a: 1, list: [1, 2, 3], map: new Map([['k', 1]]) };
    expect(['a', 'list[1]', 'map.k', 'x.y'].map((path) => unset(data, path))).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect(data).toStrictEqual({ list: [1, 3], map: new Map() });
  });

  test("clears a model's optional field, and refuses a required one", () => {
    const user = decode(User, { address: { zip_code: '' } });
    expect(faultsOf(() => unset(user, 'address.zip'))).toEqual(['required address.zip']);
    expect(faultsOf(() => unset(user, 'left'))).toEqual(['required left']);
    expect(unset(user, 'address')).toBe(true);
    expect(user).toStrictEqual(new User());
  });
});
