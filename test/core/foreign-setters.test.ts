import { decode, field, mapTo, partial, patch, pick, SchemaError, set } from 'fieldtag';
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

const ROUTES: Record<string, (row: object, as: any, body: object) => unknown> = {
  input: (row, as, body) => patch(row, body, { as }),
  'a partial class': (row, as, body) => patch(row, body, { as: partial(as) }),
  'a DTO': (row, as, body) => patch(row, decode(as, body)),
  'a DTO under as': (row, as, body) => patch(row, decode(as, body), { as }),
  'a partial DTO under as': (row, as, body) => patch(row, decode(partial(as), body), { as }),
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
