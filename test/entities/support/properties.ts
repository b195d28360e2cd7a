import fc from 'fast-check';
import { attempt, bindForm, patch, toForm, type PatchOptions } from 'fieldtag';
import { expect, test } from 'vitest';
import { LIBRARY } from './library.js';
import { changedRows, writesIn, type Row } from './rows.js';
import type { Session } from './session.js';
import { agreeingWith, stateOf } from './state.js';

/** Each run is several trips to the database. */
const runs = (share: number) => ({ numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! * share) });

const some = (keys: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record(keys, { requiredKeys: [], noNullPrototype: true }) as fc.Arbitrary<Row>;
const orNull = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 4 });
const mostly = (good: fc.Arbitrary<unknown>, ...bad: unknown[]) =>
  fc.oneof({ weight: 14, arbitrary: good }, { weight: 1, arbitrary: fc.constantFrom(...bad) });

const word = fc.constantFrom('Ann', 'Ebb', 'Tides', 'member', "O'Neil", 'ünï', '007');
const text = mostly(word, '', 5);
const count = mostly(fc.integer({ min: 1, max: 20 }), 0, 'x');
const id = fc.integer({ min: 1, max: 2 });
const jsonLeaf = fc.oneof(word, fc.nat(3), fc.boolean(), fc.array(word, { maxLength: 2 }));

const chapter = fc.oneof(
  fc.record({ name: text, pages: count }, { requiredKeys: ['name'] }),
  fc.record({ id: mostly(id, 3, 9), name: text, pages: count }, { requiredKeys: ['id'] }),
);

const request = fc.record({
  book: fc.constantFrom(1, 1, 1, 2),
  arrays: fc.constantFrom<PatchOptions['arrays']>(undefined, 'sync', 'replace'),
  body: some({
    title: text,
    subtitle: orNull(word),
    blurb: word,
    meta: some({
      edition: orNull(jsonLeaf),
      keywords: orNull(jsonLeaf),
      print: orNull(some({ paper: orNull(word), colour: fc.boolean() })),
    }),
    size: orNull(some({ width: count, height: count })),
    author: orNull(some({ id, name: text, role: word, token: orNull(word) })),
    publisher: orNull(some({ id: mostly(fc.constant(1), 2), name: word })),
    shelf: orNull(fc.oneof(id, fc.record({ id, label: word }))),
    chapters: fc.array(chapter, { maxLength: 3 }),
    tags: fc.shuffledSubarray([1, 2, 3]),
  }),
});

type Request = typeof request extends fc.Arbitrary<infer Value> ? Value : never;

/** Whether a patch names this row, as `changedRows` calls it. */
function names({ book, body, arrays }: Request, row: string, change: Row | 'deleted') {
  const [table, key] = row.split(' ') as [string, string];
  const held = LIBRARY.books![book - 1]!;
  const isRelated = (name: string) =>
    !!body[name] && key === String(body[name].id ?? held[`${name}_id`] ?? 'new');

  if (table === 'books') return key === String(book);
  if (table === 'authors') return isRelated('author');
  if (table === 'publishers') return isRelated('publisher');
  if (table === 'book_tags') return !!body.tags && key.startsWith(`${book},`);
  if (table !== 'chapters' || !body.chapters) return false;
  if (key === 'new') return true;
  const isOwn = LIBRARY.chapters![Number(key) - 1]!.book_id === book;
  const isListed = body.chapters.some((item: Row) => String(item.id) === key);
  return isOwn && (change === 'deleted' ? !!arrays && !isListed : isListed);
}

export function testProperties(session: () => Session) {
  test('a save stores all that any patch did, in the rows that it names', async () => {
    const { key, load, reset, patch, sentBy, changed } = session();
    const outcomes = new Set<boolean>();

    const holds = async (sample: Request) => {
      await reset();
      const { book, save } = await load(sample.book);
      const before = stateOf(book, key);
      const { success, data } = attempt(() => patch(book, sample.body, { arrays: sample.arrays }));
      outcomes.add(success);

      if (!data?.length) {
        expect(stateOf(book, key)).toEqual(before);
        const writes = writesIn(await sentBy(save));
        // Every save of TypeORM's writes book 2's null relations again.
        if (sample.book === 1) expect(writes).toEqual([]);
        expect(await changed()).toEqual({});
        return;
      }

      const { author } = stateOf(book, key);
      await save();
      const fresh = stateOf((await load(sample.book)).book, key);
      expect(fresh).toEqual(agreeingWith(stateOf(book, key), author, fresh));
      const rows = Object.entries(await changed());
      expect(rows.filter(([row, change]) => !names(sample, row, change))).toEqual([]);
    };

    await fc.assert(fc.asyncProperty(request, holds), runs(1 / 10));
    expect(outcomes.size).toBe(2);
  });

  test('an unchanged edit form changes nothing, whatever is stored', async () => {
    const { load, reset, tables, Model, governed, ...route } = session();

    const holds = async ({ book: id, body, arrays }: Request) => {
      await reset();
      const earlier = await load(id);
      attempt(() => route.patch(earlier.book, body));
      await earlier.save();

      const before = await tables();
      const { book, save } = await load(id);
      const page = toForm(route.shown(book)).toString();
      expect(patch(book, bindForm(Model, page), { arrays, ...governed })).toEqual([]);
      await save();
      expect(changedRows(before, await tables())).toEqual({});
    };

    await fc.assert(fc.asyncProperty(request, holds), runs(1 / 50));
  });
}
