import {
  decode,
  encode,
  field,
  fieldsOf,
  model,
  omit,
  partial,
  pick,
  SchemaError,
  t,
} from 'fieldtag';
import { describe, expect, test, vi } from 'vitest';
import { faultsOf } from '../support/issues.js';

/** Declares a field as a compiler that emits no `design:type` would. */
function declare(target: { prototype: object }, property: string, ...args: unknown[]) {
  (field as any)(...args)(target.prototype, property);
}

describe('finding a type', () => {
  test('it comes from design:type', () => {
    class Inner {
      @field() when!: Date;
    }
    class Outer {
      @field() count!: number;
      @field('nested') inner!: Inner;
    }
    const outer = decode(Outer, { count: 1, nested: { when: '2031-03-04' } });
    expect(outer.inner.when).toEqual(new Date('2031-03-04T00:00:00Z'));
    expect(faultsOf(() => decode(Outer, { count: '1', nested: {} }))).toEqual([
      'invalid_type count',
      'required nested.when',
    ]);
  });

  test('else from the initializer', () => {
    class Job {
      retries = 3;
      labels = ['a'];
    }
    declare(Job, 'retries');
    declare(Job, 'labels');
    expect(faultsOf(() => decode(Job, { retries: '3', labels: [1] }))).toEqual([
      'invalid_type retries',
      'invalid_type labels.0',
    ]);
  });

  test('with no metadata, as under tsx, the error shows the line to write', () => {
    class Job {
      retries!: number;
    }
    declare(Job, 'retries', 'max');
    expect(() => decode(Job, { max: '3' })).toThrow(
      /Job\.retries has no type.*@field\('max', String\) retries/,
    );
  });

  test('metadata that says only Object or Array is not enough', () => {
    class Loose {
      @field() value!: string | number;
    }
    class Listed {
      @field() values: string[] = [];
    }
    expect(() => decode(Loose, {})).toThrow(SchemaError);
    expect(() => decode(Listed, {})).toThrow('@field([String]) values');
  });

  test('a mistake in a nested model shows on the first call, whatever the input', () => {
    class Rare {
      @field() value!: object;
    }
    class Outer {
      @field(Rare, { optional: true }) rare?: Rare;
    }
    expect(() => decode(Outer, {})).toThrow('Rare.value');
  });

  test('a class that an import cycle left undefined is explained', () => {
    class Post {}
    declare(Post, 'author', undefined, { optional: true });
    expect(() => decode(Post, {})).toThrow('() => Class');
  });

  test.each([
    ['author', async () => (await import('../fixtures/cycle/author.js')).Author],
    ['book', async () => (await import('../fixtures/cycle/book.js')).Book],
  ])('models that refer to each other load with the %s first', async (first, load) => {
    vi.resetModules();
    const author = { name: 'A', books: [{ title: 'T' }] };
    const input = first === 'author' ? author : { title: 'U', author };
    expect(encode(decode((await load()) as any, input))).toEqual(input);
  });
});

describe('mistakes', () => {
  class Part {
    @field(Number) id!: number;
  }

  test.each([
    [[Object], 'says too little'],
    [[[String, Number]], 'one item'],
    [[String, { flatten: true }], 'flatten needs a model'],
    [[String, { rest: true }], 'rest needs'],
    [[String, { separator: ',' }], 'separator needs'],
    [[[Part], { mergeBy: 'key' }], 'not a field of Part'],
    [[String, { path: 'a[' }], 'Malformed path'],
    [[t.tagged('kind', { a: String as any })], 'must be a model class'],
  ])('%j is refused', (args, message) => {
    class Broken {}
    declare(Broken, 'value', ...args);
    expect(() => decode(Broken, {})).toThrow(SchemaError);
    expect(() => decode(Broken, {})).toThrow(message);
  });

  test('two fields with one name, in any format', () => {
    class Twins {
      @field(String) a!: string;
      @field(String, { tags: { db: 'a' } }) b!: string;
    }
    expect(decode(Twins, { a: '', b: '' })).toBeInstanceOf(Twins);
    expect(() => decode(Twins, {}, { tag: 'db' })).toThrow('a and b both use the name "a"');
  });

  test('a class with no fields', () => {
    class Bare {
      secret = 'x';
    }
    expect(() => decode(Bare, {})).toThrow('Bare has no fields');
    expect(() => encode([new Bare()])).toThrow('Bare has no fields');
  });

  test('a static member, and missing brackets', () => {
    expect(() => (field(String) as any)(Part, 'count')).toThrow('static');
    expect(() => (field as any)(Part.prototype, 'id')).toThrow('@field()');
  });

  test('a constructor that needs arguments asks for create', () => {
    class Named {
      @field(String) name: string;
      constructor(name: string) {
        this.name = name.trim();
      }
    }
    @model({ create: () => new Made('') })
    class Made extends Named {}
    expect(encode(new Named('a'))).toEqual({ name: 'a' });
    expect(() => decode(Named, {})).toThrow('create');
    expect(decode(Made, { name: 'b' })).toStrictEqual(new Made('b'));
  });
});

