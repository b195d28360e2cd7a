import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { ValidateNested } from 'class-validator';
import { decode, encode, field, mapTo, patch, set, t } from 'fieldtag';
import { compact, flatten } from 'fieldtag/data';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

// Plain data has no class, so the rules that its holder declares must reach it by every route.

class Key {
  @field(String) label!: string;
  @field(String, { writeOnly: true }) token!: string;
  @field(String, { readOnly: true }) plan = 'free';
}
const row = () => ({ label: 'l', token: 'SECRET', plan: 'free' });

test('an instance that is read as a record gives only what it shows', () => {
  class User {
    hash = 'SECRET';
    @field([Key]) keys = [row()];
  }
  class Audit {
    @field(t.record(t.unknown)) data: object = {};
  }
  const patched = new Audit();
  patch(patched, { data: new User() });
  for (const audit of [
    patched,
    decode(Audit, { data: new User() }),
    set(new Audit(), 'data', new User()),
  ])
    expect(audit.data).toEqual({ keys: [{ label: 'l', plan: 'free' }] });
});

test('a @Type that may be one object or a list keeps them', () => {
  class User {
    @field([Key]) keys = [row()];
    @field(t.set(Key)) spare = new Set([Object.assign(new Key(), row())]);
  }
  class KeyDto {
    @Expose() label: any;
    @Expose() token: any;
  }
  class Dto {
    @Expose() @Type(() => KeyDto) keys: any;
    @Expose() @Type(() => KeyDto) spare: any;
  }
  const shown = { keys: [{ label: 'l' }], spare: [{ label: 'l' }] };
  expect([encode(new User(), { as: Dto }), mapTo(Dto, new User())]).toEqual([shown, shown]);
});

test("a subclass's rules hold under as, where its holder declares the base", () => {
  class Person {
    @field(t.int, { readOnly: true }) id = 1;
    @field(t.unknown) key: unknown;
  }
  class Member extends Person {
    @field(Key) override key = row();
  }
  class Post {
    @field(Person) author = new Member();
  }
  class LooseAuthor {
    @field(t.unknown) key: unknown;
  }
  class LoosePost {
    @field(LooseAuthor) author!: LooseAuthor;
  }
  const post = new Post();
  patch(post, { author: { key: { label: 'm', plan: 'gold' } } }, { as: LoosePost });
  expect(encode(post, { as: LoosePost })).toEqual({
    author: { key: { label: 'm', plan: 'free' } },
  });
});

test("a tuple's hold where it is governed as a list", () => {
  class Pair {
    @field(t.tuple(Key)) keys: [Key] = [row()];
  }
  class Loose {
    @field([t.unknown]) keys!: unknown[];
  }
  const pair = new Pair();
  patch(pair, { keys: [{ label: 'm', token: 'x', plan: 'gold' }] }, { as: Loose });
  expect(pair.keys).toEqual([{ label: 'm', token: 'x', plan: 'free' }]);
});

test('a getter of no type shows a held row as its field does', () => {
  class User {
    @field([Key], { writeOnly: true }) keys: object[] = [
      { label: 'l', plan: 'free', hash: 'SECRET' },
    ];
    @Expose() get primary(): any {
      return this.keys[0];
    }
  }
  expect(encode(new User())).toEqual({ primary: { label: 'l', plan: 'free' } });
});

test('a map keeps them, as a record does', () => {
  class User {
    @field(Key) key = row();
  }
  class View {
    @field(t.map(String, t.unknown)) key!: Map<string, unknown>;
  }
  expect(encode(new User(), { as: View })).toEqual({ key: { label: 'l', plan: 'free' } });
});

test('a model of changes shows no hidden one', () => {
  class Entry {
    @field([t.unknown]) path!: unknown[];
    @field(t.unknown, { optional: true }) to: unknown;
  }
  const changes = patch(Object.assign(new Key(), row()), { label: 'm', token: 'SECRET too' });
  const shown = [{ path: ['label'], to: 'm' }, { path: ['token'] }];
  expect([encode(changes, { as: Entry, trusted: true }), mapTo([Entry], changes)]).toEqual([
    shown,
    shown,
  ]);
});

