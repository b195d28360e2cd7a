import { Transform } from 'class-transformer';
import { IsString, IsUUID, Min } from 'class-validator';
import { bindForm, clone, decode, diff, encode, field, merge, mergeInto, model } from 'fieldtag';
import { partial, patch, SchemaError, set, t, toForm } from 'fieldtag';
import { describe, expect, test, vi } from 'vitest';
import { faultsOf } from '../support/issues.js';

// Objects with a key, and no ORM. test/entities has the same rules against a database.

@model({ key: 'id' })
class Author {
  @field(t.int) id!: number;
  @field(String) name!: string;
  @field(String) role = 'member';
}
@model({ key: 'id' })
class Press {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String) name!: string;
}
class Chapter {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String) name!: string;
  @field(t.int) @Min(1) pages = 1;
  @field(String, { optional: true }) note?: string;
  @field(String, { readOnly: true }) state = 'draft';
}
@model({ key: 'id' })
class Book {
  @field(t.int, { readOnly: true }) id!: number;
  @field(Author) author!: Author;
  @field(Press) press!: Press;
  @field(Press, { ref: true, nullable: true }) printer!: Press | null;
  @field([Press], { ref: true }) sellers!: Press[];
  @field([Chapter], { mergeBy: 'id' }) chapters!: Chapter[];
}

const load = <T extends object>(type: new () => T, row: object) =>
  decode(type, row, { trusted: true });
const press = (id: number) => load(Press, { id, name: `press ${id}` });
const stored = () =>
  Object.assign(new Book(), {
    id: 1,
    author: load(Author, { id: 1, name: 'a', role: 'admin' }),
    press: press(1),
    printer: press(2),
    sellers: [press(3), press(4)],
    chapters: [1, 2].map((id) =>
      load(Chapter, { id, name: `c${id}`, pages: 9, note: 'n', state: 'live' }),
    ),
  });
const sources = [
  ['input', (changes: object) => changes],
  ['a DTO', (changes: object) => decode(partial(Book), changes)],
] as const;

describe.each(sources)('from %s', (_, given) => {
  test('the same key, or none, merges', () => {
    const book = stored();
    const changes = { id: 1, author: { id: 1, name: 'b' }, press: { name: 'p' } };
    expect(patch(book, given(changes)).map(({ path }) => path.join('.'))).toEqual([
      'author.name',
      'press.name',
    ]);
  });

  test('another key makes a new object, with nothing of the old one', () => {
    const book = stored();
    const { author } = book;
    patch(book, given({ author: { id: 2, name: 'b' } }));
    expect(book.author).toStrictEqual(load(Author, { id: 2, name: 'b' }));
    expect(author).toStrictEqual(stored().author);
    expect(faultsOf(() => patch(book, given({ author: { id: 3 } })))).toEqual([
      'required author.name',
    ]);
  });

  test('another readOnly key is a conflict, at the root too', () => {
    const book = stored();
    expect(faultsOf(() => patch(book, given({ press: { id: 2, name: 'x' } })))).toEqual([
      'conflict press.id',
    ]);
    expect(faultsOf(() => patch(book, given({ id: 2, press: { name: 'x' } })))).toEqual([
      'conflict id',
    ]);
    expect(book).toStrictEqual(stored());
  });

  test('a ref is named by its key, and never edited', () => {
    const book = stored();
    const [, kept] = book.sellers;
    expect(patch(book, given({ printer: { id: 2, name: 'x' }, sellers: [3, 4] }))).toEqual([]);
    patch(book, given({ printer: { id: 7, name: 'x' }, sellers: [4, 5, 5] }));
    expect(book.printer).toBeInstanceOf(Press);
    expect([{ ...book.printer }, book.sellers.map(({ id }) => id)]).toEqual([{ id: 7 }, [4, 5]]);
    expect(book.sellers[0]).toBe(kept);
  });

  test('sync patches, adds and removes, in the given order', () => {
    const book = stored();
    const [, second] = book.chapters;
    const chapters = [{ name: 'new' }, { id: 2, pages: 3 }];
    const changes = patch(book, given({ chapters }), { arrays: 'sync' });
    expect(changes.map(({ path }) => path.join('.'))).toEqual(['chapters.1.pages', 'chapters']);
    expect(book.chapters[1]).toBe(second);
    expect(book.chapters).toEqual([
      { name: 'new', pages: 1, state: 'draft' },
      { id: 2, name: 'c2', pages: 3, note: 'n', state: 'live' },
    ]);
  });

  test('sync refuses a readOnly key that matches nothing, and a bad item, and changes nothing', () => {
    const book = stored();
    const sync = (chapters: object[]) => () => patch(book, given({ chapters }), { arrays: 'sync' });
    expect(
      faultsOf(
        sync([
          { id: 1, name: 'x' },
          { id: 9, name: 'x' },
        ]),
      ),
    ).toEqual(['invalid_value chapters.1.id']);
    expect(faultsOf(sync([{ id: 2, pages: 0 }]))).toEqual(['constraint chapters.0.pages']);
    expect(book).toStrictEqual(stored());
  });

  test('replace resets what input can set, and keeps the item and the rest', () => {
    const book = stored();
    const [, second] = book.chapters;
    const replace = (item: object) =>
      patch(book, given({ chapters: [item] }), { arrays: 'replace' });
    expect(faultsOf(() => replace({ id: 2 }))).toEqual(['required chapters.0.name']);
    replace({ id: 2, name: 'x' });
    expect(book.chapters[0]).toBe(second);
    expect(book.chapters).toEqual([{ id: 2, name: 'x', pages: 1, state: 'live' }]);
  });
});

