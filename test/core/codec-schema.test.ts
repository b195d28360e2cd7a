import { Exclude, Transform } from 'class-transformer';
import { IsString, Min } from 'class-validator';
import {
  attempt,
  bindForm,
  clone,
  decode,
  encode,
  field,
  model,
  omit,
  partial,
  patch,
  pick,
  SchemaError,
  t,
  toForm,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

describe('a class that is used before its decorators have run', () => {
  test('gets its own fields', () => {
    class User {
      @field(String) token = '';
    }
    class Admin extends User {
      static guest = [clone(new Admin()), encode(new Admin())];
      @field(String, { writeOnly: true }) override token = '';
      @field(t.int) level = 0;
    }
    expect(encode(decode(Admin, { token: 'secret', level: 3 }))).toEqual({ level: 3 });
  });

  test('gets each later decorator, also where it is inherited, derived or nested', () => {
    class Base {
      @field(t.int) maxAge = 0;
      @field(String) token = 'secret';
    }
    class Child extends Base {}
    class Holder {
      @field(Child) child = new Child();
      @field(omit(Base, [])) derived = new (omit(Base, []))();
    }
    const input = { child: { maxAge: -1 }, derived: { maxAge: -1 } };
    const shown = () => encode(decode(Holder, { child: {}, derived: {} }));
    expect(decode(Holder, input).child.maxAge).toBe(-1);

    Min(0)(Base.prototype, 'maxAge');
    expect(faultsOf(() => decode(Holder, input))).toEqual([
      'constraint child.maxAge',
      'constraint derived.maxAge',
    ]);
    expect(shown().child).toHaveProperty('token');
    Exclude()(Base.prototype, 'token');
    expect(shown()).toEqual({ child: { maxAge: 0 }, derived: { maxAge: 0 } });
    Transform(({ value }) => value + 1, { toPlainOnly: true })(Base.prototype, 'maxAge');
    expect(shown().child).toEqual({ maxAge: 1 });
    model({ naming: 'snake_case' })(Base);
    expect(shown().child).toEqual({ max_age: 1 });
  });

  test('becomes a model, though it was none', () => {
    class Late {
      name = 'a';
    }
    expect(() => encode(new Late())).toThrow(SchemaError);
    IsString()(Late.prototype, 'name');
    expect(encode(new Late())).toEqual({ name: 'a' });
    expect(faultsOf(() => patch(new Late(), { name: 1 }))).toEqual(['constraint name']);
  });
});

test('one class under two tags keeps its tag, whatever the property is called', () => {
  @model({ naming: 'snake_case' })
  class Mouse {
    @field(String) eventType!: string;
  }
  class Key {
    @field('event_type', t.int) code!: number;
  }
  const type = t.tagged('event_type', { click: Mouse, dblclick: Mouse, 1: Key, 2: Key });
  for (const event_type of ['click', 'dblclick', 1, 2]) {
    expect(encode(decode(type, { event_type }), { as: type })).toEqual({ event_type });
  }
  expect(encode({ eventType: 'dblclick' }, { as: type })).toEqual({ event_type: 'dblclick' });
});

test('a model cannot be flattened twice, at any depth', () => {
  class Count {
    @field(Number) n = 0;
  }
  class Wrapper {
    @field(Count, { flatten: true }) count = new Count();
  }
  for (const second of [Count, Wrapper]) {
    class Twice {
      @field(Count, { flatten: true }) a = new Count();
      @field(second, { flatten: true }) b: any;
    }
    expect(() => decode(Twice, { n: 1 })).toThrow('flattened into it twice');
    expect(() => encode(new Twice())).toThrow(SchemaError);
  }
});

describe('a getter in a derived class', () => {
  class User {
    #mark = '?';
    @field(String) name = 'a';
    @field(String) get label() {
      return this.format();
    }
    @field(String) get asked() {
      return this.name + this.#mark;
    }
    get loud() {
      return this.name.toUpperCase();
    }
    format() {
      return `${this.loud}!`;
    }
  }

  test('can call the methods and getters of its source', () => {
    const picked = pick(User, ['name', 'label']);
    for (const type of [omit(User, ['asked']), picked, omit(picked, [])]) {
      expect(encode(decode(type, { name: 'b' }))).toEqual({ name: 'b', label: 'B!' });
    }
    expect(new picked()).not.toHaveProperty('format');
  });

  test('is a SchemaError if it needs a #private member', () => {
    expect(() => encode(decode(pick(User, ['asked']), {}))).toThrow('User.asked uses a #private');
  });

  test('may be all that the source of a partial has', () => {
    class Summary {
      @field(String) get text() {
        return 'x';
      }
    }
    class Page {
      @field(Summary, { optional: true }) summary?: Summary;
    }
    expect(decode(partial(Page), { summary: {} })).toEqual({ summary: {} });
  });
});

test('an option that is null is not given, whichever call came first', () => {
  class Age {
    @field(t.int) @Min(0) years = 0;
  }
  const passes = (validate: unknown, tag: string) =>
    attempt(() => decode(Age, { years: -1 }, { validate, tag, unknown: null } as object)).success;
  expect([null, false, 0].map((validate) => passes(validate, 'a'))).toEqual([false, true, false]);
  expect([false, 0, null].map((validate) => passes(validate, 'b'))).toEqual([true, false, false]);
});

test('a ref finds its key under any name of that field', () => {
  @model({ key: 'id' })
  class Author {
    @field('nid', t.int, { aliases: ['old'] }) id!: number;
  }
  class Book {
    @field(Author, { ref: true }) author!: Author;
  }
  for (const author of [{ nid: 1 }, { old: 1 }, { NID: 1 }]) {
    const book = decode(Book, { author }, { ignoreCase: true, unknown: 'error' });
    expect(encode(book)).toEqual({ author: { nid: 1 } });
  }
});

test("a @Transform leaves a form's blanks and its JSON as they would be without it", () => {
  class Form {
    @field(Date, { nullable: true }) @Transform(({ value }) => value) at: Date | null = null;
    @field(t.union(Number, String)) @Transform(({ value }) => value) code: number | string = '5';
  }
  expect(bindForm(Form, toForm(new Form()))).toEqual(new Form());
  expect(bindForm(Form, 'at=').at).toBeNull();
});