describe('classes', () => {
  class Base {
    @field(String) name!: string;
    @field(t.int) rank = 1;
    @field(String) get label() {
      return `${this.name}#${this.rank}`;
    }
  }

  test('a subclass redeclares a field without touching its parent', () => {
    class Child extends Base {
      @field('title', String) override name = 'none';
      @field(Boolean) extra = true;
    }
    expect(fieldsOf(Child).map(({ name }) => name)).toEqual(['title', 'rank', 'label', 'extra']);
    expect(fieldsOf(Base).map(({ name }) => name)).toEqual(['name', 'rank', 'label']);
  });

  test('a getter is output only', () => {
    expect(encode(decode(Base, { name: 'a', label: 'x' }))).toEqual({
      name: 'a',
      rank: 1,
      label: 'a#1',
    });
  });

  test('a setter never sees a refused value', () => {
    class Mail {
      #address = '';
      @field(String) get address() {
        return this.#address;
      }
      set address(value) {
        this.#address = value.toLowerCase();
      }
    }
    expect(decode(Mail, { address: 'A@B' }).address).toBe('a@b');
    expect(faultsOf(() => decode(Mail, { address: 5 }))).toEqual(['invalid_type address']);
  });

  test('fieldsOf is frozen', () => {
    const fields = fieldsOf(Base);
    expect([fields, fields[0], fields[0]!.tags].every(Object.isFrozen)).toBe(true);
  });

  test.each([
    ['snake_case', ['user_id', 'html_parser', 'line2_total', '_id', 'image_urls']],
    ['kebab-case', ['user-id', 'html-parser', 'line2-total', '_id', 'image-urls']],
    ['camelCase', ['userId', 'htmlParser', 'line2Total', '_id', 'imageUrls']],
    ['PascalCase', ['UserId', 'HtmlParser', 'Line2Total', '_Id', 'ImageUrls']],
    ['SCREAMING_SNAKE_CASE', ['USER_ID', 'HTML_PARSER', 'LINE2_TOTAL', '_ID', 'IMAGE_URLS']],
    [(name: string) => name.slice(0, 2), ['us', 'HT', 'li', '_i', 'im']],
  ] as const)('naming %s', (naming, names) => {
    @model({ naming })
    class Named {
      @field() userID = 0;
      @field() HTMLParser = 0;
      @field() line2Total = 0;
      @field() _id = 0;
      @field() imageURLs = 0;
      @field('own') keptAsIs = 0;
    }
    class Child extends Named {}
    expect(Object.keys(encode(new Child()))).toEqual([...names, 'own']);
  });

  test('pick and omit keep defaults and getters, and can be extended', () => {
    class Picked extends pick(Base, ['rank']) {
      @field(Boolean) extra!: boolean;
    }
    expect(decode(Picked, { name: 'a', extra: true })).toEqual({ rank: 1, extra: true });
    expect(encode(decode(omit(Base, ['label']), { name: 'a' }))).toEqual({ name: 'a', rank: 1 });
    expect(encode(decode(pick(Base, ['name', 'rank', 'label']), { name: 'a' })).label).toBe('a#1');
    expect(() => decode(pick(Base, ['nope' as 'name']), {})).toThrow('"nope"');
  });

  test('partial drops defaults and requirements at every depth', () => {
    class Tree {
      @field() size = 1;
      @field(Base) owner!: Base;
      @field([() => Tree]) children: Tree[] = [];
    }
    const input = { owner: {}, children: [{ owner: { rank: 2 } }] };
    expect(encode(decode(partial(Tree), input))).toEqual(input);
    expect(faultsOf(() => decode(partial(Tree), { size: 'x' }))).toEqual(['invalid_type size']);
  });
});
