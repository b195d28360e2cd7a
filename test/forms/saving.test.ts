import { Transform } from 'class-transformer';
import { bindForm, field, formState, partial, patch, pick, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { submit } from './submit.js';

/** Shows an object in its form, changes some inputs, and saves. `null` stands for nothing sent. */
function edit<T extends object>(target: T, typed: Record<string, string | null> = {}): T {
  const Class = target.constructor as new () => T;
  const sent = submit(formState(Class, target));
  for (const [name, text] of Object.entries(typed)) {
    if (text === null) sent.delete(name);
    else sent.set(name, text);
  }
  const { data, errors } = formState(Class, sent);
  expect(errors).toEqual({});
  patch(target, data, { arrays: 'sync' });
  return target;
}

const onInput = (change: (value: any) => unknown) =>
  Transform(({ value }) => change(value), { toClassOnly: true });
const onOutput = (change: (value: any) => unknown) =>
  Transform(({ value }) => change(value), { toPlainOnly: true });

describe('under a @Transform', () => {
  test('a blank is still absent', () => {
    class Account {
      @field(String, { optional: true, writeOnly: true }) @onInput((text) => `#${text}`) password? =
        '#old';
      @field(t.int, { nullable: true }) @onInput(Number) age: number | null = null;
    }
    expect(edit(new Account(), { password: '' })).toEqual({ password: '#old', age: null });
    expect(edit(new Account(), { password: 'a', age: '3' })).toEqual({ password: '#a', age: 3 });
  });

  test('a list that is shown as text comes back', () => {
    class Post {
      @field([String])
      @onOutput((list) => list.join())
      @onInput((text) => String(text).split(','))
      tags = ['a', 'b'];
    }
    expect(formState(Post, new Post()).values).toEqual({ tags: 'a,b' });
    expect(edit(new Post()).tags).toEqual(['a', 'b']);
  });

  test('a mask is not saved', () => {
    class Card {
      @field(String) @onOutput((text) => `**${text.slice(-2)}`) number = '1234';
    }
    expect(formState(Card, new Card()).values).toEqual({ number: '**34' });
    expect(edit(new Card()).number).toBe('1234');
  });

  test('nor is anything else that was only shown', () => {
    class Shown {
      @field(String)
      @onOutput((text) => `** ${text.slice(-2)}`)
      @onInput((text) => text.replace(' ', ''))
      iban = '1234';
      @field(t.int) @onOutput((cents) => cents / 100) price = 500;
      @field(Date) @onOutput((date) => date.toISOString().slice(0, 10)) at = new Date(1e12);
      @field(String, { nullable: true }) @onOutput((text) => text ?? 'n/a') note = null;
      @field(String, { nullable: true }) @onOutput(() => '') key = 'kept';
      @field(String) @onOutput((text) => text.slice(0, 4)) excerpt = 'a\nbcdef';
      @field(String, { nullable: true }) @onOutput(() => null) phone = 'kept';
      @field(String, { nullable: true }) @onOutput(() => undefined) mail = 'kept';
      @field(Number) @onOutput((ratio) => ratio.toFixed(1)) ratio = 1.23;
    }
    expect(edit(new Shown())).toEqual(new Shown());
    const options = { timeZone: 'Europe/Oslo' };
    const sent = submit(formState(Shown, new Shown(), options));
    expect(patch(new Shown(), formState(Shown, sent, options).data)).toEqual([]);
  });

  test('rows in another shape show no hidden field', () => {
    class User {
      @field(String) name!: string;
      @field(String, { writeOnly: true }) token!: string;
    }
    class Team {
      @field([User]) @onOutput((items) => ({ items })) @onInput(({ items }) => items) users = [
        { name: 'Jo', token: 'SECRET' },
      ];
    }
    expect(formState(Team, new Team()).values).toEqual({
      'users[$json]': '{"items":[{"name":"Jo"}]}',
    });
  });

  test("a copy of an instance shows nothing that the instance's class hides", () => {
    class Stored {
      @field(String) name = 'Jo';
      @field(String, { writeOnly: true }) token = 'SECRET';
    }
    class Open {
      @field(String) name!: string;
      @field(String, { optional: true }) token?: string;
    }
    class Team {
      @field(Open) @Transform(({ value }) => ({ ...value })) lead = new Stored();
    }
    expect(formState(Team, new Team()).values).toEqual({ 'lead[$json]': '{"name":"Jo"}' });
  });

  test('a list that cannot come back whole is not shown, though a sorted one is', () => {
    class Filtered {
      @field([String]) @onOutput((list) => list.slice(1)) tags = ['b', 'a'];
    }
    class Sorted {
      @field([String]) @onOutput((list) => list.toSorted()) tags = ['b', 'a'];
    }
    expect(() => formState(Filtered, new Filtered())).toThrow(
      'Filtered.tags has a @Transform for output only',
    );
    expect(formState(Sorted, new Sorted()).values).toEqual({ tags: ['a', 'b'] });
  });
});

describe('records and JSON', () => {
  class Rights {
    @field(Boolean) read = false;
    @field(String, { writeOnly: true, optional: true }) token?: string;
  }
  const rights = (read: boolean) => Object.assign(new Rights(), { read, token: 'kept' });
  class Role {
    @field(t.json(t.unknown)) meta: unknown = { a: 1, b: { c: 2 } };
    @field(t.json(t.record(t.int))) limits = { a: 1, b: 2 };
    @field(t.record([t.enum(['r', 'w'])])) grid = { users: ['r' as const], posts: ['w' as const] };
    @field(t.record(String)) labels = { en: 'a', nb: 'b', blank: '' };
    @field(t.record(Rights)) areas = { shop: rights(true), blog: rights(false) };
  }

  test('stay as they are in a form that nobody touched', () => {
    expect(edit(new Role())).toEqual(new Role());
  });

  test('lose what the user removed', () => {
    const typed = {
      meta: '{"b":{"d":null}}',
      limits: '{"b":3}',
      'grid[users]': null,
      'labels[en]': '',
      'areas[shop][read]': null,
    };
    expect(edit(new Role(), typed)).toEqual({
      meta: { b: { d: null } },
      limits: { b: 3 },
      grid: { posts: ['w'] },
      labels: { nb: 'b', blank: '' },
      areas: { blog: rights(false) },
    });
  });

  test('are saved as JSON text was typed', () => {
    class Address {
      @field(String, { optional: true }) floor? = undefined as string | undefined;
      @field(String, { optional: true, writeOnly: true }) code?: string;
    }
    class Page {
      @field(t.json(t.record(t.unknown))) data: object = { a: 1, b: '', c: [], d: null };
      @field(t.json(Address)) address = Object.assign(new Address(), { floor: '1', code: 'kept' });
    }
    expect(edit(new Page(), { data: '{"a":null}', address: '{}' })).toEqual({
      data: { a: null },
      address: { code: 'kept' },
    });
    const page = new Page();
    patch(page, formState(Page, 'address={}').data, { trusted: true });
    expect(page.address).toEqual({ code: 'kept' });
  });

  test('keep the objects that JSON only stands for', () => {
    class Page {
      @field(t.unknown) data = { at: new Date(0), rights: rights(true) };
    }
    expect(edit(new Page())).toStrictEqual(new Page());
  });

  test('show a stored value that no longer fits, for the user to correct', () => {
    class Page {
      @field(t.json([Rights])) rules: object[] = [{ read: 'old', token: 'SECRET' }];
      @field(t.record([String])) lists: any = { a: 'text' };
      @field([Rights]) rows: any = { read: true, token: 'SECRET' };
    }
    const form = formState(Page, new Page());
    expect(form.values).toEqual({
      rules: '[{"read":"old"}]',
      'lists[a][$json]': '"text"',
      'rows[$json]': '{}',
    });
    expect(formState(Page, submit(form)).error!.issues).toHaveLength(3);
  });

  test('keep an entry that only the fields which the form shows make blank', () => {
    class Text {
      @field(String, { optional: true }) title?: string;
      @field(String) body = 'kept';
    }
    class Page {
      @field(t.record(Text)) texts = { de: new Text() };
    }
    class Titles {
      @field(t.record(pick(Text, ['title']))) texts = {};
    }
    expect(
      patch(new Page(), formState(Titles, submit(formState(Titles, new Page()))).data),
    ).toEqual([]);
  });

  test('lose nothing that only the target hides', () => {
    class Stored {
      @field(t.record(String), { writeOnly: true }) labels = { en: 'a' };
    }
    class Form {
      @field(t.record(String)) labels = {};
    }
    const stored = new Stored();
    patch(stored, formState(Form, 'labels[nb]=b').data);
    expect(stored.labels).toEqual({ en: 'a', nb: 'b' });
  });

  test('are merged from a partial class, and from bindForm', () => {
    for (const changes of [
      formState(partial(Role), 'labels[en]=c').data,
      bindForm(Role, 'labels[en]=c'),
    ]) {
      const role = new Role();
      patch(role, changes);
      expect(role.labels).toEqual({ en: 'c', nb: 'b', blank: '' });
    }
  });
});

test("a hidden default inside a section's default is not saved", () => {
  class Access {
    @field(String, { optional: true }) host?: string;
    @field(String, { writeOnly: true }) token = '';
  }
  class Site {
    @field(Access) access = new Access();
  }
  for (const changes of [formState(Site, '').data, bindForm(Site, '')]) {
    const site = new Site();
    site.access.token = 'kept';
    expect(patch(site, changes)).toEqual([]);
  }
});

test('a key of rest that no input can spell leaves the other inputs as they are', () => {
  class Note {
    @field(String) text = 'a';
    @field(t.record(String), { rest: true }) extra = { 'x.y': 'b', Text: 'c', more: 'd' };
  }
  expect(formState(Note, new Note()).values).toMatchObject({ text: 'a', more: 'd' });
  expect(edit(new Note(), { text: 'e' })).toEqual({ ...new Note(), text: 'e' });
});

test('an item that has the separator in it stays one', () => {
  class Book {
    @field([String], { separator: ',' }) authors = ['Smith, John', 'b'];
  }
  const sent = submit(formState(Book, new Book()), ['authors']);
  expect(formState(Book, sent).data).toEqual(new Book());
});

test('a JSON request neither sets nor resets what forms leave out', async () => {
  class User {
    @field(String) name = 'a';
    @field(String, { tags: { form: '-' } }) role = 'user';
  }
  const user = Object.assign(new User(), { role: 'editor' });
  const request = new Request('http://localhost/', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"name":"b","role":"admin"}',
  });
  patch(user, (await formState(User, request)).data);
  expect(user).toEqual({ name: 'b', role: 'editor' });
});

