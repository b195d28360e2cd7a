import {
  decode,
  diff,
  field,
  mapTo,
  partial,
  patch,
  pick,
  SchemaError,
  set,
  t,
  unset,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';

// A setter takes effect exactly once, whichever class has it and whatever the target is.

class Card {
  private stored = '';
  @field(String) label = 'main';
  @field(String) get pin() {
    return this.stored;
  }
  set pin(text) {
    this.stored = `#${text}`;
  }
}

class User {
  @field(String, { readOnly: true }) salt = 'new';
  @field(String, { readOnly: true }) hash = '';
  @field(String, { writeOnly: true, optional: true }) set password(text: string) {
    this.hash = this.salt + text;
  }
  @field(Card, { optional: true }) card?: Card;
  @field([Card]) cards: Card[] = [];
}

class Contact {
  #email: string | null = null;
  @field(Boolean, { readOnly: true }) verified = false;
  @field(String, { nullable: true }) get email() {
    return this.#email;
  }
  set email(text) {
    this.#email = text?.toLowerCase() ?? null;
    this.verified = false;
  }
}

const ROUTES: Record<string, (row: object, as: any, body: object) => unknown> = {
  input: (row, as, body) => patch(row, body, { as }),
  'a partial class': (row, as, body) => patch(row, body, { as: partial(as) }),
  'a DTO': (row, as, body) => patch(row, decode(as, body)),
  'a DTO under as': (row, as, body) => patch(row, decode(as, body), { as }),
  'a partial DTO under as': (row, as, body) => patch(row, decode(partial(as), body), { as }),
  'a partial DTO': (row, as, body) => patch(row, decode(partial(as), body)),
  'a picked class': (row, as, body) =>
    patch(row, body, { as: pick<any, string>(as, Object.keys(body)) }),
  set: (row, as, body) => Object.entries(body).map(([key, value]) => set(row, key, value, { as })),
};

describe.each(Object.entries(ROUTES))('on a plain row, through %s', (_, apply) => {
  test("the getter's value is stored", () => {
    const row = { label: 'main', pin: '#0' };
    apply(row, Card, { pin: '1' });
    expect(row).toEqual({ label: 'main', pin: '#1' });
  });

  test('a setter with no getter reads and writes the other columns', () => {
    const row = { salt: 'row', hash: 'old', cards: [] };
    apply(row, User, { password: '1' });
    expect(row).toEqual({ salt: 'row', hash: 'row1', cards: [] });
  });

  test.each([{ verified: true }, {}])('what else a setter changes is stored, in %o', (held) => {
    for (const email of ['B', 'b', null]) {
      const row = { email: 'a', ...held };
      apply(row, Contact, { email });
      expect(row).toEqual({ email: email && 'b', verified: false });
    }
  });
});

test("a setter sees the row's values behind other accessors", () => {
  class Stock {
    #qty = 0;
    #max = 100;
    @field(Number) get qty() {
      return this.#qty;
    }
    set qty(qty) {
      this.#qty = Math.min(qty, this.#max);
    }
    @field(Number) get max() {
      return this.#max;
    }
    set max(max) {
      this.#max = max;
    }
  }
  const row = { qty: 1, max: 500 };
  patch(row, { qty: 300 }, { as: Stock });
  expect(row).toEqual({ qty: 300, max: 500 });
});

describe("an accessor that only shows a row's other columns", () => {
  class Post {
    csv = '';
    cents: number | null = null;
    @field(t.record(String)) get tags() {
      return Object.fromEntries(new URLSearchParams(this.csv));
    }
    set tags(tags) {
      this.csv = String(new URLSearchParams(tags));
    }
    @field(Number, { optional: true }) get price() {
      return this.cents === null ? undefined : this.cents / 100;
    }
    set price(price) {
      this.cents = price === undefined ? null : price * 100;
    }
  }
  const as = { as: Post };

  test.each<[string, (row: object) => unknown, object]>([
    ['is merged into', (row) => patch(row, { tags: { b: '2' } }, as), { csv: 'a=1&b=2' }],
    ['is set inside', (row) => set(row, 'tags.a', '2', as), { csv: 'a=2' }],
    ['is cleared', (row) => patch(row, { price: null }, as), { cents: null }],
    ['is unset', (row) => unset(row, 'price', as), { cents: null }],
    ['takes its default', (row) => patch(row, { tags: { a: null } }, as), { csv: '' }],
  ])('%s, and is no column', (_, change, expected) => {
    const row = { csv: 'a=1', cents: 500 };
    change(row);
    expect(row).toStrictEqual({ csv: 'a=1', cents: 500, ...expected });
  });
});

test('a setter judges a new value by the stored one', () => {
  class Order {
    private state = 0;
    @field(t.int) get step() {
      return this.state;
    }
    set step(step) {
      if (step !== this.state + 1) throw new RangeError('one at a time');
      this.state = step;
    }
  }
  expect(patch({ step: 5 }, { step: 6 }, { as: Order })).toHaveLength(1);
  expect(() => patch({ step: 5 }, { step: 1 }, { as: Order })).toThrow('one at a time');
});

test("a partial DTO's new nested object goes through its source's setters", () => {
  class Team {
    @field([User]) members: User[] = [];
  }
  const row = { members: [] };
  const changes = patch(row, decode(partial(Team), { members: [{ password: 'SECRET' }] }));
  expect(row.members).toEqual([{ salt: 'new', hash: 'newSECRET', cards: [] }]);
  expect(changes).toHaveLength(1);
});

test('what went into a setter with no getter is not logged', () => {
  class Login {
    @field(String) set password(_: string) {}
  }
  expect(JSON.stringify(patch(new Login(), { password: 'a' }))).toBe('[{"path":["password"]}]');
});

test('what a setter added to a list is taken back if another throws', () => {
  class Order {
    history = ['new'];
    roles = Object.freeze(['a']);
    @field(String) set status(status: string) {
      this.history.push(status);
    }
    @field(Number) set qty(_: number) {
      throw new RangeError('none left');
    }
  }
  const order = new Order();
  expect(() => patch(order, { status: 'paid', qty: 1 })).toThrow('none left');
  expect(order.history).toEqual(['new']);
});

test('a change inside a value reaches the setter', () => {
  class Shop {
    #address = {};
    @field(Boolean, { readOnly: true }) located = false;
    @field(t.record(String)) get address() {
      return this.#address;
    }
    set address(address) {
      this.#address = address;
      this.located = false;
    }
  }
  const row = { address: { city: 'A' }, located: true };
  patch(row, { address: { city: 'B' } }, { as: Shop });
  expect(row).toEqual({ address: { city: 'B' }, located: false });
});

test('diff gives the columns that a setter changed, and no accessor that only shows them', () => {
  class Product {
    cents = 0;
    @field(Number) get price() {
      return this.cents / 100;
    }
    set price(price) {
      this.cents = price * 100;
    }
  }
  const row = { cents: 100 };
  patch(row, { price: 2 }, { as: Product });
  expect(diff({ cents: 100 }, row, { as: Product, deep: false, trusted: true })).toEqual({
    cents: 200,
  });
});

test('a setter that a DTO and the target share runs once under a third class', () => {
  const card = new Card();
  patch(card, decode(Card, { pin: '1' }), { as: pick(Card, ['pin']) });
  expect(card.pin).toBe('#1');
});

test('plain data in a declared model has its setter run', () => {
  const user = Object.assign(new User(), { card: { pin: '#0' } });
  expect(patch(user, { card: { pin: '1' } })).toEqual([
    { path: ['card', 'pin'], from: '#0', to: '#1' },
  ]);
  expect(user.card).toEqual({ pin: '#1' });
});

describe("under as, a new object has its holder's class, defaults and setters", () => {
  class CardDto {
    @field(String) pin!: string;
  }
  class Dto {
    @field(CardDto) card!: CardDto;
    @field([CardDto]) cards!: CardDto[];
  }
  const body = { card: { pin: '1' }, cards: [{ pin: '1' }] };

  test.each<[string, (user: User) => unknown]>([
    ['input', (user) => patch(user, body, { as: Dto })],
    ['a partial class', (user) => patch(user, body, { as: partial(User) })],
    ['a DTO', (user) => patch(user, decode(pick(User, ['card', 'cards']), body), { as: Dto })],
    ['set', (user) => ROUTES.set!(user, Dto, { 'card.pin': '1', 'cards[0]': body.card })],
  ])('through %s', (_, apply) => {
    const user = new User();
    apply(user);
    for (const card of [user.card!, user.cards[0]!])
      expect([card.constructor, card.label, card.pin]).toEqual([Card, 'main', '#1']);
  });
});

test("the governing class's setter runs before the target's own", () => {
  class Trimming {
    private text = '';
    @field(String, { optional: true }) get pin() {
      return this.text;
    }
    set pin(text) {
      this.text = text.trim();
    }
  }
  class Dto {
    @field(Trimming) card!: Trimming;
  }
  const user = new User();
  for (const pin of ['1', '2']) {
    patch(user, { card: { pin: ` ${pin} ` } }, { as: Dto });
    expect(user.card!.pin).toBe(`#${pin}`);
  }
});

test('a setter whose result has no place is an error, and changes nothing', () => {
  class Undeclared {
    hash?: string;
    @field(String) name!: string;
    @field(String) set pin(text: string) {
      this.hash = `#${text}`;
    }
  }
  const row = {};
  expect(() => patch(row, { name: 'Jo', pin: '1' }, { as: Undeclared })).toThrow(
    'The setter of Undeclared.pin stores what this plain object has no place for',
  );
  expect(row).toEqual({});
});

test('a new value for a setter with no getter is a change, even if nothing else differs', () => {
  class Team {
    @field([User]) members = [decode(User, { password: 'old' })];
    @field(User) lead = decode(User, { password: 'old' });
  }
  const team = new Team();
  patch(team, { members: [{ password: '1' }] });
  set(team, 'lead', { password: '2' });
  expect([team.members[0]!.hash, team.lead.hash]).toEqual(['new1', 'new2']);
});

test('mapTo does not run a setter that the value has been through', () => {
  expect(mapTo(Card, decode(Card, { pin: '1' })).pin).toBe('#1');
});

test('a value that cannot be restored after another setter threw is said to be so', () => {
  class Closed {
    #pin = '#0';
    @field(String) get pin() {
      return this.#pin;
    }
    set pin(text) {
      this.#pin = `#${text}`;
    }
    @field(Number) set age(_: number) {
      throw new RangeError('too old');
    }
  }
  expect(() => patch(new Closed(), { pin: '1', age: 200 })).toThrow(
    expect.objectContaining({
      constructor: SchemaError,
      message: expect.stringContaining('Closed.pin could not be restored'),
      cause: new RangeError('too old'),
    }),
  );
});
