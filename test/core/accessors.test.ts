import { Min } from 'class-validator';
import {
  clone,
  decode,
  field,
  merge,
  mergeInto,
  partial,
  patch,
  SchemaError,
  set,
  t,
  unset,
} from 'fieldtag';
import { autotype, compact, mapLeaves, stringify } from 'fieldtag/data';
import { describe, expect, test } from 'vitest';

class Open {
  hash = '';
  @field(String) get password() {
    return this.hash;
  }
  set password(text) {
    this.hash = `#${text}`;
  }
}
class Closed {
  #hash = '';
  @field(String) get password() {
    return this.#hash;
  }
  set password(text) {
    this.#hash = `#${text}`;
  }
}
class Holder {
  @field([Open]) logins: Open[] = [];
}

describe('a setter that changes its input', () => {
  const copies = Object.entries({
    clone,
    compact,
    autotype,
    stringify,
    mapLeaves: (login: object) => mapLeaves(login, (leaf) => leaf),
    decode: (login: object) => decode(login.constructor as typeof Open, login),
    merge: (login: object) => merge(new (login.constructor as typeof Open)(), login),
    patch: (login: object) => {
      const target = new (login.constructor as typeof Open)();
      return (patch(target, login), target);
    },
  }) as [string, (login: object) => any][];

  test.each(copies)('does not change it again in %s', (_, copy) => {
    expect(copy(decode(Open, { password: 'a' })).password).toBe('#a');
    expect(copy(decode(Closed, { password: 'a' })).password).toBe('#a');
    expect(copy(Object.assign(new Open(), { password: 'a' })).password).toBe('#a');
  });

  test.each(copies)(
    '%s says why it cannot copy a #private value that the program set',
    (_, copy) => {
      expect(() => copy(Object.assign(new Closed(), { password: 'a' }))).toThrow(
        /Closed.password .* its setter changes/,
      );
    },
  );

  test('runs once in a new item, from a DTO of any kind', () => {
    for (const type of [Holder, partial(Holder)]) {
      const holder = new Holder();
      patch(holder, decode(type, { logins: [{ password: 'a' }] }));
      expect(holder.logins[0]!.password).toBe('#a');
    }
  });

  test('with no getter still gets the value of a DTO', () => {
    class Account {
      hash = '';
      @field(String, { writeOnly: true }) set password(text: string) {
        this.hash = `#${text}`;
      }
    }
    const account = new Account();
    patch(account, decode(Account, { password: 'a' }));
    expect(account.hash).toBe('#a');
  });
});

describe('a change inside the value of an accessor', () => {
  class Stored {
    json = '{"a":{"b":1}}';
    @field(t.record(t.record(Number))) get options(): Record<string, Record<string, number>> {
      return JSON.parse(this.json);
    }
    set options(value) {
      this.json = JSON.stringify(value);
    }
    @field(Boolean) get locked() {
      return false;
    }
    set locked(value) {
      if (value) throw new Error('cannot lock');
    }
  }

  test.each<[string, (target: Stored) => unknown, string]>([
    ['patch', (target) => patch(target, { options: { a: { b: 2 } } }), '{"a":{"b":2}}'],
    [
      'an async patch',
      (target) => patch(target, { options: { a: { b: 2 } } }, { async: true }),
      '{"a":{"b":2}}',
    ],
    ['set', (target) => set(target, 'options.a.b', 2), '{"a":{"b":2}}'],
    ['unset', (target) => unset(target, 'options.a.b'), '{"a":{}}'],
    ['mergeInto', (target) => mergeInto(target, { options: { a: { b: 2 } } }), '{"a":{"b":2}}'],
  ])('reaches its setter in %s', async (_, change, json) => {
    const target = new Stored();
    await change(target);
    expect(target.json).toBe(json);
  });

  test('is taken back if a later setter throws', () => {
    const target = new Stored();
    expect(() => patch(target, { options: { a: { b: 2 } }, locked: true })).toThrow('cannot lock');
    expect(target).toStrictEqual(new Stored());
  });

  test('survives a setter that empties its own list first', () => {
    class Tagged {
      readonly #tags = ['a'];
      @field([String]) get tags() {
        return this.#tags;
      }
      set tags(tags) {
        this.#tags.length = 0;
        this.#tags.push(...tags);
      }
    }
    expect(set(new Tagged(), 'tags[1]', 'b').tags).toEqual(['a', 'b']);
  });
});

test('merge visits an accessor or the property behind it, not both', () => {
  class Item {
    @field(t.int) id!: number;
    @field(t.int, { optional: true }) size?: number;
  }
  class List {
    held: Item[] = [];
    @field([Item], { mergeBy: 'id' }) get items() {
      return this.held;
    }
    set items(items) {
      this.held = items;
    }
  }
  const [left, right] = [[{ id: 1, size: 5 }], [{ id: 1 }, { id: 2 }]].map((items) =>
    decode(List, { items }),
  );
  expect(merge(left!, right!).items).toEqual([{ id: 1, size: 5 }, { id: 2 }]);
});