test('an unused file input keeps the stored file', () => {
  const [old, next] = ['old', 'next'].map((name) => new File(['x'], name)) as [File, File];
  class Upload {
    @field(File, { nullable: true }) cover: File | null = null;
    @field([File]) pages: File[] = [];
  }
  const saved = (file: File) => {
    const sent = new FormData();
    for (const name of ['cover', 'pages']) sent.set(name, file);
    const upload = Object.assign(new Upload(), { cover: old, pages: [old] });
    patch(upload, formState(Upload, sent).data);
    return [upload.cover?.name, ...upload.pages.map(({ name }) => name)];
  };
  expect([saved(new File([], '')), saved(next)]).toEqual([
    ['old', 'old'],
    ['next', 'next'],
  ]);
});

test('a nullable section is removed only if it showed something', () => {
  class Alerts {
    @field(Boolean) mail = false;
    @field(String, { writeOnly: true, optional: true }) token?: string = 'kept';
  }
  class User {
    @field(Alerts, { nullable: true }) alerts: Alerts | null = new Alerts();
  }
  const user = new User();
  const save = () => patch(user, formState(User, 'alerts[token]=').data);
  expect(save()).toEqual([]);
  user.alerts!.mail = true;
  save();
  expect(user.alerts).toBe(null);
});

