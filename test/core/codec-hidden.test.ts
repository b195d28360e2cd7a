import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { bindForm, decode, diff, encode, field, partial, patch, t, toForm } from 'fieldtag';
import { describe, expect, test } from 'vitest';

class Team {
  @field(String) title = 'ops';
  @field(String, { writeOnly: true }) token = 'secret';
}
class User {
  @field('user_name', String) name = 'jo';
  @field(String, { writeOnly: true }) password = 'secret';
  @field(String) @Exclude() salt = 'secret';
  @field(Team, { optional: true }) team?: Team;
}
const row = (name = 'jo') => ({
  name,
  password: 'secret',
  salt: 'secret',
  team: { title: 'ops', token: 'secret' },
});
const written = { user_name: 'jo', team: { title: 'ops' } };

describe('plain rows under an output @Transform', () => {
  function through(transform: (rows: any[], obj: any) => unknown) {
    class Page {
      @field([User])
      @Transform(({ value, obj }) => transform(value, obj), { toPlainOnly: true })
      users: any[] = [row(), row('al')];
      @field(Team, { writeOnly: true }) owner: any = row().team;
    }
    return encode(new Page()).users;
  }

  test('are written as their model, wherever the result puts them', () => {
    expect(through((rows) => rows.filter(({ name }) => name === 'jo'))).toEqual([written]);
    expect(through((rows) => rows[0])).toEqual(written);
    expect(through((rows) => ({ first: new Set([rows[0]]) }))).toEqual({ first: [written] });
    expect(through((rows) => new Map([['a', rows[0].team]]))).toEqual({ a: { title: 'ops' } });
    expect(through((_, obj) => obj.owner)).toEqual({ title: 'ops' });
  });

  test('a copy loses the hidden keys, and keeps what the function added', () => {
    const copy = { name: 'jo', team: { title: 'ops' } };
    expect(through((rows) => [{ ...rows[0], rank: 1 }])).toEqual([{ ...copy, rank: 1 }]);
    expect(through((rows) => ({ items: structuredClone([rows[0]]) }))).toEqual({ items: [copy] });
    expect(through((rows) => rows.map(({ name }) => name))).toEqual(['jo', 'al']);
  });

  test("a record's key may be the name of a hidden field", () => {
    class Directory {
      @field(t.record(User)) @Transform(({ value }) => ({ ...value })) users: any = {
        password: row(),
      };
    }
    expect(encode(new Directory())).toEqual({ users: { password: written } });
  });
});

test('@Type governs the rows of a method, a getter and any collection', () => {
  class Report {
    @Expose() @Type(() => User) list() {
      return [row()];
    }
    @Expose() @Type(() => User) get one() {
      return row();
    }
    @Type(() => User) grid: unknown = [[row()]];
    @Type(() => User) byName: unknown = new Map([['jo', row()]]);
    @Type(() => User) @Transform(({ value }) => value.slice()) sliced = [row()];
  }
  expect(encode(new Report())).toEqual({
    list: [written],
    one: written,
    grid: [[written]],
    byName: { jo: written },
    sliced: [written],
  });
});

describe('an instance where a dictionary is declared', () => {
  class Holder {
    @field(t.record(t.unknown)) record: any = new Team();
    @field(t.map(String, String)) map: any = new Team();
    @field(t.record(String), { rest: true }) rest: any = new Team();
  }
  const shown = { record: { title: 'ops' }, map: { title: 'ops' }, title: 'ops' };

  test('is written by its own rules', () => {
    expect(encode(new Holder())).toEqual(shown);
    expect(toForm(new Holder()).toString()).not.toContain('secret');
  });

  test('stays so in a copy, and as input', () => {
    expect(encode(decode(Holder, new Holder()))).toEqual(shown);
    expect(decode(t.record(String), new Team())).toEqual({ title: 'ops' });
    expect(decode(t.record(String), new Team(), { trusted: true })).toHaveProperty('token');
  });
});

