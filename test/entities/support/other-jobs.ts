import {
  bindForm,
  clone,
  diff,
  encode,
  field,
  get,
  mapTo,
  merge,
  mergeInto,
  patch,
  set,
  t,
  toForm,
  unset,
} from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../../support/issues.js';
import { META } from './library.js';
import type { Route, Session } from './session.js';
import { stateOf } from './state.js';

class ChapterView {
  @field(String) name!: string;
  @field(String) pages!: string;
}

class BookView {
  @field(String, { readOnly: true }) title!: string;
  @field(String, { from: 'author.name' }) author!: string;
  @field([ChapterView]) chapters!: ChapterView[];
  @field([String], { from: (book: any) => [...book.tags].map((tag) => tag.label) }) tags!: string[];
  @field(t.record(t.unknown)) meta!: Record<string, unknown>;
  @field(String) format = 'print';
}

const ENCODED = {
  id: 1,
  title: 'Tides',
  subtitle: 'A year at sea',
  blurb: 'Salty',
  meta: META,
  size: { width: 12, height: 20 },
  author: { id: 1, name: 'Ann', role: 'admin' },
  publisher: { id: 1, name: 'North' },
  shelf: { id: 1, label: 'Fiction', floor: 2 },
  chapters: [
    { id: 1, name: 'Ebb', pages: 10 },
    { id: 2, name: 'Flow', pages: 20 },
  ],
  tags: [
    { id: 1, label: 'new', colour: 'red' },
    { id: 2, label: 'signed', colour: 'blue' },
  ],
};

