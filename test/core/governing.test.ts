import { Expose } from 'class-transformer';
import { IsObject } from 'class-validator';
import { decode, diff, encode, field, formState, mapTo, partial, patch, set, t } from 'fieldtag';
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

test("the governing class's setter is never skipped", () => {
  class Hashing {
    hash?: string;
    @field(String) set pin(text: string) {
      this.hash = `#${text}`;
    }
  }
  class Dto {
    @field(Hashing) billing!: Hashing;
  }
  const [account, row] = [Object.assign(new Account(), { billing: null }), {}];
  expect(() => patch(account, { billing: { pin: '1' } }, { as: Dto })).toThrow(
    'The setter of pin cannot run on a Billing',
  );
  expect(() => patch(row, { pin: '1' }, { as: Hashing })).toThrow('cannot run on plain data');
  expect([account.billing, row]).toEqual([null, {}]);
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
