import {
  bindForm,
  bindQuery,
  clone,
  decode,
  encode,
  field,
  fieldsOf,
  get,
  getAll,
  merge,
  model,
  partial,
  patch,
  t,
} from 'fieldtag';
import { loadConfig, parseYaml, readConfig } from 'fieldtag/config';
import { interpolate, pluck } from 'fieldtag/data';
import { describe, expect, test } from 'vitest';
import { faultsOf } from './support/issues.js';

const fixture = (name: string) => new URL(`fixtures/${name}`, import.meta.url);

describe('the founding jobs', () => {
  test('a key with a colon is found in YAML by class, by path and at any depth', () => {
    class Settings {
      @field('abs:getit', String) token!: string;
    }
    class Stack {
      @field(Settings) config!: Settings;
    }
    const data = readConfig(fixture('stack.yaml'));
    expect(decode(Stack, data).config.token).toBe('myvalue');
    expect(loadConfig(Stack, { files: [fixture('stack.yaml')] }).config.token).toBe('myvalue');
    expect(get(data, '.config."abs:getit"')).toBe('myvalue');
    expect(getAll(data, '..abs:getit')).toEqual(['myvalue']);
  });

  test('a flat form fills a nested class whose properties are capitalized', () => {
    class Friend {
      @field(String) Name!: string;
      @field(Number) Age!: number;
    }
    class Me {
      @field(String) Name!: string;
      @field(Number) Age!: number;
      @field(Friend) Friend!: Friend;
    }
    const me = bindForm(Me, 'name=John&age=20&friend_name=Jane&friend_age=20');
    expect(me).toEqual({ Name: 'John', Age: 20, Friend: { Name: 'Jane', Age: 20 } });
    expect(me.Friend).toBeInstanceOf(Friend);
  });

  test('a DTO of seven optional fields changes the two that were given', () => {
    const stored = {
      name: 'Jo',
      email: 'jo@example.com',
      age: 30,
      city: 'Rome',
      zip: '1',
      bio: 'x',
      admin: true,
    };
    class User {
      @field() name = stored.name;
      @field() email = stored.email;
      @field() age = stored.age;
      @field() city = stored.city;
      @field() zip = stored.zip;
      @field() bio = stored.bio;
      @field() admin = stored.admin;
    }
    class Changes extends partial(User) {}
    const user = new User();
    expect(fieldsOf(Changes).filter((f) => f.optional)).toHaveLength(7);
    expect(patch(user, decode(Changes, { age: 31, admin: false }))).toEqual([
      { path: ['age'], from: 30, to: 31 },
      { path: ['admin'], from: true, to: false },
    ]);
    expect(user).toEqual({ ...stored, age: 31, admin: false });
  });

  test('a model goes to a row and back, and lists its columns', () => {
    class Thing {
      @field(String, { tags: { db: 'some_key' } }) SomeKey!: string;
      @field(t.int) id!: number;
    }
    const thing = decode(Thing, { SomeKey: 'v', id: 1 });
    const row = encode(thing, { tag: 'db' });
    expect(row).toEqual({ some_key: 'v', id: 1 });
    expect(decode(Thing, row, { tag: 'db' })).toStrictEqual(thing);
    expect(fieldsOf(Thing).map((f) => f.tags.db ?? f.name)).toEqual(['some_key', 'id']);
  });

  test('a map of texts may have more or fewer keys than the model', () => {
    class Limits {
      @field(t.int) max = 1;
      @field(Boolean) strict = true;
    }
    const texts = { max: '5', other: 'x' };
    for (const input of [texts, new Map(Object.entries(texts))]) {
      expect(decode(Limits, input, { coerce: true })).toEqual({ max: 5, strict: true });
    }
  });

  test('distinct values of a key chosen at run time', () => {
    const key: string = 'brand';
    const cars = [{ brand: 'Kia' }, { brand: 'Fiat' }, { brand: 'Kia' }, {}];
    expect(pluck(cars, key, { unique: true })).toEqual(['Kia', 'Fiat']);
  });

  test('orders, rooms and guests merge by a key at each level', () => {
    const order = (id: number, number: number, guests: number[]) => ({
      id,
      rooms: [{ number, guests: guests.map((guest) => ({ id: guest })) }],
    });
    const by = (item: { id?: number; number?: number }, path: readonly unknown[]) =>
      path.at(-1) === 'rooms' ? item.number : item.id;
    const merged = merge(
      [order(1, 7, [1, 2])],
      [order(1, 7, [2, 3]), order(1, 8, [4]), order(2, 9, [])],
      { arrays: { by } },
    );
    expect(merged).toEqual([
      { id: 1, rooms: [...order(1, 7, [1, 2, 3]).rooms, ...order(1, 8, [4]).rooms] },
      order(2, 9, []),
    ]);
  });

  test('counts are summed on conflict', () => {
    const onConflict = (a: number, b: number) => a + b;
    expect(merge({ alice: 2, jane: 2 }, { alice: 2, jane: 3, bob: 4 }, { onConflict })).toEqual({
      alice: 4,
      jane: 5,
      bob: 4,
    });
  });

  test('a merge keeps existing values and appends lists, even where a scalar meets an object', () => {
    const merged = merge(
      { a: 1, b: { c: [1] }, d: { e: 1 } },
      { a: { x: 1 }, b: { c: [2] }, d: 2 },
      { onConflict: 'keep', arrays: 'append' },
    );
    expect(merged).toEqual({ a: 1, b: { c: [1, 2] }, d: { e: 1 } });
  });

  test('a clone stays whole when the original is emptied', () => {
    const inner = new Map([['x', 1]]);
    const original = new Map([['a', inner]]);
    const copy = clone(original);
    inner.clear();
    original.clear();
    expect(copy).toEqual(new Map([['a', new Map([['x', 1]])]]));
  });

  test('a template falls back when there is no data', () => {
    const template = 'Hello ${details.0.value|guest}';
    expect(interpolate(template, { details: [{ value: 'Jo' }] })).toBe('Hello Jo');
    expect(interpolate(template, {})).toBe('Hello guest');
  });

  test('one field has a path and an alias', () => {
    class Post {
      @field(t.int, { path: 'public_metrics.like_count', aliases: ['likeCount'] }) likes!: number;
    }
    expect(decode(Post, { public_metrics: { like_count: 3 } }).likes).toBe(3);
    expect(encode(decode(Post, { likeCount: 4 }))).toEqual({ public_metrics: { like_count: 4 } });
  });
});

