import { Exclude } from 'class-transformer';
import { Min } from 'class-validator';
import {
  clone,
  decode,
  diff,
  encode,
  field,
  mapTo,
  partial,
  patch,
  SchemaError,
  set,
  t,
  unset,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

class Size {
  @field(t.int) @Min(1) width!: number;
  @field(t.int) height!: number;
}
class Product {
  @field(t.int, { readOnly: true }) id!: number;
  @field('title', String, { tags: { db: 'name_text' } }) name!: string;
  @field(Date, { optional: true }) sold?: Date;
  @field(Size) size!: Size;
  @field(String, { writeOnly: true }) code!: string;
}
const row = () => ({
  id: 1,
  name: 'a',
  sold: new Date(0),
  size: { width: 1, height: 2 },
  code: 'x',
  cost: 5,
});

describe('as', () => {
  const as = Product;

  test("puts a plain row under a model's names, types and locks", () => {
    const target = row();
    patch(target, { id: 2, cost: 0, title: 'b', sold: '2031-03-04', size: { width: 3 } }, { as });
    expect(target).toStrictEqual({
      ...row(),
      name: 'b',
      sold: new Date('2031-03-04'),
      size: { width: 3, height: 2 },
    });
    expect(faultsOf(() => patch(target, { size: { width: 0 } }, { as }))).toEqual([
      'constraint size.width',
    ]);
    expect(
      faultsOf(() => patch({ ...row(), size: { width: 0 } }, {}, { as, validate: 'all' })),
    ).toEqual(['constraint size.width']);
  });

  test('works for set and unset', () => {
    const target = set(row(), 'size.height', '7', { as });
    expect([target.size.height, unset(target, 'sold', { as }), 'sold' in target]).toEqual([
      7,
      true,
      false,
    ]);
    expect(faultsOf(() => set(target, 'id', 2, { as }))).toEqual(['unknown_key id']);
    expect(faultsOf(() => unset(target, 'title', { as }))).toEqual(['required title']);
  });

  test('takes a class with fields', () => {
    expect(() => patch({}, {}, { as: class {} })).toThrow(SchemaError);
  });
});

describe('diff with deep: false', () => {
  test('gives each changed field whole, as a driver takes it', () => {
    const after = {
      ...row(),
      name: 'b',
      sold: new Date(5),
      size: { width: 9, height: 2 },
      code: 'y',
      cost: 6,
    };
    const whole = { name_text: 'b', sold: new Date(5), size: { width: 9, height: 2 } };
    const options = { as: Product, deep: false, tag: 'db' };
    expect(diff(row(), after, options)).toEqual(whole);
    expect(diff(row(), after, { ...options, trusted: true })).toEqual({ ...whole, code: 'y' });
    expect(diff(row(), { ...row(), sold: undefined }, options)).toEqual({ sold: null });
  });

  test('keeps the siblings of a path, and works on plain data', () => {
    class Stats {
      @field(t.int, { path: 'stats.likes' }) likes = 0;
      @field(t.int, { path: 'stats.views' }) views = 4;
    }
    expect(diff(new Stats(), decode(Stats, { stats: { likes: 1 } }), { deep: false })).toEqual({
      stats: { likes: 1, views: 4 },
    });
    expect(
      diff({ a: { x: 1, y: 1 }, b: { z: 1 } }, { a: { x: 2, y: 1 }, b: { z: 1 } }, { deep: false }),
    ).toEqual({ a: { x: 2, y: 1 } });
  });
});

describe('the list of changes', () => {
  class Shop {
    @field(Product, { optional: true }) best?: Product;
    @field(t.record(String), { writeOnly: true }) keys: Record<string, string> = { a: 'old' };
    @field(String) @Exclude({ toPlainOnly: true }) pin = 'old';
  }

  test('keeps hidden values from encode and JSON, but not from the program', () => {
    const changes = patch(new Shop(), { pin: 'new', keys: { a: 'new' } });
    expect(encode(changes)).toEqual([{ path: ['pin'] }, { path: ['keys', 'a'] }]);
    expect(JSON.stringify(changes)).not.toMatch(/old|new/);
    expect([changes[0]!.from, changes[0]!.to]).toEqual(['old', 'new']);
  });

  test('hides a plain row with a hidden part, and what only the DTO hides', () => {
    expect(encode(patch({ best: row() }, { best: null }, { as: Shop }))).toEqual([
      { path: ['best'] },
    ]);
    expect(encode(patch(row(), decode(partial(Product), { code: 'y', title: 'b' })))).toEqual([
      { path: ['name'], from: 'a', to: 'b' },
      { path: ['code'] },
    ]);
  });

  test('shows them when trusted, and has the path of a deep change', () => {
    expect(patch(row(), { code: 'y' }, { as: Product, trusted: true })).toEqual([
      { path: ['code'], from: 'x', to: 'y' },
    ]);
    const keys = Array(40).fill('a');
    expect(patch(set({}, keys, 1), set({}, keys, 2))).toEqual([{ path: keys, from: 1, to: 2 }]);
  });
});

describe('mapTo', () => {
  class Team {
    @field(String) name = 'red';
    @field(String, { writeOnly: true }) secret = 's';
  }
  class User {
    @field(t.int, { readOnly: true }) id = 7;
    @field(String, { writeOnly: true }) password = 'p';
    @field(Team, { nullable: true }) team: Team | null = new Team();
    @field([Team]) former = [{ name: 'blue', secret: 's' }];
    balance = '9.5';
    active = 1;
    bio = null;
  }

  test('goes by property, converts, and applies defaults, getters and from', () => {
    class TeamName {
      @field(String) name!: string;
    }
    class Card {
      @field('user_id', t.int, { readOnly: true }) id!: number;
      @field(Number) @Min(100) balance!: number;
      @field(Boolean) active!: boolean;
      @field(String, { optional: true }) bio?: string;
      @field(String) theme = 'dark';
      @field(String, { from: 'team.name', nullable: true }) teamName!: string | null;
      @field(t.int, { from: (user: User) => user.former.length }) moves!: number;
      @field(t.set(TeamName)) former!: Set<TeamName>;
      @field(String) get link() {
        return `/users/${this.id}`;
      }
    }
    const [card, lone] = mapTo([Card], [new User(), Object.assign(new User(), { team: null })]);
    expect(encode(card)).toEqual({
      user_id: 7,
      balance: 9.5,
      active: true,
      theme: 'dark',
      teamName: 'red',
      moves: 1,
      former: [{ name: 'blue' }],
      link: '/users/7',
    });
    expect([[...card!.former][0] instanceof TeamName, lone!.teamName]).toEqual([true, null]);
    expect(faultsOf(() => mapTo(Card, new User(), { validate: true }))).toEqual([
      'constraint balance',
    ]);
    expect(faultsOf(() => mapTo([Card], [{ ...new User(), id: undefined, balance: 'x' }]))).toEqual(
      ['required 0.id', 'invalid_type 0.balance'],
    );
  });

  test("reads none of the source's hidden fields, by any route, unless trusted", () => {
    class Greedy {
      @field(String, { optional: true }) password?: string;
      @field(String, { optional: true, from: 'team.secret' }) own?: string;
      @field(String, { optional: true, from: 'former[0].secret' }) ofRow?: string;
      @field(t.record(String)) team!: Record<string, string>;
      @field(t.unknown) former: unknown;
    }
    expect(encode(mapTo(Greedy, new User()))).toEqual({
      team: { name: 'red' },
      former: [{ name: 'blue' }],
    });
    expect(mapTo(Greedy, new User(), { trusted: true })).toMatchObject({
      password: 'p',
      own: 's',
      ofRow: 's',
    });
  });

  test('names a cycle, and a source that is none', () => {
    class Link {
      @field(() => Link, { optional: true }) next?: Link;
    }
    const loop: any = {};
    loop.next = loop;
    expect(faultsOf(() => mapTo(Link, loop))).toEqual(['cycle next']);
    expect(faultsOf(() => mapTo(Link, null as any))).toEqual(['invalid_type']);
    expect(faultsOf(() => mapTo(Size, { width: NaN, height: 1 }))).toEqual(['invalid_value width']);
    expect(() => mapTo(Link, Promise.resolve({}))).toThrow('await');
  });
});

describe('an object of one model that is declared as another', () => {
  class User {
    @field(t.int) id = 1;
    @field(String) name = 'a';
    @field(String, { writeOnly: true }) password = 'old';
    @field(String, { readOnly: true }) role = 'member';
  }
  class Shown {
    @field(String, { readOnly: true }) name!: string;
    @field(String) role!: string;
  }
  class Edit {
    @field(Shown) editor: Shown = new User();
  }

  test('keeps the locks of both, and under as only the declared fields can be set', () => {
    const row = { editor: new User() };
    expect(patch(row, { editor: { name: 'x', role: 'x', password: 'x' } }, { as: Edit })).toEqual(
      [],
    );
    expect(patch(new Edit(), { editor: { name: 'x', role: 'x' } })).toEqual([]);
    for (const key of ['name', 'role', 'password']) {
      expect(faultsOf(() => set(row, ['editor', key], 'x', { as: Edit }))).toEqual([
        `unknown_key editor.${key}`,
      ]);
    }
  });

  test('keeps its own secrets out of the list of changes', () => {
    class Update {
      @field(String) password!: string;
    }
    expect(JSON.stringify(patch(new User(), { password: 'new' }, { as: Update }))).toBe(
      '[{"path":["password"]}]',
    );
  });
});

test('the list of changes shows no column that the model lacks', () => {
  class Crate {
    @field(Size, { nullable: true }) size!: Size | null;
    @field([Size], { mergeBy: 'width' }) sizes!: Size[];
  }
  const size = { width: 1, height: 2 };
  const changesOf = (held: object) =>
    encode(
      patch(
        { size: held, sizes: [held] },
        { size: null, sizes: [] },
        { as: Crate, arrays: 'sync' },
      ),
    );
  expect(changesOf({ ...size, cost: 5 })).toEqual([{ path: ['size'] }, { path: ['sizes'] }]);
  expect(changesOf(size)).toEqual([
    { path: ['size'], from: size, to: null },
    { path: ['sizes'], from: [size], to: [] },
  ]);
});

test('a map that a row holds as an object is merged', () => {
  class Stock {
    @field(t.map(t.int, t.int)) counts!: Map<number, number>;
  }
  const row = { counts: { 1: 5, 2: 6 } };
  patch(row, { counts: { 2: null, 3: 7 } }, { as: Stock });
  expect(row).toEqual({ counts: { 1: 5, 3: 7 } });
});

test('a column in which a setter changed what is no field is stored', () => {
  class Login {
    hash = '';
    @field(String, { writeOnly: true }) set password(text: string) {
      this.hash = `#${text}`;
    }
  }
  class Mailer {
    @field(Login) login!: Login;
  }
  const before = { login: { hash: '#old' } };
  const row = clone(before);
  patch(row, { login: { password: 'new' } }, { as: Mailer });
  expect(diff(before, row, { as: Mailer, deep: false, trusted: true })).toEqual({
    login: { hash: '#new' },
  });
  expect(diff(before.login, clone(row.login), { as: Login, deep: false, trusted: true })).toEqual({
    hash: '#new',
  });
});

test("a row's sets and maps come as JSON has them", () => {
  class Rules {
    @field(t.set(String)) tags!: Set<string>;
    @field(t.map(String, t.int), { optional: true }) limits?: Map<string, number>;
  }
  class Site {
    @field(Rules) rules!: Rules;
  }
  const before = { rules: { tags: ['a'] } };
  const row = clone(before);
  const rules = { tags: ['a', 'b'], limits: { x: 1 } };
  patch(row, { rules }, { as: Site });
  expect(diff(before, row, { as: Site, deep: false, trusted: true })).toEqual({ rules });
});

test('a row that would seem to lack what it holds is refused', () => {
  class Account {
    @field('user_flags', t.record(Boolean)) userFlags!: object;
    @field(String, { nullable: true, tags: { db: 'nick_name' } }) nick!: string | null;
  }
  const flags = { user_flags: { b: true } };
  expect(() => patch({ userFlags: '{"a":true}' }, flags, { as: Account })).toThrow('Parse it');
  expect(() => patch({ user_flags: { a: true } }, flags, { as: Account })).toThrow('by property');
  const dto = decode(partial(Account), { nick: 'b' });
  expect(() => patch({ nick_name: 'a' }, dto)).toThrow('has "nick_name"');

  class Customer {
    @field(Account, { flatten: true }) account!: Account;
  }
  expect(() => patch({ nick: 'a' }, { nick: 'b' }, { as: Customer })).toThrow('under "account"');
});

test('a row that clone could not copy is refused', () => {
  class Packet {
    name = 'a';
  }
  const row = new Packet();
  expect(() => diff(row, clone(row), { deep: false })).toThrow('the same Packet twice');
});