describe('a section of boxes that are all unticked', () => {
  class Alerts {
    @field(Boolean) mail = true;
    @field(Boolean) sms = true;
  }
  const OFF = { mail: false, sms: false };
  test.each<[object, boolean, object | null]>([
    [{ optional: true }, true, OFF],
    [{ optional: true, flatten: true }, true, OFF],
    [{ nullable: true }, true, null],
    [{ nullable: true }, false, null],
    [{ nullable: true, optional: true }, false, null],
  ])('is saved, and then stays as it is: %j, default %s', (options, hasDefault, saved) => {
    class User {
      @field(Alerts, options) alerts: any = hasDefault ? new Alerts() : undefined;
    }
    const [ticked, unticked] = [{}, OFF].map((held) =>
      Object.assign(new User(), { alerts: Object.assign(new Alerts(), held) }),
    );
    patch(ticked!, formState(User, '').data);
    expect(ticked!.alerts).toEqual(saved);
    expect(patch(unticked!, formState(User, '').data)).toEqual([]);
  });
});

test('an optional section whose text inputs were not sent was not shown', () => {
  class Address {
    @field(String, { optional: true }) street? = 'Main';
    @field(Boolean) gift = false;
  }
  class User {
    @field(Address, { nullable: true, optional: true }) address?: Address | null;
  }
  const user = Object.assign(new User(), { address: new Address() });
  expect(patch(user, formState(User, '').data)).toEqual([]);
});

test('a key that an older row lacks is shown and saved as its default', () => {
  class Prefs {
    @field(String) theme = 'light';
    @field(Boolean) mail = true;
    @field([String]) channels = ['mail'];
  }
  class User {
    @field(Prefs) prefs: object = { theme: 'dark' };
  }
  expect(edit(new User()).prefs).toEqual({ theme: 'dark', mail: true, channels: ['mail'] });
});

test('a required section whose only input is blank JSON is there', () => {
  class Extras {
    @field(t.unknown, { optional: true }) data?: unknown;
  }
  class Page {
    @field(Extras) extras!: Extras;
    @field(Extras, { optional: true }) more?: Extras;
  }
  const { data } = formState(Page, 'extras[data][$json]=&more[data][$json]=');
  expect(data).toEqual({ extras: {} });
});
