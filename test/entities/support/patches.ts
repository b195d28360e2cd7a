import { attempt, patch, SchemaError, type PatchOptions } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../../support/issues.js';
import { GOOD_PART, REFUSED, STORED, UNCHANGED, type Scenario } from './scenarios.js';
import type { Route, Session } from './session.js';
import { agreeingWith, stateOf } from './state.js';

export function testPatches(session: () => Session, route: Route) {
  const fits = ({ everywhere, bodyOnly }: Scenario) =>
    (route.isMain || everywhere) && !(bodyOnly && route.decoded);

  test.each(STORED.filter(fits))('$name', async ({ book: id = 1, body, options, rows, paths }) => {
    const { key, load, patch, sentBy, stored } = session();
    const { book, save } = await load(id);
    let reported: string[] = [];
    const sent = await sentBy(() => {
      reported = patch(book, body, options).map(({ path }) => path.join('.'));
    });

    const { author } = stateOf(book, key);

    expect(sent).toEqual([]);
    expect(await stored(save)).toEqual(rows);
    expect(reported).not.toEqual([]);
    if (paths) expect(reported).toEqual(paths);
    const fresh = stateOf((await load(id)).book, key);
    expect(fresh).toEqual(agreeingWith(stateOf(book, key), author, fresh));
  });

  test.each(UNCHANGED.filter(fits))(
    'reports and writes nothing for $name',
    async ({ body, options }) => {
      const { load, patch, sentBy, expectNoWrite } = session();
      const { book, save } = await load(1);
      expect(await sentBy(() => expect(patch(book, body, options)).toEqual([]))).toEqual([]);
      await expectNoWrite(save);
    },
  );

  test('has fields of its own only if it is tagged', async () => {
    const { book } = await session().load(1);
    expect(attempt(() => patch(book, { title: '' })).success).toBe(!route.tagged);
  });

  test('reports nothing for clearing what is empty', async () => {
    const { load, patch, stored } = session();
    const { book, save } = await load(2);
    const empty = { subtitle: null, size: null, author: null, shelf: null, tags: [] };
    expect(patch(book, route.decoded ? empty : { ...empty, blurb: null })).toEqual([]);
    expect(await stored(save)).toEqual({});
  });

  test.each(REFUSED.filter(fits))(
    'refuses $name',
    async ({ book: id = 1, body, options, fault }) => {
      const { key, load, patch, stored, expectNoWrite } = session();
      const { book, save } = await load(id);
      const before = stateOf(book, key);
      const changes = id === 1 ? { ...GOOD_PART, ...body } : body;

      expect(faultsOf(() => patch(book, changes, options))).toEqual([expect.stringMatching(fault)]);
      expect(stateOf(book, key)).toEqual(before);
      if (id === 1) await expectNoWrite(save);
      else expect(await stored(save)).toEqual({});
    },
  );

  test.each(['sync', 'replace'] as const)(
    '%s keeps children, in the given order',
    async (arrays) => {
      const { load, patch, entities } = session();
      const { book } = await load(1);
      const [ebb, flow] = book.chapters;
      const { constructor } = book.chapters;
      const chapters = [{ id: 2, name: 'Flow' }, { name: 'Calm' }, { id: 1, name: 'Ebb' }];
      patch(book, { chapters }, { arrays });

      const [first, added, last] = book.chapters;
      expect(first).toBe(flow);
      expect(last).toBe(ebb);
      expect(added).toBeInstanceOf(entities.Chapter);
      expect(book.chapters.constructor).toBe(constructor);
    },
  );

  test('a re-pointed relation is a new entity, and the old one is as it was', async () => {
    const { key, load, patch, entities } = session();
    const { book } = await load(1);
    const { author, shelf } = book;
    const [, signed] = book.tags;
    patch(book, { author: { id: 2 }, shelf: 2, tags: [2, 3] });

    expect([author[key], author.name, shelf[key]]).toEqual([1, 'Ann', 1]);
    expect(book.author).toBeInstanceOf(entities.Author);
    expect(book.shelf).toBeInstanceOf(entities.Shelf);
    expect([book.author.name, book.author.role, book.shelf.floor]).toEqual(
      Array(3).fill(undefined),
    );
    expect(book.tags[0]).toBe(signed);
    expect(book.tags[1]).toBeInstanceOf(entities.Tag);
  });

  test('two patches are stored by one save', async () => {
    const { load, patch, stored } = session();
    const { book, save } = await load(1);
    patch(book, { shelf: 2, chapters: [{ name: 'Calm' }], size: { width: 1 } });
    patch(book, { shelf: 1, chapters: [{ id: 1, pages: 11 }], size: { height: 2 } });
    expect(await stored(save)).toEqual({
      'books 1': { size: { width: 1, height: 2 } },
      'chapters 1': { pages: 11 },
      'chapters new 1': { book_id: 1, name: 'Calm', pages: 1, notes: null },
    });
  });

  test('a loaded entity is assigned as it is', async () => {
    const { load, entities, governed, stored } = session();
    const { book, save, find } = await load(1);
    const given = {
      author: await find(entities.Author, 2),
      publisher: await find(entities.Publisher, 2),
      shelf: await find(entities.Shelf, 2),
    };
    patch(book, given, governed);

    for (const [name, entity] of Object.entries(given)) expect(book[name]).toBe(entity);
    expect(await stored(save)).toEqual({
      'books 1': { author_id: 2, publisher_id: 2, shelf_id: 2 },
    });
  });

  describe('resolve', () => {
    test('supplies each ref that is not held', async () => {
      const { load, patch, stored } = session();
      const { book, save, find } = await load(1);
      const asked: unknown[] = [];
      const resolve: PatchOptions['resolve'] = (Entity, id) => {
        asked.push(id);
        return find(Entity, id as number);
      };
      await patch(book, { shelf: 2, tags: [1, 3] }, { async: true, resolve });

      expect(asked).toEqual([2, 3]);
      expect([book.shelf.label, book.tags[1].label]).toEqual(['Travel', 'rare']);
      expect(await stored(save)).toEqual({
        'books 1': { shelf_id: 2 },
        'book_tags 1,2': 'deleted',
        'book_tags 1,3': { book_id: 1, tag_id: 3 },
      });
    });

    test('refuses a key with no row', async () => {
      const { load, patch, expectNoWrite } = session();
      const { book, save, find } = await load(1);
      const resolve: PatchOptions['resolve'] = (Entity, id) => find(Entity, id as number);
      await expect(
        patch(book, { ...GOOD_PART, tags: [3, 9] }, { async: true, resolve }),
      ).rejects.toMatchObject({ issues: [{ code: 'invalid_value', path: ['tags', 1] }] });
      await expectNoWrite(save);
    });

    test('may answer at once', async () => {
      const { load, patch, entities, stored } = session();
      const { book, save, find } = await load(1);
      const travel = await find(entities.Shelf, 2);
      patch(book, { shelf: 2 }, { resolve: () => travel });
      expect(book.shelf).toBe(travel);
      expect(await stored(save)).toEqual({ 'books 1': { shelf_id: 2 } });
    });
  });

  if (!route.isMain) return;

  describe('with no relation loaded', () => {
    test('columns are patched, and nothing is loaded', async () => {
      const { load, patch, sentBy, stored } = session();
      const { book, save } = await load(1, []);
      expect(await sentBy(() => patch(book, { title: 'Waves' }))).toEqual([]);
      expect(await stored(save)).toEqual({ 'books 1': { title: 'Waves' } });
    });

    test('a ref is re-pointed', async () => {
      const { load, patch, stored } = session();
      const { book, save } = await load(1, []);
      patch(book, { shelf: 2 });
      expect(await stored(save)).toEqual({ 'books 1': { shelf_id: 2 } });
    });

    test('a ref is unlinked', async () => {
      const { load, patch, stored } = session();
      const { book, save } = await load(1, []);
      expect(patch(book, { shelf: null })).toHaveLength(1);
      expect(await stored(save)).toEqual({ 'books 1': { shelf_id: null } });
    });

    test.each<[string, object, PatchOptions?]>([
      ['author', { author: { name: 'Anna' } }],
      ['chapters', { chapters: [{ id: 2, pages: 21 }] }],
      ['chapters', { chapters: [{ name: 'Calm' }] }, { arrays: 'sync' }],
      ['chapters', { chapters: [] }, { arrays: 'replace' }],
    ])('an edit of %s says to load it: %j', async (name, body, options) => {
      const { load, patch, sentBy, expectNoWrite } = session();
      const { book, save } = await load(1, []);
      const edit = () => attempt(() => patch(book, { title: 'Waves', ...body }, options));
      const sent = await sentBy(() => {
        expect(edit).toThrow(SchemaError);
        expect(edit).toThrow(new RegExp(`${name}.*load|load.*${name}`, 'is'));
      });
      expect(sent).toEqual([]);
      await expectNoWrite(save);
    });
  });
}
