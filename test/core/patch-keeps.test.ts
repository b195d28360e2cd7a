import { Exclude, Expose, Transform } from 'class-transformer';
import { bindRequest, clone, decode, diff, field, formState, mapTo, model } from 'fieldtag';
import { encode, partial, patch, set, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { submit } from '../forms/submit.js';
import { faultsOf } from '../support/issues.js';

// What a patch does not name stays, however the rest is spelled, and what is hidden stays so.

class Settings {
  @field(String) theme = 'light';
  @field(String) language = 'no';
  @field(String, { writeOnly: true }) token = 'none';
  @field(Boolean, { readOnly: true }) banned = false;
}
class Line {
  @field(String) sku!: string;
  @field(t.int) qty = 1;
  @field(Number, { readOnly: true }) price = 0;
}
class Shop {
  @field(t.json(Settings)) settings!: Settings;
  @field([Line], { mergeBy: 'sku' }) lines!: Line[];
}
const SETTINGS = { theme: 'light', language: 'en', token: 'T', banned: true };
const LINES = [
  { sku: 'a', qty: 1, price: 10 },
  { sku: 'b', qty: 1, price: 20 },
];
const stored = () => decode(Shop, { settings: SETTINGS, lines: LINES }, { trusted: true });

describe('another spelling merges too', () => {
  test.each([{ 0: { sku: 'a', qty: '2' } }, '{"sku":"a","qty":2}'])('a list as %j', (lines) => {
    expect(patch(stored(), { lines }, { coerce: true })).toEqual([
      { path: ['lines', 0, 'qty'], from: 1, to: 2 },
    ]);
  });

  const DARK = [{ path: ['settings', 'theme'], from: 'light', to: 'dark' }];

  test('JSON that was encoded twice', () => {
    const settings = JSON.stringify('{"theme":"dark"}');
    expect(patch(stored(), { settings }, { coerce: true })).toEqual(DARK);
  });

  test('JSON as an upload', async () => {
    const body = new FormData();
    body.set('settings', new Blob(['{"theme":"dark"}'], { type: 'application/json' }));
    const request = new Request('http://localhost/', { method: 'POST', body });
    expect(patch(stored(), await bindRequest(t.unknown, request))).toEqual(DARK);
  });
});

test('an untouched form keeps what it never showed, and the nulls in untyped data', () => {
  class Account {
    @field(String, { writeOnly: true, nullable: true }) apiKey: string | null = null;
    @field(String) @Exclude({ toPlainOnly: true }) pin = '0000';
    @field(t.json(t.unknown)) meta: unknown;
  }
  const account = Object.assign(new Account(), { apiKey: 'K', pin: '1', meta: { a: null } });
  const sent = `${submit(formState(Account, account))}&apiKey=&pin=`;
  expect(patch(account, formState(Account, sent).data)).toEqual([]);
  patch(account, formState(Account, `${sent}&apiKey[$json]=null`.replace(/apiKey=&/g, '')).data);
  expect(account.apiKey).toBeNull();
});

test('a partial DTO needs the tag even with a fallback, which would drop what it sent', () => {
  class Other {
    @field(String, { optional: true }) kind?: string;
  }
  class Order {
    @field(t.tagged('kind', { line: Line }, { fallback: Other })) item!: Line | Other;
  }
  expect(faultsOf(() => decode(partial(Order), { item: { qty: 2 } }))).toEqual([
    'required item.kind',
  ]);
  expect(decode(partial(Order), { item: { kind: 'new' } }).item).toEqual({ kind: 'new' });
});

test("a driver's decimal is the same as its text", () => {
  class Decimal {
    toFixed() {}
    toString = () => '9.50';
  }
  class Priced {
    @field(t.decimal) price: unknown = new Decimal();
  }
  expect(patch(new Priced(), { price: '9.50' })).toEqual([]);
  expect(patch(new Priced(), { price: '9.51' })).toMatchObject([{ to: '9.51' }]);
});

test('a trusted shallow diff has all that its columns must store', () => {
  class Preferences {
    @field(String) theme!: string;
    @field(String, { groups: ['admin'] }) plan!: string;
  }
  class User {
    @field(Preferences) preferences!: Preferences;
    @field(String) @Exclude({ toPlainOnly: true }) password!: string;
  }
  const before = { preferences: { theme: 'a', plan: 'gold', legacy: 1 }, password: 'old' };
  const row = clone(before);
  patch(row, { preferences: { theme: 'b' }, password: 'new' }, { as: User });
  expect(diff(before, row, { as: User, deep: false, trusted: true })).toEqual({
    preferences: { theme: 'b', plan: 'gold', legacy: 1 },
    password: 'new',
  });
  expect(diff(before, row, { as: User, deep: false })).toEqual({ preferences: { theme: 'b' } });
});

test("a row's columns are stored as it holds them, with no mask and no outside names inside", () => {
  @model({ naming: 'snake_case' })
  class Payout {
    @field(String) @Transform(() => '****', { toPlainOnly: true }) bankAccount!: string;
    @field(t.duration) holdFor!: number;
    @field(t.custom({ decode: Number, encode: (cents) => `${cents / 100}` })) fee!: number;
  }
  class Seller {
    @field('pay_out', Payout) payout!: Payout;
  }
  const before = { payout: { bankAccount: 'NO93', holdFor: 1000, fee: 250 } };
  const row = clone(before);
  patch(row, { pay_out: { hold_for: '1m' } }, { as: Seller });
  expect(diff(before, row, { as: Seller, deep: false, trusted: true })).toEqual({
    pay_out: { bankAccount: 'NO93', holdFor: 60_000, fee: 250 },
  });
});

test("a row's t.json column is stored as text that reads back", () => {
  class Inside {
    @field('all_tags', t.set(String)) tags!: Set<string>;
  }
  class Row {
    @field(t.json([Inside])) data!: Inside[];
  }
  const after = { data: [{ tags: new Set(['a']) }] };
  expect(diff({ data: [] }, after, { as: Row, deep: false, trusted: true })).toEqual({
    data: '[{"all_tags":["a"]}]',
  });
});

test.each([
  ['a date as text', Date, '2030-01-01T00:00:00.000Z'],
  ['an epoch with a fraction', t.epoch('s'), new Date(1_700_000_000_123)],
  ['a set as a list', t.set(Date), ['2030-01-01T00:00:00.000Z']],
  [
    'a custom value as text',
    t.custom({ decode: (text: string) => new Date(text), encode: (at) => new Date(at).toJSON() }),
    '2030-01-01T00:00:00.000Z',
  ],
])('sending back a list that holds %s keeps what was not shown', (_, type, expires) => {
  class Key {
    @field(type as typeof Date) expires!: Date;
    @field(t.int) addedLater = 1;
    @field(String, { writeOnly: true, optional: true }) secret?: string;
  }
  class Account {
    @field([Key]) keys: unknown[] = [{ expires, secret: 'S' }];
  }
  const account = new Account();
  expect(patch(account, encode(account))).toEqual([]);
  const [shown] = encode(account).keys as object[];
  expect(patch(account, { keys: [{ ...shown, addedLater: 2 }] })).toHaveLength(1);
});

describe('what a class-level @Exclude hides', () => {
  @Exclude()
  class User {
    @Expose() name = 'Jo';
    hash = 'SECRET';
  }
  class Dto {
    @field(String, { optional: true }) hash?: string;
  }

  test('is not mapped', () => {
    class Page {
      @field(t.record(t.unknown)) user!: object;
    }
    expect(mapTo(Page, { user: new User() })).toEqual({ user: { name: 'Jo' } });
    expect(mapTo(Dto, new User())).toEqual({});
    expect(mapTo(Dto, new User(), { trusted: true })).toEqual({ hash: 'SECRET' });
  });

  test('is not in the list of changes', () => {
    const changes = patch(new User(), decode(Dto, { hash: 'new' }));
    expect(JSON.stringify(changes)).toBe('[{"path":["hash"]}]');
  });

  test('is locked against input', () => {
    const user = new User();
    expect(patch(user, { hash: 'new' }, { as: Dto })).toEqual([]);
    for (const as of [undefined, Dto])
      expect(faultsOf(() => set(user, 'hash', 'new', { as }))).toEqual(['unknown_key hash']);
    expect(user.hash).toBe('SECRET');
  });
});

test("the list of changes as JSON leaves out a related object's hidden fields", () => {
  @model({ key: 'id' })
  class Owner {
    @field('owner_id', t.int) id = 1;
    @field(String, { writeOnly: true }) password = 'SECRET';
  }
  class Document {
    @field(Owner, { ref: true }) owner = new Owner();
  }
  const document = new Document();
  const { owner } = document;
  const changes = patch(document, { owner: 2 });
  expect(changes).toEqual([{ path: ['owner'], from: owner, to: { id: 2 } }]);
  expect(JSON.stringify(changes)).toBe('[{"path":["owner"],"from":{"id":1},"to":{"id":2}}]');
});

test('the list of changes as JSON goes by what the values are, and by their holders too', () => {
  class Member {
    @field(Settings) settings: object = { theme: 'dark', token: 'SECRET' };
  }
  class Admin extends Member {
    @field(String, { writeOnly: true }) key = 'SECRET';
  }
  class Team {
    @field([Member]) members = [new Admin()];
  }
  const from = [{ settings: { theme: 'dark' } }];
  for (const target of [new Team(), { members: [new Admin()] }]) {
    const logged = JSON.stringify(patch(target, { members: [] }));
    expect(JSON.parse(logged)).toEqual([{ path: ['members'], from, to: [] }]);
  }
});

test("what went into a DTO's setter is not stored bare", () => {
  class Dto {
    hash?: string;
    @field(String) set password(text: string) {
      this.hash = `#${text}`;
    }
  }
  const row = { hash: 'old' };
  patch(row, decode(Dto, { password: 'new' }));
  expect(row).toEqual({ hash: '#new' });
});

test("the list of changes as JSON keeps what a model's toJSON makes up", () => {
  class Money {
    @field(t.int) cents = 100;
    toJSON() {
      return { amount: this.cents / 100 };
    }
  }
  class Till {
    @field([Money]) sums = [new Money()];
  }
  const logged = JSON.stringify(patch(new Till(), { sums: [] }));
  expect(logged).toBe('[{"path":["sums"],"from":[{"amount":1}],"to":[]}]');
});

test('a member of a union that only a hidden field tells apart can be sent back', () => {
  class Hook {
    @field(String) to!: string;
    @field(String, { writeOnly: true }) secret!: string;
  }
  class Mail {
    @field(String) to!: string;
  }
  class Alert {
    @field(t.union(Hook, Mail)) channel = decode(Hook, { to: 'a', secret: 'b' });
  }
  expect(patch(new Alert(), encode(new Alert()))).toEqual([]);
});

test('an item that is sent back keeps a hidden field that has a default, unless that is sent', () => {
  class Hook {
    @field(String) url!: string;
    @field(String, { writeOnly: true }) secret = '';
  }
  class App {
    @field([Hook]) hooks = [decode(Hook, { url: 'a', secret: 'kept' })];
  }
  const body = encode(new App());
  for (const changes of [body, decode(App, body), decode(partial(App), body)])
    expect(patch(new App(), changes)).toEqual([]);
  expect(patch(new App(), { hooks: [{ url: 'a', secret: '' }] })).toHaveLength(1);
  const rotated = decode(App, body);
  rotated.hooks[0]!.secret = 'new';
  expect(patch(new App(), rotated)).toHaveLength(1);
});

test("a partial DTO's list keeps what is excluded, and takes a hidden default that was edited in place", () => {
  class Member {
    @field(String) name = 'Jo';
    @field(Boolean) @Exclude() banned = false;
    @field([String], { writeOnly: true }) tokens: string[] = [];
  }
  class Team {
    @field([Member]) members = [Object.assign(new Member(), { banned: true, tokens: ['old'] })];
  }
  const body = encode(new Team());
  expect(patch(new Team(), decode(partial(Team), body))).toEqual([]);
  const [team, dto] = [new Team(), decode(Team, body)];
  dto.members[0]!.tokens.push('new');
  patch(team, dto);
  expect(team.members[0]!.tokens).toEqual(['new']);
});

test("a replaced item's flattened part goes back to its default", () => {
  class Size {
    @field(t.int) width!: number;
  }
  class Box {
    @field(t.int) id!: number;
    @field(Size, { flatten: true }) size = decode(Size, { width: 1 });
  }
  class Shelf {
    @field([Box], { mergeBy: 'id' }) boxes = [decode(Box, { id: 1, width: 5 })];
  }
  const shelf = new Shelf();
  patch(shelf, { boxes: [{ id: 1 }] }, { arrays: 'replace' });
  expect(shelf.boxes).toEqual([{ id: 1, size: { width: 1 } }]);
});

test('set leaves an item that its value names all that input cannot set', () => {
  const shop = stored();
  const [line] = shop.lines;
  set(shop, 'lines[0]', { sku: 'a', qty: 2 });
  set(shop, 'lines[1]', { sku: 'c' });
  expect(shop.lines[0]).toBe(line);
  expect(shop.lines).toEqual([
    { sku: 'a', qty: 2, price: 10 },
    { sku: 'c', qty: 1, price: 0 },
  ]);
});

test('a mask that is limited to a group is not stored by a patch without it', () => {
  class Card {
    @field(String) name = 'a';
    @field(String)
    @Transform(({ value }) => `**${value.slice(-2)}`, { toPlainOnly: true, groups: ['support'] })
    number = '1234';
  }
  class Wallet {
    @field([Card]) cards = [new Card()];
  }
  expect(patch(new Card(), { number: '**34' })).toEqual([]);
  expect(patch(new Wallet(), { cards: [{ name: 'a', number: '**34' }] })).toEqual([]);
  const edit = () => patch(new Wallet(), { cards: [{ name: 'b', number: '**34' }] });
  expect(faultsOf(edit)).toEqual(['invalid_value cards']);
});

test("a ref's hidden key is not shown for an object that has nothing else", () => {
  @model({ key: 'code' })
  class Invite {
    @field(String, { writeOnly: true }) code!: string;
  }
  class Signup {
    @field(Invite, { ref: true }) invite!: Invite;
  }
  expect(encode(decode(Signup, { invite: 'SECRET' }))).toEqual({ invite: {} });
});

test('a patch from what mapTo made does not store its hidden defaults', () => {
  const { settings } = stored();
  expect(patch(settings, mapTo(Settings, settings))).toEqual([]);
});

test('a getter of no type shows a held row with its masks', () => {
  class Card {
    @field(String) @Transform(() => '****', { toPlainOnly: true }) number!: string;
  }
  class Wallet {
    @field([Card]) cards = [{ number: '1234' }];
    @field(t.unknown) get first() {
      return this.cards[0];
    }
  }
  expect(encode(new Wallet()).first).toEqual({ number: '****' });
});
