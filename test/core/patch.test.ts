import { bindForm, clone, decode, diff, encode, field, partial, patch, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

class Address {
  @field(String) city!: string;
  @field('zip_code', String) zip!: string;
  @field(String, { optional: true }) note?: string;
}
class Line {
  @field(t.int, { readOnly: true }) id!: number;
  @field(t.int) qty!: number;
}
class Disc {
  @field(Number) radius!: number;
  @field(String) color!: string;
}
class Box {
  @field(Number) width!: number;
  @field(String) color!: string;
}
class Order {
  @field(String) title!: string;
  @field(Date, { nullable: true }) due!: Date | null;
  @field(Address) home!: Address;
  @field(Address, { optional: true }) work?: Address;
  @field([Line], { mergeBy: 'id' }) lines!: Line[];
  @field(t.record(Number)) stock!: Record<string, number>;
  @field(t.map(Date, String)) log!: Map<Date, string>;
  @field(t.tagged('kind', { disc: Disc, box: Box })) shape!: Disc | Box;
  @field(t.unknown) meta: unknown;
}

const stored = () =>
  decode(
    Order,
    {
      title: 'a',
      due: '2031-03-04',
      home: { city: 'Rome', zip_code: '1', note: 'n' },
      lines: [
        { id: 1, qty: 1 },
        { id: 2, qty: 2 },
      ],
      stock: { a: 1, b: 2 },
      log: { '2031-01-01': 'made' },
      shape: { kind: 'disc', radius: 1, color: 'red' },
      meta: { x: 1 },
    },
    { trusted: true },
  );

describe('a model', () => {
  test('reports what really changed, in property names, and keeps identities', () => {
    const order = stored();
    const { home, stock, due } = order;
    const changes = {
      title: 'a',
      due: '2031-03-04T00:00Z',
      home: { zip_code: '2' },
      stock: { a: null, c: 0, z: null },
      meta: { y: 2 },
    };
    expect(patch(order, changes)).toEqual([
      { path: ['home', 'zip'], from: '1', to: '2' },
      { path: ['stock', 'a'], from: 1, to: undefined },
      { path: ['stock', 'c'], from: undefined, to: 0 },
      { path: ['meta', 'y'], from: undefined, to: 2 },
    ]);
    expect([order.home === home, order.stock === stock, order.due === due]).toEqual([
      true,
      true,
      true,
    ]);
    expect(order.stock).toStrictEqual({ b: 2, c: 0 });
  });

  test('null sets, clears, or is ignored on request', () => {
    const changes = { due: null, home: { note: null }, stock: { a: null } };
    const order = stored();
    expect(patch(order, { ...changes, title: null }, { nulls: 'ignore' })).toEqual([]);
    patch(order, changes);
    expect([order.due, order.home.note]).toEqual([null, undefined]);
  });

  test('a missing nested model is built, and must be complete', () => {
    const order = stored();
    expect(faultsOf(() => patch(order, { work: { city: 'Oslo' } }))).toEqual([
      'required work.zip_code',
    ]);
    patch(order, { work: { city: 'Oslo', zip_code: '3', note: null } });
    expect(order.work).toStrictEqual(decode(Address, { city: 'Oslo', zip_code: '3' }));
  });

  test('a refusal lists every issue and changes nothing', () => {
    const order = stored();
    const changes = {
      title: 'b',
      home: { city: 5, zip_code: '9' },
      lines: [{ id: 1, qty: 9 }, { qty: 'x' }],
      stock: { a: null, b: '' },
      tilte: 1,
    };
    expect(faultsOf(() => patch(order, changes, { unknown: 'error' }))).toEqual([
      'invalid_type home.city',
      'invalid_type lines.1.qty',
      'invalid_type stock.b',
      'unknown_key tilte',
    ]);
    expect(order).toStrictEqual(stored());
  });

  test('a write that fails half-way is taken back', () => {
    const order = stored();
    Object.freeze(order.home);
    const changes = {
      title: 'b',
      stock: { a: null, c: 1 },
      lines: [{ qty: 3 }],
      home: { city: 'Oslo' },
    };
    expect(() => patch(order, changes)).toThrow(TypeError);
    expect(order).toStrictEqual(stored());
  });

  test('mergeBy patches, appends and keeps, by an id that input cannot set', () => {
    const order = stored();
    const [first, second] = order.lines;
    expect(patch(order, { lines: [{ id: 2, qty: 5 }, { qty: 7 }] }, { unknown: 'error' })).toEqual([
      { path: ['lines', 1, 'qty'], from: 2, to: 5 },
      { path: ['lines', 2], from: undefined, to: { qty: 7 } },
    ]);
    expect(order.lines[0] === first && order.lines[1] === second).toBe(true);
    expect(faultsOf(() => patch(order, { lines: [{ id: 1 }, { id: 1 }] }))).toEqual([
      'duplicate_key lines.1',
    ]);
    patch(order, { lines: [{ qty: 1 }] }, { arrays: 'replace' });
    expect(order.lines).toEqual([{ qty: 1 }]);
  });

  test('a variant is merged while its tag stays, and replaced when that changes', () => {
    const order = stored();
    expect(patch(order, { shape: { radius: 2 } })).toEqual([
      { path: ['shape', 'radius'], from: 1, to: 2 },
    ]);
    expect(faultsOf(() => patch(order, { shape: { kind: 'box', width: 1 } }))).toEqual([
      'required shape.color',
    ]);
    patch(order, { shape: { kind: 'box', width: 1, color: 'red' } });
    expect(order.shape).toBeInstanceOf(Box);
  });

  test("a map's keys are matched by value", () => {
    const order = stored();
    patch(order, { log: { '2031-01-01T00:00Z': 'sent' } });
    expect([...order.log.values()]).toEqual(['sent']);
  });

  test('coerce reads text, and a blank leaves a required field alone', () => {
    const order = stored();
    patch(
      order,
      {
        due: '',
        lines: [
          { id: '1', qty: '4' },
          { id: '2', qty: '' },
        ],
      },
      { coerce: true },
    );
    expect([order.due, ...order.lines.map(({ qty }) => qty)]).toEqual([null, 4, 2]);
  });

  test('flatten, path and rest', () => {
    class Shop {
      @field(Address, { flatten: true, optional: true }) address?: Address;
      @field(t.int, { path: 'stats.likes' }) likes = 0;
      @field(t.record(Number), { rest: true }) extra: Record<string, number> = { a: 1 };
    }
    const shop = new Shop();
    patch(shop, { city: 'Rome', zip_code: '1', stats: { likes: 2 }, a: null, b: 3 });
    expect(patch(shop, { city: 'Oslo' })).toEqual([
      { path: ['address', 'city'], from: 'Rome', to: 'Oslo' },
    ]);
    expect(encode(shop)).toEqual({ city: 'Oslo', zip_code: '1', stats: { likes: 2 }, b: 3 });
    patch(shop, diff(shop, new Shop()));
    expect(shop).toEqual(new Shop());
  });
});

describe('a DTO', () => {
  test('is read by property, merges nested models and is not aliased', () => {
    const order = stored();
    const dto = decode(partial(Order), {
      due: '2032-01-01',
      home: { zip_code: '2' },
      work: { city: 'c', zip_code: 'z' },
      shape: { kind: 'disc', radius: 4 },
    });
    expect(patch(order, dto).map(({ path }) => path.join('.'))).toEqual([
      'due',
      'home.zip',
      'work',
      'shape.radius',
    ]);
    expect(order.work).toBeInstanceOf(Address);
    expect(order.due).not.toBe(dto.due);
  });

  test('decides the fields of a target that is no model', () => {
    class Entity {
      title = 'a';
      home = { city: 'Rome', zip: '1' };
      owner = 'me';
    }
    const entity = new Entity();
    const dto = Object.assign(decode(partial(Order), { title: 'b', home: { zip_code: '2' } }), {
      owner: 'you',
    });
    patch(entity, dto);
    expect(entity).toEqual({ title: 'b', home: { city: 'Rome', zip: '2' }, owner: 'me' });
  });
});

describe('plain data follows RFC 7396', () => {
  test.each([
    ['a member is replaced or added', { k: 1 }, { k: 2, n: 3 }, { k: 2, n: 3 }],
    [
      'null removes, and is harmless if there is nothing',
      { k: 1, m: 2 },
      { k: null, z: null },
      { m: 2 },
    ],
    ['objects merge', { k: { x: 1, y: 2 } }, { k: { x: null, z: 3 } }, { k: { y: 2, z: 3 } }],
    [
      'a list is replaced whole, with its nulls',
      { k: [{ x: 1 }] },
      { k: [{ y: null }, null] },
      { k: [{ y: null }, null] },
    ],
    ['an object replaces a list', { k: [1] }, { k: { x: 1, y: null } }, { k: { x: 1 } }],
    ['a scalar replaces an object', { k: { x: 1 } }, { k: 'text' }, { k: 'text' }],
    [
      'a new object loses its nulls at every depth',
      {},
      { k: { x: { y: null } } },
      { k: { x: {} } },
    ],
    ["the target's own null stays", { k: null }, { m: 1 }, { k: null, m: 1 }],
    ['an empty object replaces a scalar', { k: 1 }, { k: {} }, { k: {} }],
  ])('%s', (_, target, changes, result) => {
    patch(target, changes);
    expect(target).toStrictEqual(result);
  });

  test.each([[null], [[1]], ['text']])(
    '%j would replace the target, which cannot be done in place',
    (changes) => {
      expect(faultsOf(() => patch({}, changes))).toEqual(['invalid_type']);
    },
  );

  test("a class's methods cannot be hidden", () => {
    class Row {
      save() {}
    }
    expect(faultsOf(() => patch(new Row(), { save: 1, constructor: 1 }))).toEqual([
      'unknown_key save',
      'unknown_key constructor',
    ]);
  });
});

describe('diff', () => {
  test('is the smallest patch, in outside names, with lists and new variants whole', () => {
    const after = clone(stored());
    patch(after, {
      home: { zip_code: '2', note: null },
      stock: { a: null },
      lines: [{ id: 1, qty: 3 }],
      shape: { kind: 'box', width: 1, color: 'red' },
    });
    expect(diff(stored(), after)).toEqual({
      home: { zip_code: '2', note: null },
      lines: [
        { id: 1, qty: 3 },
        { id: 2, qty: 2 },
      ],
      stock: { a: null },
      shape: { kind: 'box', width: 1, color: 'red' },
    });
    expect(diff(stored(), stored())).toEqual({});
  });

  test('writes a value that omitEmpty would leave out, but no secret', () => {
    class Counter {
      @field(Number, { omitEmpty: true }) count = 1;
      @field(String, { writeOnly: true }) secret = 'a';
    }
    expect(diff(new Counter(), decode(Counter, { count: 0, secret: 'b' }))).toEqual({ count: 0 });
  });
});

test("a writeOnly field's default counts as given in JSON, but not in a form, which never showed it", () => {
  class Account {
    @field(String) name = '';
    @field(String, { writeOnly: true }) token = 'new';
    @field(t.record(String), { rest: true, writeOnly: true }) secrets: object = {};
  }
  const stored = () => decode(Account, { name: 'Jo', token: 'old', pin: '1' });
  for (const sent of ['name=Jo', '[$json]={"name":"Jo"}'])
    expect(patch(stored(), bindForm(Account, sent))).toEqual([]);
  const account = stored();
  patch(account, decode(Account, { name: 'Jo' }));
  expect(account.token).toBe('new');
});

describe('rest in the items of a list', () => {
  class Note {
    @field(t.int) id!: number;
    @field(t.record(String), { rest: true }) labels!: object;
  }
  class Pin {
    @field(t.int) id!: number;
    @field(t.record(String), { rest: true, optional: true }) labels?: object;
  }
  class Board {
    @field([Note]) notes: Note[] = [];
    @field([Pin], { mergeBy: 'id' }) pins: Pin[] = [];
  }

  test('is empty in a new item from a partial DTO', () => {
    const board = new Board();
    patch(board, decode(partial(Board), { notes: [{ id: 1 }] }));
    expect(board.notes).toEqual([{ id: 1, labels: {} }]);
  });

  test('stays absent when its item is replaced by the same', () => {
    const input = { pins: [{ id: 1 }] };
    expect(patch(decode(Board, input), input, { arrays: 'replace' })).toEqual([]);
  });
});

test('a flattened model with a hidden field goes when all that it shows is removed', () => {
  class Login {
    @field(String) user = 'a';
    @field(String, { writeOnly: true }) token = 'b';
  }
  class Site {
    @field(Login, { flatten: true, optional: true }) login? = new Login();
  }
  const site = new Site();
  patch(site, { user: null });
  expect(site.login).toBeUndefined();
});