test('a class that needs its constructor can be patched, and clone names create', () => {
  class User {
    #name: string;
    constructor(name: string) {
      this.#name = name.trim();
    }
    @field(String) get name() {
      return this.#name;
    }
    set name(name) {
      this.#name = name;
    }
    @field(t.int) @Min(0) age = 0;
  }
  const user = new User('a');
  expect(patch(user, { age: 3, name: 'b' })).toHaveLength(2);
  expect(() => patch(user, { age: -1 })).toThrow('age must not be less than 0');
  expect(() => clone(user)).toThrow(SchemaError);
  expect(() => clone(user)).toThrow('create');
});

test('set and unset throw on a frozen target', () => {
  expect(() => set(Object.freeze({ a: 1 }), 'a', 2)).toThrow(TypeError);
  expect(() => unset(Object.freeze({ a: 1 }), 'a')).toThrow(TypeError);
});

test('the list of changes has what a setter stored', () => {
  class User {
    held = 'a';
    @field(String) get name() {
      return this.held;
    }
    set name(name) {
      this.held = name.trim();
    }
  }
  expect(patch(new User(), { name: ' a ' })).toEqual([]);
  expect(patch(new User(), { name: ' b ' })).toEqual([{ path: ['name'], from: 'a', to: 'b' }]);
});

test('a plain write before a setter is taken back too', () => {
  class Mixed {
    @field(String, { optional: true }) note?: string;
    @field(Boolean) get locked() {
      return false;
    }
    set locked(value) {
      if (value) throw new Error('cannot lock');
    }
  }
  const target = new Mixed();
  expect(() => patch(target, { note: 'x', locked: true })).toThrow('cannot lock');
  expect(target.note).toBeUndefined();
});

test.each([
  { country: 'SE', region: 'South' },
  { region: 'South', country: 'SE' },
])("a change holds though a sibling's setter resets it: %j", (body) => {
  class Place {
    code = 'NO';
    @field(String, { nullable: true }) region: string | null = 'North';
    @field(String) get country() {
      return this.code;
    }
    set country(code) {
      this.code = code;
      this.region = null;
    }
  }
  const [place, row] = [new Place(), { country: 'NO', region: 'North' }];
  patch(place, body);
  patch(row, body, { as: Place });
  expect([place, row]).toMatchObject([body, body]);
});

test("a DTO's setter does not overwrite what was sent for a sibling", () => {
  class User {
    address = '';
    @field(Boolean) verified = false;
    @field(String) get email() {
      return this.address;
    }
    set email(text) {
      this.verified &&= text === this.address;
      this.address = text;
    }
  }
  const user = Object.assign(new User(), { address: 'a', verified: true });
  expect(patch(user, decode(User, { verified: true, email: 'a' }))).toEqual([]);
  patch(user, decode(User, { verified: true, email: 'b' }));
  expect(user).toEqual({ address: 'b', verified: false });
});

test.each([
  { theme: 'dark', settings: { language: 'no' } },
  { settings: { language: 'no' }, theme: 'dark' },
])("an edit holds though a sibling's setter replaces its object: %j", (body) => {
  class Profile {
    @field(t.record(String)) settings = { theme: 'light', language: 'en' };
    @field(String) get theme() {
      return this.settings.theme;
    }
    set theme(theme) {
      this.settings = { ...this.settings, theme };
    }
  }
  const [profile, row] = [new Profile(), { ...new Profile() }];
  patch(profile, body);
  patch(row, body, { as: Profile });
  const settings = { theme: 'dark', language: 'no' };
  expect([profile, row]).toEqual([{ settings }, { settings }]);
});

test("a DTO's setter resets no sibling while its own field is unchanged", () => {
  class Task {
    state = 'open';
    @field(t.int) progress = 0;
    @field(String) get status() {
      return this.state;
    }
    set status(state) {
      if (state !== this.state) this.progress = 0;
      this.state = state;
    }
  }
  const task = Object.assign(new Task(), { state: 'begun', progress: 40 });
  expect(patch(task, decode(Task, { progress: 40, status: 'begun' }))).toEqual([]);
  patch(task, decode(Task, { progress: 60, status: 'begun' }));
  expect(task.progress).toBe(60);
});

test('a setter that adjusts a sibling has the last word, which is listed', () => {
  class Slider {
    top = 1000;
    @field(t.int) value = 1;
    @field(t.int) get max() {
      return this.top;
    }
    set max(top) {
      this.top = top;
      this.value = Math.min(this.value, top);
    }
  }
  for (const changes of [{ value: 100, max: 50 }, decode(Slider, { value: 100, max: 50 })]) {
    const slider = new Slider();
    expect(patch(slider, changes)[0]).toEqual({ path: ['value'], from: 1, to: 50 });
    expect(slider.value).toBe(50);
  }
  expect(patch(new Slider(), { value: 100, max: 1 })).toEqual([
    { path: ['max'], from: 1000, to: 1 },
  ]);
});

test('an edit goes to a copy of the object that a setter has put in its place', () => {
  const DARK = { size: 1, shade: 9 };
  class Look {
    @field(t.record(t.int)) options = { size: 1, shade: 0 };
    @field(String, { optional: true }) set preset(_: string) {
      this.options = DARK;
    }
  }
  const look = new Look();
  patch(look, { preset: 'dark', options: { size: 2 } });
  expect([look.options, DARK]).toEqual([
    { size: 2, shade: 9 },
    { size: 1, shade: 9 },
  ]);
});
