import { Exclude, Expose, Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import {
  bindForm,
  clone,
  decode,
  diff,
  encode,
  field,
  get,
  merge,
  partial,
  patch,
  set,
  t,
  toForm,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

// Where writing to an object that exists meets another feature.

const json = (value: unknown) => JSON.parse(JSON.stringify(value));

describe('a custom value', () => {
  class Money {
    currency = 'EUR';
    readonly #cents: number;
    constructor(cents: number) {
      this.#cents = cents;
    }
    cents() {
      return this.#cents;
    }
  }
  const money = t.custom({ decode: (cents: number) => new Money(cents), encode: (m) => m.cents() });
  class Offer {
    @field(money) price!: Money;
    @field([money]) fees!: Money[];
  }

  test('is compared by what its codec writes', () => {
    const [before, after] = [1, 2].map((n) => decode(Offer, { price: n, fees: [n] })) as [
      Offer,
      Offer,
    ];
    expect(diff(before, after)).toEqual({ price: 2, fees: [2] });
    expect(patch(before, { price: 1, fees: [1] })).toEqual([]);
    patch(before, after);
    expect(encode(before)).toEqual({ price: 2, fees: [2] });
  });

  test("reads a DTO's text, but not a value that it has read before", () => {
    const cents = t.custom({
      decode: (text: string) => Math.round(Number(text) * 100),
      encode: (n) => n / 100,
    });
    class Priced {
      @field(cents) price = 0;
    }
    class Dto {
      @IsString() price!: string;
    }
    for (const type of [Dto, Priced, partial(Priced)]) {
      expect(patch(new Priced(), decode(type, { price: '1.50' }))).toMatchObject([{ to: 150 }]);
    }
  });
});

test('set obeys @Exclude, a tag of "-" and @Transform, and clears on null, as patch does', () => {
  class User {
    @field(String) @Exclude({ toClassOnly: true }) role = 'member';
    @field(String, { tags: { form: '-' } }) plan = 'free';
    @field(String, { optional: true })
    @Transform(({ value }) => value?.toLowerCase() ?? null)
    email?: string;
  }
  const user = new User();
  expect(faultsOf(() => set(user, 'role', 'root'))).toEqual(['unknown_key role']);
  expect(faultsOf(() => set(user, 'plan', 'paid', { tag: 'form' }))).toEqual(['unknown_key plan']);
  expect(set(user, 'email', 'A').email).toBe('a');
  expect(set(user, 'email', null)).toStrictEqual(new User());
});

test('a clone of a DTO does not reset what its input could not set', () => {
  class User {
    @field(String) name = '';
    @field([String], { tags: { form: '-' } }) plans = ['free'];
  }
  const user = Object.assign(new User(), { plans: ['paid'] });
  expect(patch(user, clone(bindForm(User, 'name=b')))).toEqual([
    { path: ['name'], from: '', to: 'b' },
  ]);
});

describe('a readOnly field', () => {
  class Line {
    @field(t.int, { readOnly: true }) id!: number;
    @field(String) sku!: string;
  }

  test('is not demanded of a new item in a DTO, nor stored from one in a plain target', () => {
    class Order {
      @field([Line], { mergeBy: 'id' }) lines: Line[] = [];
    }
    const [order, plain] = [new Order(), { lines: [] }];
    patch(order, bindForm(Order, 'lines[0][sku]=a'));
    patch(plain, decode(partial(Order), { lines: [{ id: 9, sku: 'a' }] }));
    expect([order.lines, plain.lines]).toEqual([[{ sku: 'a' }], [{ sku: 'a' }]]);
  });

  test('stays locked in an instance that a record field holds', () => {
    class Loose {
      @field(t.record(t.unknown)) data: object = decode(
        Line,
        { id: 1, sku: 'a' },
        { trusted: true },
      );
    }
    expect(patch(new Loose(), { data: { id: 2, sku: 'b' } })).toEqual([
      { path: ['data', 'sku'], from: 'a', to: 'b' },
    ]);
    expect(faultsOf(() => set(new Loose(), 'data.id', 2))).toEqual(['unknown_key data.id']);
  });
});

test('a model with many relations to itself is patched', () => {
  class Node {
    @field(String) @IsString() name = '';
  }
  for (let i = 0; i < 30; i++)
    field(() => Node, { optional: true })(Node.prototype as any, `r${i}`);
  expect(patch(new Node(), { name: 'x', r7: { r8: {} } })).toHaveLength(2);
});

test('an async patch notices that the object it writes into was replaced', async () => {
  class Address {
    @field(String) city = 'Rome';
  }
  class Order {
    @field(Address) address = new Address();
  }
  const order = new Order();
  const waiting = patch(order, { address: { city: 'Oslo' } }, { async: true });
  order.address = new Address();
  await expect(waiting).rejects.toMatchObject({
    issues: [{ code: 'conflict', path: ['address'] }],
  });
});

describe('merge', () => {
  test("takes an instance's keys for properties", () => {
    class User {
      @field('id', String) publicId = 'pub';
      id = 7;
    }
    expect(merge(new User(), new User())).toEqual({ publicId: 'pub', id: 7 });
  });

  test('takes a partial variant for that variant', () => {
    class Disc {
      @field(Number) radius!: number;
      @field(String) color!: string;
    }
    class Box {
      @field(Number) width!: number;
    }
    class Drawing {
      @field(t.tagged('kind', { disc: Disc, box: Box })) shape!: Disc | Box;
    }
    const left = decode(Drawing, { shape: { kind: 'disc', radius: 1, color: 'red' } });
    const right = decode(partial(Drawing), { shape: { kind: 'disc', radius: 2 } });
    expect(merge(left, right).shape).toEqual({ radius: 2, color: 'red' });
  });
});

describe('diff', () => {
  test('removes only the keys of a flattened model from a path that it shares', () => {
    class Geo {
      @field(Number, { path: 'meta.lat' }) lat!: number;
    }
    class Place {
      @field(String, { path: 'meta.name' }) name!: string;
      @field(Geo, { flatten: true, optional: true }) geo?: Geo;
    }
    const before = decode(Place, { meta: { name: 'a', lat: 1 } });
    expect(['a', 'b'].map((name) => diff(before, decode(Place, { meta: { name } })))).toEqual([
      { meta: { lat: null } },
      { meta: { name: 'b', lat: null } },
    ]);
  });

  test('writes a list that paths make whole, and a form brings it back', () => {
    class Point {
      @field(Number, { path: 'pos[0]' }) lat = 0;
      @field(Number, { path: 'pos[1]' }) lon = 0;
    }
    const point = decode(Point, { pos: [1, 2] });
    expect(bindForm(Point, toForm(point))).toEqual(point);
    patch(point, json(diff(point, decode(Point, { pos: [1, 3] }))));
    expect(point).toEqual({ lat: 1, lon: 3 });
  });

  test("patches back into an untyped Map's own keys", () => {
    const before = { byId: new Map([[1, 'a']]), byDay: new Map([[new Date(0), 'a']]) };
    const after = {
      byId: new Map([
        [1, 'b'],
        [2, 'c'],
      ]),
      byDay: new Map([[new Date(0), 'b']]),
    };
    patch(before, diff(before, after));
    expect(before).toEqual(after);
  });
});

test('get gives no method, however often its path is read', () => {
  class User {
    @Expose() label() {
      return 'a';
    }
  }
  const user = new User();
  expect(new Set(Array.from({ length: 2000 }, () => get(user, 'label')))).toEqual(
    new Set([undefined]),
  );
});

test("a refusal in a column that only the DTO describes stands beside the entity's own constraints", () => {
  class Entity {
    @IsString() title = 'a';
    size = 1;
  }
  class Dto {
    @field(String) title = 'b';
    @field(t.int) size: number = NaN;
  }
  expect(faultsOf(() => patch(new Entity(), new Dto()))).toEqual(['invalid_value size']);
});

test("what a DTO's input could not set is neither demanded nor reset", () => {
  class Item {
    @field(t.int) id!: number;
    @field(String) @Exclude() token!: string;
    @field(String, { tags: { form: '-' } }) plan!: string;
  }
  class Order {
    @field([Item], { mergeBy: 'id' }) items = [
      Object.assign(new Item(), { id: 1, token: 't', plan: 'p' }),
    ];
  }
  const order = new Order();
  patch(order, bindForm(Order, 'items[0][id]=1&items[1][id]=2'), { arrays: 'replace' });
  expect(order.items).toEqual([{ id: 1, token: 't', plan: 'p' }, { id: 2 }]);
});

test("merge matches a Map's keys by value", () => {
  const log = (text: string) => new Map([[new Date(0), text]]);
  expect(merge(log('a'), log('b'))).toEqual(log('b'));
});

test('a @Transform on a nested model or a mergeBy list does not cost it its locked fields', () => {
  class Stop {
    @field(t.int) id!: number;
    @field(String, { readOnly: true }) by?: string;
    @field(String) city!: string;
  }
  class Trip {
    @field(Stop) @Transform(({ value }) => value) start!: Stop;
    @field([Stop], { mergeBy: 'id' }) @Transform(({ value }) => [value].flat()) stops!: Stop[];
  }
  const stop = { id: 1, by: 'x', city: 'Rome' };
  const trip = decode(Trip, { start: stop, stops: [stop] }, { trusted: true });
  patch(trip, { start: { id: 1, city: 'Oslo' }, stops: { id: 1, city: 'Oslo' } });
  expect([trip.start, ...trip.stops]).toEqual(Array(2).fill({ ...stop, city: 'Oslo' }));
});

test('a diff removes a key from a record that stands in the list of a path', () => {
  class Sheet {
    @field(t.record(String), { path: 'rows[0]' }) head!: Record<string, string>;
  }
  const sheet = decode(Sheet, { rows: [{ a: '1' }] });
  patch(sheet, diff(sheet, decode(Sheet, { rows: [{}] })));
  expect(sheet.head).toEqual({});
});

test('a hidden field of an instance that a DTO holds in a record is not copied out', () => {
  class Key {
    @field(String) name = 'a';
    @field(String, { writeOnly: true }) secret = 's';
  }
  class Loose {
    @field(t.record(t.unknown)) data: object = {};
  }
  const target = new Loose();
  patch(target, { data: new Key() });
  expect(target.data).toEqual({ name: 'a' });
});

test.each<[string, object, (order: any) => unknown]>([
  ['a list that it appends to shrinks', { lines: [{ sku: 'c' }] }, (order) => order.lines.pop()],
  ['a list that it replaces is edited', { tags: ['x'] }, (order) => order.tags.push('z')],
])('an async patch is a conflict if %s', async (_, changes, meanwhile) => {
  class Line {
    @field(String) sku = 'a';
  }
  class Order {
    @field([Line], { mergeBy: 'sku' }) lines = [new Line()];
    @field([String]) tags = ['a'];
  }
  const order = new Order();
  const waiting = patch(order, changes, { async: true });
  meanwhile(order);
  await expect(waiting).rejects.toMatchObject({ issues: [{ code: 'conflict' }] });
});

test('patch passes over ignoreKeys', () => {
  class Note {
    @field(String) text = '';
  }
  const options = { unknown: 'error', ignoreKeys: ['_csrf'] } as const;
  expect(patch(new Note(), { text: 'a', _csrf: 'x' }, options)).toHaveLength(1);
});