test('flatten enters an object whose toJSON writes a model', () => {
  class Page {
    #items = [Object.assign(new Key(), row())];
    toJSON() {
      return { items: this.#items };
    }
  }
  expect(flatten(new Page())).toEqual({ 'items.0.label': 'l', 'items.0.plan': 'free' });
});

test("a log hides them behind a wrapper's toJSON", () => {
  class User {
    @field(Key) key = row();
  }
  class Page {
    items = [new User()];
    toJSON() {
      return { data: this.items };
    }
  }
  expect(JSON.stringify(patch({ page: new Page() }, { page: null }))).not.toContain('SECRET');
});

test('a hidden field stays though a @Transform needs its holder whole', () => {
  class Login {
    @field(String) name = 'a';
    @field(String, { writeOnly: true }) token = 'none';
  }
  class Site {
    @field(Login) @Transform(({ value }) => value) login = new Login();
  }
  const site = set(new Site(), 'login.token', 'kept');
  patch(site, { login: { name: 'b' } });
  expect(site.login).toEqual({ name: 'b', token: 'kept' });
});

test("@Exclude holds against a DTO's untyped data", () => {
  class Profile {
    @field(String) bio = '';
    @field(String) @Exclude() plan = 'free';
  }
  class User {
    @field(Profile) held = new Profile();
    @field(Profile, { optional: true }) added?: Profile;
  }
  class Dto {
    @field(t.unknown) held: unknown;
    @field(t.record(t.unknown)) added: any;
  }
  const [sent, stored] = ['gold', 'free'].map((plan) => ({ bio: 'b', plan }));
  const [user, row] = [new User(), { held: new Profile() }];
  for (const target of [user, row]) patch(target, decode(Dto, { held: sent, added: sent }));
  expect([user.held, user.added, row.held]).toEqual([stored, stored, stored]);
});

test("a class's @Exclude holds for the fields that a subclass inherits", () => {
  @Exclude()
  class User {
    @field(String) @Expose() name = 'n';
    @field(String) hash = 'SECRET';
  }
  class Admin extends User {
    @field(t.int) level = 1;
  }
  expect(encode(new Admin())).toEqual({ name: 'n', level: 1 });
  expect(decode(Admin, { hash: 'sent' }).hash).toBe('SECRET');
});

test('rest takes no other spelling of a hidden field', () => {
  class Login {
    @field('pass_word', String, { writeOnly: true }) password = '';
    @field(t.record(String), { rest: true }) more: any;
  }
  expect(decode(Login, { password: 'x', Pass_Word: 'x', a: 'b' }).more).toEqual({ a: 'b' });
});

test('a copy of a hidden change is not logged either', () => {
  const changes = patch(Object.assign(new Key(), row()), { token: 'SECRET too' });
  expect(JSON.stringify(compact(changes))).toBe('[{"path":["token"]}]');
});

test('a getter of an untyped list keeps them, as does a type that only the compiler gave', () => {
  class User {
    @field([Key], { writeOnly: true }) keys = [row()];
    @field([t.unknown]) get active() {
      return [...this.keys];
    }
  }
  class Legacy {
    @ValidateNested() key: any = row();
  }
  Reflect.defineMetadata('design:type', Key, Legacy.prototype, 'key');
  const shown = { label: 'l', plan: 'free' };
  expect(encode([new User(), new Legacy()])).toEqual([{ active: [shown] }, { key: shown }]);
});

test('a row in a union is the member that has all of its keys', () => {
  class Open {
    @field(String) token!: string;
  }
  class User {
    @field(t.union(Open, Key)) key = row();
  }
  expect(encode(new User())).toEqual({ key: { label: 'l', plan: 'free' } });
});

test("set keeps a record's item type where a Map holds it", () => {
  class User {
    @field(t.record(Key)) keys: any = new Map([['a', row()]]);
  }
  expect(faultsOf(() => set(new User(), 'keys.a.plan', 'gold'))).toHaveLength(1);
});
