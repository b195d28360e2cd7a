import { Expose } from 'class-transformer';
import { MinLength } from 'class-validator';
import { IsObject, IsString } from 'class-validator';
import {
  decode,
  diff,
  encode,
  field,
  formState,
  mapTo,
  model,
  partial,
  patch,
  pick,
  set,
  t,
  unset,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

// Under `as`, the target's own class still locks and hides, also inside plain data such as a JSON column's.

class Billing {
  @field(String) city!: string;
  @field(t.int, { readOnly: true }) credit = 0;
  @field(String, { writeOnly: true, optional: true }) token?: string;
  @field(String, { groups: ['admin'], optional: true }) note?: string;
}
class Shipping {
  @field(String) city!: string;
  @field(t.int) credit!: number;
  @field(String) token!: string;
}
const HELD = { city: 'A', credit: 5, token: 'SECRET', note: 'SECRET' };
class Account {
  @field(Billing, { nullable: true }) billing: object | null = { ...HELD };
  @field([Billing]) others: object[] = [];
  @field(Shipping) shipping: object = { city: 'B', credit: 1, token: 'open' };
}

class Address {
  @field(String) city!: string;
  @field(t.int, { optional: true }) credit?: number;
  @field(String, { optional: true }) token?: string;
  @field(String, { optional: true }) note?: string;
}
class Typed {
  @field(Address) billing!: Address;
  @field([Address]) others!: Address[];
  @field(Address) shipping!: Address;
}
class Untyped {
  @field(t.unknown) billing: unknown;
  @field([t.unknown]) others!: unknown[];
}
class AsRecords {
  @field(t.record(t.unknown)) billing!: object;
  @field([t.record(t.unknown)]) others!: object[];
}
class Constrained {
  @IsObject() billing!: object;
  @IsObject({ each: true }) others!: object[];
}

const SENT = { city: 'C', credit: 99, token: 'SECRET too', note: 'mine' };

describe.each([Typed, Untyped, AsRecords, Constrained].map((as) => ({ as, name: as.name })))(
  'as $name',
  ({ as }) => {
    test('a held object keeps what is locked', () => {
      const account = new Account();
      const changes = patch(account, { billing: SENT }, { as });
      expect(faultsOf(() => set(account, 'billing.credit', 99, { as }))).toHaveLength(1);
      expect(account.billing).toEqual({ ...HELD, city: 'C', token: SENT.token });
      expect(JSON.stringify([changes, encode(changes)])).not.toContain('SECRET');
    });

    test("a new object has its holder's class, and that one's default for what is locked", () => {
      const account = Object.assign(new Account(), { billing: null });
      const changes = patch(account, { billing: SENT, others: [SENT] }, { as });
      for (const made of [account.billing, account.others[0]]) {
        expect(made).toBeInstanceOf(Billing);
        expect(made).toEqual({ city: 'C', credit: 0, token: SENT.token });
      }
      expect(JSON.stringify([changes, encode(changes)])).not.toContain('SECRET');
    });

    test('no writer shows what is hidden', () => {
      const other = Object.assign(new Account(), { billing: null });
      const shown = { city: 'A', credit: 5 };
      expect(encode(new Account(), { as }).billing).toEqual(shown);
      expect(diff(other, new Account(), { as })).toEqual({ billing: shown });
      const { values } = formState(as, new Account());
      expect(values['billing[city]']).toBe('A');
      expect(JSON.stringify(values)).not.toContain('SECRET');
    });
  },
);

test('a DTO that is patched under its own class sets nothing locked in a new object', () => {
  const account = new Account();
  patch(account, decode(partial(Typed), { others: [SENT] }), { as: Typed });
  patch(account, decode(Typed, { billing: SENT, others: [SENT], shipping: SENT }), { as: Typed });
  expect(account.others).toEqual([{ city: 'C', credit: 0, token: SENT.token }]);
});

test('a group that is asked for opens the field', () => {
  const account = new Account();
  patch(account, { billing: { note: 'ok' } }, { as: Typed, groups: ['admin'] });
  expect(account.billing).toEqual({ ...HELD, note: 'ok' });
});

test('a rule holds only where it is declared, though one class stands for both places', () => {
  const account = new Account();
  patch(account, { shipping: { credit: 2 } }, { as: Typed });
  expect(encode(account, { as: Typed }).shipping).toEqual({ city: 'B', credit: 2, token: 'open' });
});

test('a flattened instance keeps what is locked', () => {
  class Flat {
    @field(Address, { flatten: true }) billing!: Address;
  }
  const holder = { billing: decode(Billing, HELD, { trusted: true }) };
  expect(patch(holder, { credit: 99 }, { as: Flat })).toEqual([]);
});

test('recursive models are guarded at every depth', () => {
  class Node {
    @field(t.int, { readOnly: true }) rank = 0;
    @field([() => Node]) children: object[] = [];
  }
  class OpenNode {
    @field(t.int) rank!: number;
    @field([() => OpenNode]) children!: OpenNode[];
  }
  const root = new Node();
  patch(root, { children: [{ rank: 9, children: [{ rank: 9, children: [] }] }] }, { as: OpenNode });
  expect(root.children).toEqual([{ rank: 0, children: [{ rank: 0, children: [] }] }]);
});

test("the groups of both classes hold, also class-transformer's", () => {
  class Notes {
    @field(String) @Expose({ groups: ['owner'] }) note!: string;
  }
  class Profile {
    @field(Notes) notes: object = { note: 'SECRET' };
  }
  class AdminNotes {
    @field(String, { groups: ['admin'] }) note!: string;
  }
  class Dto {
    @field(AdminNotes) notes!: AdminNotes;
  }
  for (const groups of [['owner'], ['admin']]) {
    expect(encode(new Profile(), { as: Dto, groups })).toEqual({ notes: {} });
    expect(patch(new Profile(), { notes: { note: 'x' } }, { as: Dto, groups })).toEqual([]);
  }
  const groups = ['owner', 'admin'];
  expect(patch(new Profile(), { notes: { note: 'x' } }, { as: Dto, groups })).toHaveLength(1);
});

test('the list of changes hides what only the DTO hides', () => {
  class Hiding {
    @field(String) city!: string;
    @field(t.int) credit!: number;
    @field(String, { writeOnly: true }) token!: string;
  }
  class Depot {
    @field([Shipping]) places = [decode(Shipping, HELD)];
  }
  class Dto {
    @field([Hiding]) places!: Hiding[];
  }
  const body = { places: [SENT] };
  for (const changes of [
    patch(new Depot(), body, { as: Dto }),
    patch(new Depot(), decode(Dto, body)),
  ])
    expect([JSON.stringify(changes), encode(changes)]).toEqual([
      '[{"path":["places"]}]',
      [{ path: ['places'] }],
    ]);
});

test('JSON that a row still holds as text is neither replaced nor shown', () => {
  class Dto {
    @field(t.json(Billing), { nullable: true }) billing!: Billing | null;
  }
  const row = { billing: JSON.stringify(HELD) };
  expect(() => patch(row, { billing: { city: 'C' } }, { as: Dto })).toThrow('holds JSON text');
  const read = mapTo(Dto, row, { trusted: true, groups: ['admin'] });
  patch(read, { billing: { city: 'C' } });
  expect(read.billing).toEqual({ ...HELD, city: 'C' });
  expect(JSON.stringify(patch(row, { billing: null }, { as: Dto }))).not.toContain('SECRET');
});

test('a record of one type cannot govern a model with rules, but shows no more than that', () => {
  class Flags {
    @field(t.record(Boolean)) billing!: object;
  }
  expect(() => patch(new Account(), { billing: { city: 'x' } }, { as: Flags })).toThrow(
    'Account.billing holds a model that locks or hides fields',
  );
  expect(JSON.stringify(encode(new Account(), { as: Flags }))).not.toContain('SECRET');
});

describe('unions', () => {
  class Bank {
    @field(String) city!: string;
  }
  class BankDto {
    @field(String) city!: string;
  }
  class Wallet {
    @field(t.tagged('kind', { card: Billing, bank: Bank })) pay: object = { kind: 'card', ...HELD };
  }
  class WalletDto {
    @field(t.tagged('kind', { card: Address, bank: BankDto })) pay!: object;
  }

  test.each([undefined, WalletDto])("a DTO's own variant replaces another, as %o", (as) => {
    for (const Dto of [WalletDto, partial(WalletDto)]) {
      const wallet = new Wallet();
      patch(wallet, decode(Dto, { pay: { kind: 'bank', city: 'C' } }), { as });
      expect(wallet.pay).not.toHaveProperty('token');
      for (const shownAs of [Wallet, WalletDto])
        expect(encode(wallet, { as: shownAs })).toEqual({ pay: { kind: 'bank', city: 'C' } });
    }
  });

  test('a fallback is guarded too', () => {
    class Holder {
      @field(t.tagged('kind', { bank: Bank }, { fallback: Billing })) pay: object = { ...HELD };
    }
    class Dto {
      @field(t.tagged('kind', { bank: BankDto }, { fallback: Address })) pay!: object;
    }
    expect(patch(new Holder(), { pay: { credit: 9 } }, { as: Dto })).toEqual([]);
    expect(encode(new Holder(), { as: Dto })).toEqual({ pay: { city: 'A', credit: 5 } });
  });

  test('a class that is derived from one variant has the rules of the others too', () => {
    class Holder {
      @field(t.tagged('kind', { ship: Shipping, bill: Billing })) place = { kind: 'bill', ...HELD };
    }
    class Dto {
      @field(partial(Shipping)) place!: object;
    }
    expect(patch(new Holder(), { place: { credit: 9 } }, { as: Dto })).toEqual([]);
  });

  test("one member's lock is not another's", () => {
    class Holder {
      @field(t.union(Shipping, Billing)) place?: object;
    }
    const [holder, place] = [new Holder(), { city: 'C', credit: 2, token: 't' }];
    patch(holder, { place }, { as: partial(Holder) });
    expect(holder.place).toEqual(place);
  });
});

describe("the target's own class keeps", () => {
  @model({ key: 'id' })
  class Team {
    @field(t.int) id = 1;
    @field(String) name = 'Reds';
  }
  class TeamDto {
    @field(t.int, { optional: true }) id?: number;
    @field(String) name!: string;
  }

  test.each([TeamDto, t.unknown])('its references, declared as %o', (type) => {
    class Player {
      @field(Team, { ref: true }) team = new Team();
      @field([Team], { ref: true }) former = [new Team()];
    }
    class Dto {
      @field(type) team: any;
      @field([type]) former: any;
    }
    const [player, team, options] = [new Player(), { id: 1, name: 'Mine' }, { as: Dto }];
    expect(patch(player, { team, former: [team] }, options)).toEqual([]);
    expect(faultsOf(() => set(player, 'team.name', 'Mine', options))).toHaveLength(1);
    expect(player).toEqual(new Player());
    patch(player, { team: { id: 2, name: 'Mine' } }, options);
    expect(player.team).toEqual({ id: 2 });
  });

  test('a reference that the other class flattens', () => {
    class Player {
      @field(Team, { ref: true }) team = new Team();
    }
    class Flat {
      @field(TeamDto, { flatten: true }) team!: TeamDto;
    }
    expect(patch(new Player(), { name: 'Mine' }, { as: Flat })).toEqual([]);
  });

  test('its rules for null', () => {
    class User {
      @field(String) name = 'Jo';
      @field(String, { nullable: true }) bio: string | null = 'a';
    }
    class Dto {
      @field(String, { optional: true }) name?: string;
      @field(String, { optional: true }) bio?: string;
    }
    const user = new User();
    expect(faultsOf(() => patch(user, { name: null }, { as: Dto }))).toEqual(['invalid_type name']);
    patch(user, { bio: null }, { as: Dto });
    expect(user.bio).toBeNull();
  });

  test('what it hides, on either side of a diff', () => {
    const held = decode(Billing, HELD);
    expect(diff(held, { ...held, token: 'SECRET too' }, { as: Address })).toEqual({});
  });

  test('its key', () => {
    const options = { as: TeamDto };
    expect(faultsOf(() => patch(new Team(), { id: 2 }, options))).toEqual(['conflict id']);
    expect(faultsOf(() => set(new Team(), 'id', 2, options))).toEqual(['conflict id']);
  });

  test('its locked rest', () => {
    class Locked {
      @field(t.record(t.int), { rest: true, readOnly: true }) extra = { a: 1 };
    }
    class Open {
      @field(t.record(t.int), { rest: true }) extra = {};
    }
    expect(patch(new Locked(), { a: 2 }, { as: Open })).toEqual([]);
  });

  class Line {
    @field(String) sku!: string;
    @field(t.int) qty = 1;
    @field(t.int, { readOnly: true }) price = 0;
    @field(String) note = '';
  }
  class LineDto {
    @field(String) sku!: string;
    @field(t.int) qty!: number;
  }
  class OrderDto {
    @field([LineDto]) lines!: LineDto[];
  }
  const line = () => Object.assign(new Line(), { sku: 'a', price: 9, note: 'kept' });

  test('the matching of its lists', () => {
    class Order {
      @field([Line], { mergeBy: 'sku' }) lines = [line()];
    }
    const order = new Order();
    patch(order, { lines: [{ sku: 'a', qty: 2 }] }, { as: OrderDto });
    expect(order.lines).toEqual([{ ...line(), qty: 2 }]);
  });

  test('its items, where a DTO can name them only by another field', () => {
    class Order {
      @field([Line], { mergeBy: 'note' }) lines = [line()];
    }
    class Dto {
      @field([LineDto], { mergeBy: 'sku' }) lines!: LineDto[];
    }
    const order = new Order();
    patch(order, decode(Dto, { lines: [{ sku: 'a', qty: 2 }] }));
    expect(order.lines).toEqual([{ ...line(), qty: 2 }]);
  });

  test('what a narrower class lacks, in the items that were sent back', () => {
    class Order {
      @field([Line]) lines = [line()];
    }
    const lines = ['b', 'a'].map((sku) => ({ sku, qty: 1 }));
    const [first, second] = [new Order(), new Order()];
    patch(first, { lines }, { as: OrderDto });
    patch(second, decode(OrderDto, { lines }));
    for (const order of [first, second])
      expect(order.lines).toEqual([{ sku: 'b', qty: 1, price: 0, note: '' }, line()]);

    const options = { as: OrderDto, deep: false, trusted: true };
    expect(diff(new Order(), first, options)).toEqual({ lines: first.lines });
  });
});

test('a class with constraints alone opens no other property', () => {
  class Dto {
    @IsString() name!: string;
  }
  class Wider {
    @field(String) role!: string;
  }
  class User {
    @field(String, { readOnly: true }) role = 'user';
  }
  for (const target of [new User(), { role: 'user' }]) {
    expect(faultsOf(() => set(target, 'role', 'admin', { as: Dto }))).toEqual(['unknown_key role']);
    expect(faultsOf(() => unset(target, 'role', { as: Dto }))).toEqual(['unknown_key role']);
    expect(patch(target, decode(Wider, { role: 'admin' }), { as: Dto })).toEqual([]);
  }
});

describe('a partial class', () => {
  class Line {
    @field(String) sku!: string;
    @field(t.int) price!: number;
    @field(t.int) qty = 1;
  }
  class Order {
    @field([Line], { mergeBy: 'sku' }) lines: Line[] = [];
  }
  class Changes extends partial(Order) {
    @field(String) reason?: string;
  }

  test.each<[string, (row: object, body: object) => unknown]>([
    ['as', (row, body) => patch(row, body, { as: Changes })],
    ['a DTO', (row, body) => patch(row, decode(partial(Order), body))],
  ])('adds only complete items, through %s', (_, apply) => {
    const row = { lines: [] };
    expect(faultsOf(() => apply(row, { lines: [{ sku: 'b' }] }))).toEqual([
      'required lines.0.price',
    ]);
    apply(row, { lines: [{ sku: 'b', price: 2 }] });
    expect(row.lines).toEqual([{ sku: 'b', price: 2, qty: 1 }]);
  });

  test('clears no required field, and keeps the fields that were added to it', () => {
    const row = { lines: [] };
    expect(faultsOf(() => patch(row, { lines: null }, { as: Changes }))).toHaveLength(1);
    patch(row, { reason: 'x' }, { as: Changes });
    expect(row).toEqual({ lines: [], reason: 'x' });
  });
});

test('the class that a field declares locks and hides in an instance of another, at any depth', () => {
  class Stored {
    @field(String) token = 'SECRET';
    @field(Shipping) billing = decode(Shipping, HELD);
  }
  class Declared {
    @field(String, { writeOnly: true }) token!: string;
    @field(Billing) billing!: Billing;
  }
  class Holder {
    @field(Declared) user: object = new Stored();
  }
  const holder = new Holder();
  const changes = patch(holder, { user: { token: 'SECRET too', billing: SENT } });
  expect(JSON.stringify([changes, encode(changes)])).not.toContain('SECRET');
  expect(holder.user).toEqual({
    token: 'SECRET too',
    billing: { city: 'C', credit: 5, token: SENT.token },
  });
});

test("a tag of '-' holds in plain data under as", () => {
  class Smtp {
    @field(String) host!: string;
    @field(String, { tags: { api: '-' } }) key!: string;
  }
  class Account {
    @field(Smtp) smtp = { host: 'h', key: 'SECRET' };
  }
  class View {
    @field(t.unknown) smtp: unknown;
  }
  expect(encode(new Account(), { as: View, tag: 'api' })).toEqual({ smtp: { host: 'h' } });
});

test("validate: 'all' runs the constraints of the class in as, at every depth", () => {
  class Pin {
    @field(String, { writeOnly: true }) code = '1';
  }
  class Lock extends Pin {
    @field(Pin) spare = new Pin();
  }
  class StrictPin {
    @field(String) @MinLength(4) code!: string;
  }
  class StrictLock extends StrictPin {
    @field(t.tagged('kind', {}, { fallback: StrictPin })) spare!: StrictPin;
  }
  const check = () => patch(new Lock(), {}, { as: StrictLock, validate: 'all' });
  expect(faultsOf(check).sort()).toEqual(['constraint code', 'constraint spare.code']);

  const unchecked = { as: pick(StrictLock, ['spare']), validate: 'all' } as const;
  const lock = Object.assign(new StrictLock(), { code: '1', spare: { code: '1234' } });
  expect(faultsOf(() => patch(lock, {}, unchecked))).toEqual(['constraint code']);
});