test('a loaded object is assigned as it is, but one made of input is not', () => {
  const book = stored();
  const [other, author] = [press(8), decode(Author, { id: 2, name: 'b' })];
  patch(book, { press: other, printer: other, author });
  expect([book.press === other, book.printer === other, book.author === author]).toEqual([
    true,
    true,
    false,
  ]);
});

test('set keeps to the same rules', () => {
  const book = stored();
  expect(faultsOf(() => set(book, 'author.id', 2))).toEqual(['conflict author.id']);
  expect(faultsOf(() => set(book, 'printer.name', 'x'))).toEqual(['conflict printer']);
  expect(faultsOf(() => set(book, 'press', { id: 2, name: 'x' }))).toEqual(['conflict press.id']);
  expect(book).toStrictEqual(stored());
  expect(set(book, 'printer', '5').printer).toEqual({ id: 5 });
  expect(set(book, 'printer.id', 6).printer).toEqual({ id: 6 });
});

test('merge takes an object with another key for another object', () => {
  const right = Object.assign(new Book(), {
    author: Object.assign(new Author(), { id: 2, role: undefined }),
  });
  expect(merge(stored(), right).author).toEqual({ id: 2 });
  expect(faultsOf(() => mergeInto(stored(), { id: 2 }))).toEqual(['conflict id']);
});

describe('an unchanged edit form', () => {
  test.each([undefined, 'sync', 'replace'] as const)(
    'changes nothing under arrays: %s',
    (arrays) => {
      const book = stored();
      expect(patch(book, bindForm(Book, toForm(book)), { arrays })).toEqual([]);
      expect(patch(book, clone(bindForm(partial(Book), toForm(book))), { arrays })).toEqual([]);
    },
  );

  test('keeps rows that nothing matches by, and a secret that it never showed', () => {
    class Draft {
      @field([Chapter]) chapters = stored().chapters;
      @field(String, { writeOnly: true }) pin = '';
    }
    const draft = Object.assign(new Draft(), { pin: '1234' });
    expect(patch(draft, bindForm(Draft, toForm(draft)))).toEqual([]);
  });
});