/** The jobs beside `patch` that are given an entity. */
export function testOtherJobs(session: () => Session, route: Route) {
  describe('set', () => {
    test.each<[string, unknown, object]>([
      ['title', 'Waves', { 'books 1': { title: 'Waves' } }],
      ['subtitle', null, { 'books 1': { subtitle: null } }],
      ['meta.edition', 2, { 'books 1': { meta: { ...META, edition: 2 } } }],
      ['meta.keywords[1]', 'salt', { 'books 1': { meta: { ...META, keywords: ['sea', 'salt'] } } }],
      ['size.width', 13, { 'books 1': { size: { width: 13, height: 20 } } }],
      ['author.name', 'Anna', { 'authors 1': { name: 'Anna' } }],
      ['author', { id: 2 }, { 'books 1': { author_id: 2 } }],
      ['author.id', 2, { 'books 1': { author_id: 2 } }],
      ['shelf', 2, { 'books 1': { shelf_id: 2 } }],
      ['chapters[1].pages', 21, { 'chapters 2': { pages: 21 } }],
      ['tags', [1], { 'book_tags 1,2': 'deleted' }],
    ])('%s to %j is stored', async (path, value, rows) => {
      const { load, governed, stored } = session();
      const { book, save } = await load(1);
      set(book, path, value, governed);
      expect(await stored(save)).toEqual(rows);
    });

    test.each<[string, unknown]>([
      ['title', ''],
      ['chapters[0].pages', 0],
      ['chapters[0].id', 3],
      ['shelf.label', 'Mine'],
      ['tags[0].label', 'mine'],
    ])('%s to %j is refused', async (path, value) => {
      const { load, governed, expectNoWrite } = session();
      const { book, save } = await load(1);
      expect(faultsOf(() => set(book, path, value, governed))).toHaveLength(1);
      await expectNoWrite(save);
    });
  });

  test('unset is stored, in a column and inside JSON', async () => {
    const { load, stored } = session();
    const { book, save } = await load(1);
    unset(book, 'blurb');
    unset(book, 'meta.print.colour');
    expect(await stored(save)).toEqual({
      'books 1': { blurb: null, meta: { ...META, print: { paper: 'matte' } } },
    });
  });

  test('get reads through relations', async () => {
    const { book } = await session().load(1);
    expect([get(book, 'author.name'), get(book, 'chapters[1].pages')]).toEqual(['Ann', 20]);
  });

  test('clone is a snapshot that the ORM does not save', async () => {
    const { key, load, sentBy, expectNoWrite } = session();
    const { book, save } = await load(1);
    const before = stateOf(book, key);
    let copy: any;
    expect(await sentBy(() => (copy = clone(book)))).toEqual([]);
    expect(stateOf(copy, key)).toEqual(before);

    copy.title = 'Waves';
    copy.meta.print.paper = 'gloss';
    copy.author.name = 'Anna';
    copy.chapters[0].pages = 11;
    expect(stateOf(book, key)).toEqual(before);
    await expectNoWrite(save);
  });

  test('diff against a snapshot gives what a patch changed', async () => {
    const { load, patch, governed } = session();
    const { book } = await load(1);
    const before = clone(book);
    expect(diff(before, book, governed)).toEqual({});

    const changes = {
      title: 'Waves',
      subtitle: null,
      meta: { print: { paper: 'gloss' } },
      author: { name: 'Anna' },
      shelf: 2,
      tags: [2, 3],
    };
    patch(book, changes);
    expect(diff(before, book, governed)).toEqual(changes);
  });

  test('diff of two loads needs no model', async () => {
    const { load } = session();
    const [{ book: before }, { book }] = [await load(1), await load(1)];
    book.title = 'Waves';
    book.author.name = 'Anna';
    expect(diff(before, book)).toEqual({ title: 'Waves', author: { name: 'Anna' } });
  });

  test('merge has both sides, and changes neither', async () => {
    const { load, expectNoWrite } = session();
    const { book, save } = await load(1);
    const merged: any = merge(book, { title: 'Waves', meta: { edition: 2 } });
    expect([merged.title, merged.subtitle, merged.author.name]).toEqual([
      'Waves',
      'A year at sea',
      'Ann',
    ]);
    expect(merged.meta).toEqual({ ...META, edition: 2 });
    expect([book.title, book.meta]).toEqual(['Tides', META]);
    await expectNoWrite(save);
  });

  test('mergeInto is stored', async () => {
    const { load, stored } = session();
    const { book, save } = await load(1);
    mergeInto(book, { title: 'Waves', meta: { edition: 2 } });
    expect(await stored(save)).toEqual({
      'books 1': { title: 'Waves', meta: { ...META, edition: 2 } },
    });
  });

  test('mergeInto refuses to merge into children that are not loaded', async () => {
    const { load, expectNoWrite } = session();
    const { book, save } = await load(1, []);
    const changes = { title: 'Waves', chapters: [{ id: 1, pages: 77 }] };
    expect(() => mergeInto(book, changes, { arrays: { by: 'id' } })).toThrow('is not loaded');
    await expectNoWrite(save);
  });

  test('encode writes the declared fields, and no hidden one', async () => {
    const { load, shown, expectNoWrite } = session();
    const { book, save } = await load(1);
    expect(encode(shown(book))).toEqual(ENCODED);
    await expectNoWrite(save);
  });

  test.runIf(route.tagged)('encode writes a re-pointed ref as its key alone', async () => {
    const { book } = await session().load(1);
    patch(book, { shelf: 2 });
    expect(encode(book)).toEqual({ ...ENCODED, shelf: { id: 2 } });
  });

  test('mapTo builds a response that shares nothing with the entity', async () => {
    const { load, sentBy, expectNoWrite } = session();
    const { book, save } = await load(1);
    let view!: BookView;
    expect(await sentBy(() => (view = mapTo(BookView, book)))).toEqual([]);

    expect(view).toEqual({
      title: 'Tides',
      author: 'Ann',
      chapters: [
        { name: 'Ebb', pages: '10' },
        { name: 'Flow', pages: '20' },
      ],
      tags: ['new', 'signed'],
      meta: META,
      format: 'print',
    });
    expect(view.chapters[0]).toBeInstanceOf(ChapterView);
    expect(view.meta.print).not.toBe(book.meta.print);
    await expectNoWrite(save);
  });

  test.runIf(route.tagged)('mapTo reads a hidden field only when trusted', async () => {
    class Leak {
      @field(String, { optional: true }) token?: string;
    }
    const { book } = await session().load(1);
    expect(mapTo(Leak, book.author).token).toBeUndefined();
    expect(mapTo(Leak, book.author, { trusted: true }).token).toBe('token-1');
  });

  test('mapTo does not take a relation that is not loaded for an empty one', async () => {
    class Contents {
      @field([ChapterView]) chapters!: ChapterView[];
    }
    const { load, sentBy } = session();
    const { book } = await load(1, []);
    const sent = await sentBy(() => expect(() => mapTo(Contents, book)).toThrow(/chapters/));
    expect(sent).toEqual([]);
  });

  test('an edited form is stored, with refs by key and rows by their readOnly ids', async () => {
    const { load, shown, Model, governed, stored } = session();
    const { book, save } = await load(1);
    const page = toForm(shown(book));
    expect([page.get('shelf'), page.get('chapters[1][id]')]).toEqual(['1', '2']);

    page.set('shelf', '2');
    page.set('chapters[1][pages]', '21');
    for (const name of ['id', 'name', 'pages']) page.delete(`chapters[0][${name}]`);
    page.set('chapters[2][id]', '');
    page.set('chapters[2][name]', 'Calm');
    page.set('chapters[2][pages]', '5');
    patch(book, bindForm(Model, page), { arrays: 'sync', ...governed });

    expect(await stored(save)).toEqual({
      'books 1': { shelf_id: 2 },
      'chapters 1': 'deleted',
      'chapters 2': { pages: 21 },
      'chapters new 1': { book_id: 1, name: 'Calm', pages: 5, notes: null },
    });
  });
}