describe('what users of other mappers ran into', () => {
  @model({ naming: 'snake_case' })
  class Query {
    @field(Boolean, { optional: true }) archived?: boolean;
    @field(Number, { optional: true }) qty?: number;
    @field([Number], { optional: true, separator: ',' }) sizes?: number[];
    @field(t.int) perPage = 25;
  }
  class Gift {
    @field(Boolean) gift!: boolean;
    @field(String, { optional: true }) note?: string;
    @field([t.int]) days!: number[];
    @field([String]) color!: string[];
    @field(t.record(t.int), { optional: true }) stock?: Record<string, number>;
  }
  class Line {
    @field(String) code = 'A';
    @field(Number) qty = 1;
    @field(Boolean) lit = true;
    @field([String]) tags = ['x'];
    @field(String, { aliases: ['status'] }) state = 'draft';
  }

  test('archived=false is false', () => {
    expect(bindQuery(Query, 'archived=false').archived).toBe(false);
  });

  test('an empty query leaves optional fields undefined, and a named default in place', () => {
    for (const query of [bindQuery(Query, ''), decode(Query, {})])
      expect(query).toEqual({ perPage: 25 });
  });

  test('text that is no number is an issue at its place', () => {
    expect(faultsOf(() => bindQuery(Query, 'qty=many'))).toEqual(['invalid_type qty']);
    expect(faultsOf(() => bindQuery(Query, 'sizes=4,big,6'))).toEqual(['invalid_type sizes.1']);
  });

  test('a blank required number is missing, not 0', () => {
    class Parcel {
      @field(Number) weight!: number;
    }
    expect(faultsOf(() => bindForm(Parcel, 'weight='))).toEqual(['required weight']);
  });

  test('blank text differs from absent', () => {
    expect(bindForm(Gift, 'note=').note).toBe('');
    expect(bindForm(Gift, '').note).toBeUndefined();
  });

  test('a checkbox is true when sent and false when not, and JSON reads the same class', () => {
    expect(bindForm(Gift, 'gift=on').gift).toBe(true);
    expect(bindForm(Gift, '').gift).toBe(false);
    expect(decode(Gift, { gift: true, days: [], color: [] }).gift).toBe(true);
  });

  test('an edit form with no day ticked empties the stored list', () => {
    const stored = decode(Gift, { gift: false, days: [1, 5], color: [] });
    expect(patch(stored, bindForm(Gift, ''))).toEqual([{ path: ['days'], from: [1, 5], to: [] }]);
  });

  test('thirty indexes make a list, one value makes a list, and a record stays a record', () => {
    const days = Array.from({ length: 30 }, (_, i) => i);
    expect(bindForm(Gift, days.map((i) => `days[${i}]=${i}`).join('&')).days).toEqual(days);
    expect(bindForm(Gift, 'color=red').color).toEqual(['red']);
    expect(bindForm(Gift, 'stock[7]=2&stock[12]=5').stock).toStrictEqual({ 7: 2, 12: 5 });
  });

  test('null on a required field is refused, and nothing changes', () => {
    const line = new Line();
    expect(faultsOf(() => patch(line, { qty: 2, code: null }))).toEqual(['invalid_type code']);
    expect(line).toEqual(new Line());
  });

  test('a patch leaves out what it does not name, and applies false and []', () => {
    const line = new Line();
    patch(line, { qty: 4, lit: false, tags: [] });
    expect(line).toEqual({ code: 'A', qty: 4, lit: false, tags: [], state: 'draft' });
  });

  test("a partial DTO does not bring the class's default back", () => {
    const line = decode(Line, { state: 'live' });
    patch(line, decode(partial(Line), { qty: 2 }));
    expect(line.state).toBe('live');
  });

  test('a list is replaced by its overlay', () => {
    expect(merge({ ports: [80, 443] }, { ports: [9000] })).toEqual({ ports: [9000] });
  });

  test('the undefined own properties of an ES2022 DTO are no changes', () => {
    class Dto {
      @field(String, { optional: true }) code?: string;
      @field(Number, { optional: true }) qty?: number;
      @field(Boolean, { optional: true }) lit?: boolean;
    }
    const dto = decode(Dto, { qty: 9 });
    expect(Object.keys(dto)).toHaveLength(3);
    expect(patch(new Line(), dto)).toEqual([{ path: ['qty'], from: 1, to: 9 }]);
  });

  test('merging keeps a Money, and cloning keeps a Date', () => {
    class Money {
      constructor(readonly amount: number) {}
    }
    expect(merge({ cost: new Money(1) }, { cost: new Money(5) }).cost).toStrictEqual(new Money(5));
    const date = new Date(5);
    expect(clone(date)).toEqual(date);
    expect(clone(date)).not.toBe(date);
  });

  test('a list where a model is declared is an issue', () => {
    class Account {
      @field(Line) prefs!: Line;
    }
    expect(faultsOf(() => decode(Account, { prefs: [] }))).toEqual(['invalid_type prefs']);
  });

  test("what was read through an alias is written under the field's own name", () => {
    const written = encode(decode(Line, { status: 'live' }));
    expect(written.state).toBe('live');
    expect(written).not.toHaveProperty('status');
  });

  test('a YAML key with a dot is one key', () => {
    const data = readConfig(fixture('stack.yaml'));
    expect(data.mime).toEqual({ 'tar.gz': 1 });
    expect(get(data, 'mime["tar.gz"]')).toBe(1);
  });

  test('a variable fills a section that the file leaves out', () => {
    class Cache {
      @field(t.int) ttl!: number;
    }
    class Config {
      @field(Cache) cache!: Cache;
    }
    const options = {
      files: [fixture('empty.yaml')],
      env: { APP_CACHE_TTL: '30' },
      envPrefix: 'APP',
    };
    expect(loadConfig(Config, options).cache.ttl).toBe(30);
  });

  test('YAML scalars stay as typed in strings', () => {
    expect(parseYaml(t.record(String), 'bin: 0089\nrelease: 2.50\nedition: 2030-04-05')).toEqual({
      bin: '0089',
      release: '2.50',
      edition: '2030-04-05',
    });
  });

  test('anchors and << work', () => {
    expect(parseYaml(t.record(t.record(t.int)), 'a: &x {ttl: 5}\nb: {<<: *x}').b).toEqual({
      ttl: 5,
    });
  });
});