describe('an instance of an unrelated model', () => {
  class Open {
    @field(String) title = '';
    @field(String, { optional: true }) token?: string;
  }

  test('hides what its own class hides', () => {
    class Holder {
      @field(Open) one: any = new Team();
      @field([Open]) many: any[] = [new Team()];
      @field(Open, { flatten: true }) flat: any = new Team();
    }
    const title = { title: 'ops' };
    expect(encode(new Holder())).toEqual({ one: title, many: [title], ...title });
    expect(encode(new Team(), { as: Open })).toEqual(title);
    expect(encode(new Team(), { as: Open, trusted: true })).toHaveProperty('token');
    const before = Object.assign(new Holder(), { one: new Open() });
    expect(JSON.stringify(diff(before, new Holder()))).not.toContain('secret');
  });

  test('shows no undeclared property through a class that writes them all', () => {
    @Expose()
    class Everything {}
    @Exclude()
    class Closed {
      @Expose() title = 'ops';
      token = 'secret';
    }
    const team = Object.assign(new Team(), { note: 'secret' });
    expect(encode(team, { as: Everything })).toEqual({ title: 'ops' });
    expect(encode(new Closed(), { as: Open })).toEqual({ title: 'ops' });
  });
});

describe('a union of collections', () => {
  class Public {
    @field(String) url!: string;
    @field(String, { optional: true }) key?: string;
  }
  class Private {
    @field(String, { writeOnly: true }) key!: string;
    @field(t.int) size!: number;
  }
  const item = { key: 'secret', size: 1 };

  test.each<[string, any, unknown, unknown]>([
    ['lists', (model: any) => [model], [item], [{ size: 1 }]],
    ['sets', t.set, [item], [{ size: 1 }]],
    ['records', t.record, { a: item }, { a: { size: 1 } }],
    ['maps', (model: any) => t.map(String, model), { a: item }, { a: { size: 1 } }],
    ['tuples', (model: any) => t.tuple(model), [item], [{ size: 1 }]],
    ['lists of lists', (model: any) => [[model]], [[item]], [[{ size: 1 }]]],
  ])('%s are told apart by their items', (_, wrap, input, output) => {
    const type = t.union(wrap(Public), wrap(Private));
    const value = decode(type, input);
    expect(encode(value, { as: type })).toEqual(output);
    expect(decode(type, value)).toStrictEqual(value);
  });

  test('their items stay whole in a partial class', () => {
    class Holder {
      @field(t.union([Public], [Private])) items: unknown;
    }
    expect(decode(partial(Holder), { items: [item] })).toEqual({ items: [item] });
  });

  test('rows are told apart by their fields', () => {
    expect(encode([item], { as: t.union([Public], [Private]) })).toEqual([{ size: 1 }]);
  });

  test('an instance is not read as an earlier member that takes anything', () => {
    class Any {
      @field(String, { optional: true }) key?: string;
    }
    const held = [decode(Private, item)];
    expect(decode(t.union([Any], [Private]), held)).toStrictEqual(held);
  });
});

test('rest takes no name of a locked field, in any letter case', () => {
  class Account {
    @field(String, { readOnly: true }) role!: string;
    @field(String) name = '';
    @field(t.record(String), { rest: true }) extra = {};
  }
  expect(bindForm(Account, 'Role=admin&other=1').extra).toEqual({ other: '1' });
  expect(decode(Account, { ROLE: 'admin', Name: 'a' }).extra).toEqual({ Name: 'a' });
});

test('a bound form resets no field that it could not show or set', () => {
  class Account {
    @field([String], { writeOnly: true }) codes: string[] = [];
    @field(Boolean) @Exclude({ toPlainOnly: true }) flagged = false;
    @field(String, { readOnly: true }) @Exclude() role = 'member';
  }
  const stored = { codes: ['a'], flagged: true, role: 'admin' };
  const account = Object.assign(new Account(), stored);
  patch(account, bindForm(Account, toForm(account)));
  patch(account, bindForm(Account, 'codes=a', { trusted: true }), { trusted: true });
  expect(account).toEqual(stored);
  patch(account, bindForm(Account, 'flagged=false'));
  expect(account.flagged).toBe(false);
});
