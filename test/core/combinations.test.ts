import { Exclude } from 'class-transformer';
import * as v from 'class-validator';
import {
  bindForm,
  clone,
  decode,
  diff,
  encode,
  field,
  merge,
  omit,
  partial,
  patch,
  t,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

// Each feature has its own tests. These are for the places where two of them meet.

class Disc {
  @field(Number) radius!: number;
}
class Box {
  @field(Number) width!: number;
}

describe('hidden fields', () => {
  test('rest takes no name that a field has in any format, group or source class', () => {
    class Rights {
      @field(String) role = 'member';
    }
    class Account {
      @field(Rights, { flatten: true, groups: ['admin'] }) rights = new Rights();
      @field(Boolean, { tags: { db: 'is_paid' } }) paid = false;
      @field(t.record(t.unknown), { rest: true }) extra = {};
    }
    const input = { role: 'root', paid: true, is_paid: true, other: 1 };
    expect(decode(omit(Account, ['paid']), input).extra).toEqual({ other: 1 });
  });

  test('a DTO does not reset what its input could not set', () => {
    class User {
      @field(String) name = 'a';
      @field(String) @Exclude({ toClassOnly: true }) role = 'member';
      @field(String, { tags: { form: '-' } }) plan = 'free';
    }
    const stored = Object.assign(new User(), { role: 'root', plan: 'paid' });
    expect(patch(stored, bindForm(User, 'name=b'))).toEqual([
      { path: ['name'], from: 'a', to: 'b' },
    ]);
    expect(patch(stored, Object.assign(decode(partial(User), {}), { role: 'guest' }))).toHaveLength(
      1,
    );
  });

  test('diff hides what a subclass hides', () => {
    class Key {
      @field(String) token = 'a';
    }
    class SecretKey extends Key {
      @field(String, { writeOnly: true }) override token = 'b';
    }
    class Ring {
      @field(Key) key = new Key();
    }
    expect(diff(new Ring(), Object.assign(new Ring(), { key: new SecretKey() }))).toEqual({});
  });
});

describe('mergeBy', () => {
  class Line {
    @field(t.int, { readOnly: true, path: 'meta.id' }) id!: number;
    @field(String, { path: 'meta.name' }) name!: string;
  }
  class Order {
    @field([Line], { mergeBy: 'id' }) lines: Line[] = [];
  }
  const stored = () =>
    decode(Order, { lines: [{ meta: { id: 1, name: 'a' } }] }, { trusted: true });
  const adding = (name: string) => ({ lines: [{ meta: { name } }] });

  test('a readOnly key at a path names its item, also through a partial DTO', () => {
    const changes = { lines: [{ meta: { id: 1, name: 'b' } }] };
    for (const given of [changes, decode(partial(Order), changes)]) {
      expect(patch(stored(), given, { unknown: 'error' })).toEqual([
        { path: ['lines', 0, 'name'], from: 'a', to: 'b' },
      ]);
    }
  });

  test('input cannot give a new item its readOnly key through a partial DTO', () => {
    const order = stored();
    patch(order, decode(partial(Order), { lines: [{ meta: { id: 9, name: 'b' } }] }));
    expect(order.lines[1]).toEqual({ name: 'b' });
  });

  test('async patches of one target run in turn, and notice a change from elsewhere', async () => {
    const order = stored();
    await Promise.all(['b', 'c'].map((name) => patch(order, adding(name), { async: true })));
    expect(order.lines.map(({ name }) => name)).toEqual(['a', 'b', 'c']);

    const other = stored();
    const waiting = patch(other, adding('late'), { async: true });
    patch(other, adding('first'));
    await expect(waiting).rejects.toMatchObject({
      issues: [{ code: 'conflict', path: ['lines', 1] }],
    });
    expect(other.lines.map(({ name }) => name)).toEqual(['a', 'first']);
  });
});

describe('nulls in a patch', () => {
  class Note {
    @field(String) text!: string;
    @field(t.int) size = 1;
  }
  class Page {
    @field([t.record(t.unknown)]) rows: Record<string, unknown>[] = [];
    @field(Note, { optional: true }) note?: Note;
    @field(Disc, { flatten: true, optional: true }) disc?: Disc;
    @field(t.unknown, { optional: true }) meta?: unknown;
  }

  test('stay inside a list, and are dropped from a new object', () => {
    const page = new Page();
    patch(page, { rows: [{ a: null }], meta: { a: null, b: [null] }, radius: null });
    expect(page).toEqual({ rows: [{ a: null }], meta: { b: [null] } });
  });

  test('are ignored on request in a model that is being built', () => {
    const page = new Page();
    patch(page, { note: { text: 'a', size: null } }, { nulls: 'ignore' });
    expect(page.note).toEqual({ text: 'a', size: 1 });
  });
});

describe('unions', () => {
  class Drawing {
    @field(t.union(Disc, Box)) main!: Disc | Box;
    @field(t.record(t.tagged('kind', { disc: Disc, box: Box }))) named: Record<string, Disc | Box> =
      {};
  }

  test('a partial and a plain row pick the member that has their fields', () => {
    const data = { main: { width: 9 } };
    expect(decode(partial(Drawing), data).main).toBeInstanceOf(Box);
    expect(encode(data, { as: Drawing })).toEqual(data);
  });

  test('merge replaces one variant by another inside a collection', () => {
    const [left, right] = [
      { kind: 'disc', radius: 1 },
      { kind: 'box', width: 9 },
    ].map((a) => decode(Drawing, { main: { radius: 1 }, named: { a } }));
    expect(merge(left!, right!).named.a).toStrictEqual(right!.named.a);
  });

  test('a recursive one asks an async constraint once for each level', async () => {
    let asked = 0;
    const node = t.union(
      () => Left,
      () => Right,
    ) as any;
    class Left {
      @field(node, { optional: true }) next?: unknown;
      @field(Number) left!: number;
    }
    class Right {
      @field(node, { optional: true }) next?: unknown;
      @field(Number)
      @v.ValidateBy({ name: 'slow', validator: { validate: async (n) => (asked++, n > 0) } })
      right!: number;
    }
    let input: object = { right: 0 };
    for (let i = 0; i < 20; i++) input = { next: input, right: 1 };
    await expect(decode(node, input, { async: true })).rejects.toMatchObject({
      issues: [{ path: [...Array(20).fill('next'), 'right'] }],
    });
    expect(asked).toBe(21);
  });
});

describe('accessors', () => {
  class Login {
    hash = '';
    @field(String) get password() {
      return this.hash;
    }
    set password(text) {
      this.hash = `#${text}`;
    }
    @field(Boolean) get locked() {
      return false;
    }
    set locked(value) {
      if (value) throw new Error('cannot lock');
    }
  }

  test('a setter that changes its input does not run again in a clone or a rollback', () => {
    const login = decode(Login, { password: 'a' });
    expect(clone(login).password).toBe('#a');
    expect(() => patch(login, { password: 'b', locked: true })).toThrow('cannot lock');
    expect(login.password).toBe('#a');
  });

  test("a patch's constraints see #private state", () => {
    class Quota {
      #max = 0;
      @field(Number) get max() {
        return this.#max;
      }
      set max(value) {
        this.#max = value;
      }
      isLimited() {
        return this.#max > 0;
      }
      @field(Number) @v.ValidateIf((quota) => quota.isLimited()) @v.Max(5) used = 0;
    }
    expect(faultsOf(() => patch(decode(Quota, { max: 1 }), { used: 99 }))).toEqual([
      'constraint used',
    ]);
  });
});

test("validate: 'all' reaches a model inside a class that is none", () => {
  class Contact {
    @v.IsEmail() email = 'a@example.com';
  }
  class Entity {
    contact = new Contact();
  }
  expect(
    faultsOf(() => patch(new Entity(), { contact: { email: 'x' } }, { validate: 'all' })),
  ).toEqual(['constraint contact.email']);
});

test('a blank does not hide a filled alias', () => {
  class Search {
    @field(t.int, { aliases: ['n'] }) size!: number;
  }
  expect(bindForm(Search, 'size=&n=4').size).toBe(4);
});