describe('ref', () => {
  class Order {
    @field(Press, { ref: true }) press!: Press;
    @field([Press], { ref: true, separator: ',' }) others: Press[] = [];
  }
  const findPress = (_: unknown, id: number) => (id < 5 ? press(id) : undefined);

  test('is read alone or in an object, from JSON and forms', () => {
    expect(decode(Order, { press: 2, others: [{ id: 3 }] })).toEqual({
      press: { id: 2 },
      others: [{ id: 3 }],
    });
    expect(bindForm(Order, 'press[id]=2&others=3,4')).toEqual({
      press: { id: 2 },
      others: [{ id: 3 }, { id: 4 }],
    });
    expect(faultsOf(() => decode(Order, { press: '2', others: [{}, null] }))).toEqual([
      'invalid_type press',
      'required others.0.id',
      'invalid_type others.1',
    ]);
    expect(faultsOf(() => bindForm(Order, 'press='))).toEqual(['required press']);
    expect(
      faultsOf(() => decode(Order, { press: { id: 1, name: 'x' } }, { unknown: 'error' })),
    ).toEqual(['unknown_key press.name']);
  });

  test('is written as its key by toForm and diff, and as it is by encode', () => {
    const order = Object.assign(decode(Order, { press: 2 }), { others: [press(3)] });
    expect(String(toForm(order))).toBe('press=2&others=3');
    expect(diff(decode(Order, { press: 1 }), order)).toEqual({ press: 2, others: [3] });
    expect(diff(order, decode(Order, { press: 2, others: [3] }))).toEqual({});
    expect(encode(order)).toEqual({ press: { id: 2 }, others: [{ id: 3, name: 'press 3' }] });
  });

  test("has its key's own name, transform and constraints", () => {
    @model({ key: 'uid' })
    class Tag {
      @field('tag_id', String)
      @Transform(({ value }) => value.toLowerCase())
      @IsUUID()
      uid!: string;
    }
    class Post {
      @field(Tag, { ref: true }) tag!: Tag;
    }
    const uid = crypto.randomUUID();
    expect(decode(Post, { tag: { tag_id: uid.toUpperCase() } }).tag).toEqual({ uid });
    expect(faultsOf(() => decode(Post, { tag: 'x' }))).toEqual(['constraint tag']);
  });

  test('needs a model with a key', () => {
    class Keyless {
      @field(Chapter, { ref: true }) chapter!: Chapter;
    }
    class Text {
      @field(String, { ref: true }) text!: string;
    }
    expect(() => decode(Keyless, { chapter: 1 })).toThrow("@model({ key: 'id' })");
    expect(() => decode(Text, {})).toThrow('ref needs a model class');
  });

  test('resolve supplies the object, once for each key that is not held', () => {
    const resolve = vi.fn(findPress);
    const order = decode(Order, { press: 1, others: [1, 2] }, { resolve });
    expect([order.press.name, order.press === order.others[0]]).toEqual(['press 1', true]);
    patch(order, { press: 1, others: [2, 3] }, { resolve });
    expect(resolve.mock.calls).toEqual([1, 2, 3].map((id) => [Press, id]));
    expect(faultsOf(() => patch(order, { others: [2, 9] }, { resolve }))).toEqual([
      'invalid_value others.1',
    ]);
  });

  test('an async resolve is awaited before constraints run, and they run once', async () => {
    const seen: unknown[] = [];
    class Checked extends Order {
      @IsString({ validateIf: (order: Order) => seen.push(order.press.name) > 0 }) label = '';
    }
    const resolve = vi.fn(async (type: unknown, id: number) => findPress(type, id));
    const options = { resolve, async: true } as const;
    const order = await decode(Checked, { press: 1 }, options);
    expect([seen, resolve.mock.calls.length]).toEqual([['press 1'], 1]);
    await patch(order, decode(partial(Order), { press: 2 }), options);
    expect(order.press.name).toBe('press 2');
    await expect(bindForm(Order, 'press=9', options)).rejects.toThrow('press: expected the key of');
    await expect(
      patch(order, { press: 3 }, { ...options, resolve: () => Promise.reject(new Error('down')) }),
    ).rejects.toThrow('down');
    expect(() => decode(Order, { press: 1 }, { resolve })).toThrow(SchemaError);
  });
});

test('an item of another member of a union is not merged into the one that has its key', () => {
  const list = { people: [{ id: 2, name: 'a', role: 'admin' }] };
  @model({ key: 'id' })
  class Guest {
    @field(t.int) id!: number;
  }
  class Party {
    @field([t.union(Author, Guest)]) people!: (Author | Guest)[];
  }
  const party = decode(Party, { people: [{ id: 2 }] });
  patch(party, list);
  expect(party).toStrictEqual(decode(Party, list));
});

test('a setter gets only what an async resolve has found', async () => {
  class Print {
    labels: string[] = [];
    @field(Press, { ref: true }) set press(found: Press) {
      this.labels.push(found.name.toUpperCase());
    }
  }
  const print = await decode(Print, { press: 1 }, { async: true, resolve: async () => press(1) });
  expect(print.labels).toEqual(['PRESS 1']);
});

test('a ref that is moved while resolve is awaited is a conflict', async () => {
  const book = stored();
  const resolve = async (_: unknown, id: number) => ((book.printer = press(9)), press(id));
  const waiting = patch(
    book,
    { sellers: [5], printer: 2 },
    { async: true, resolve: async (type, id: number) => resolve(type, await id) },
  );
  await expect(waiting).rejects.toMatchObject({ issues: [{ code: 'conflict' }] });
});
