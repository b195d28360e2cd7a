import { IsNotEmpty } from 'class-validator';
import { clone, diff, field, mapTo, patch, set, t } from 'fieldtag';
import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { META } from './support/library.js';
import { startPostgres } from './support/postgres.js';
import { Size } from './support/tags.js';

class Book {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String) @IsNotEmpty() title!: string;
  @field(String, { nullable: true }) subtitle!: string | null;
  @field(String, { optional: true, writeOnly: true }) blurb?: string;
  @field(t.record(t.unknown)) meta!: Record<string, unknown>;
  @field(Size, { nullable: true }) size!: Size | null;

  @field('shelf', t.int, { nullable: true, tags: { db: 'shelf_id' } })
  shelf_id!: number | null;
}

const postgres = await startPostgres();
const pool = new pg.Pool({ connectionString: postgres.url, max: 1 });
const database = new Kysely<{ books: Book }>({ dialect: new PostgresDialect({ pool }) });
afterAll(() => database.destroy());
beforeEach(postgres.reset);

const books = database.selectFrom('books').selectAll().orderBy('id');
const load = () => books.executeTakeFirstOrThrow();

/** Edits book 1's row, and gives the columns that were sent. */
async function update(edit: (row: Book) => unknown) {
  const before = await load();
  const row = clone(before);
  edit(row);
  const columns = diff(before, row, {
    as: Book,
    deep: false,
    tag: 'db',
    trusted: true,
  });
  if (Object.keys(columns).length > 0) {
    await database.updateTable('books').set(columns).where('id', '=', 1).execute();
  }
  return columns;
}

test.each<[object, object]>([
  [{ title: 'Waves', subtitle: 'A year at sea' }, { title: 'Waves' }],
  [
    { subtitle: null, blurb: null, size: null },
    { subtitle: null, blurb: null, size: null },
  ],
  [{ blurb: 'Briny' }, { blurb: 'Briny' }],
  [{ shelf: 2 }, { shelf_id: 2 }],
  [{ size: { width: 13 } }, { size: { width: 13, height: 20 } }],
  [{ meta: { edition: 2 } }, { meta: { ...META, edition: 2 } }],
  [{ meta: { print: null } }, { meta: { edition: 1, keywords: ['sea'] } }],
])('the patch %j sends and stores only %j', async (body, columns) => {
  expect(await update((row) => patch(row, body, { as: Book }))).toEqual(columns);
  expect(await postgres.changed()).toEqual({ 'books 1': columns });
});

test.each([{}, { title: 'Tides', meta: META }, { id: 2, author_id: 2, shelf_id: 2 }])(
  'the patch %j sends nothing',
  async (body) => {
    expect(await update((row) => patch(row, body, { as: Book }))).toEqual({});
  },
);

test("a row is held to the model's types and constraints", async () => {
  const body = { subtitle: 'Revised', title: '', size: { width: 'wide' } };
  const refuse = (row: Book) =>
    expect(faultsOf(() => patch(row, body, { as: Book })).sort()).toEqual([
      'constraint title',
      'invalid_type size.width',
    ]);
  expect(await update(refuse)).toEqual({});
});

test('set takes the model too', async () => {
  await update((row) => {
    set(row, 'size.width', '13', { as: Book });
    expect(faultsOf(() => set(row, 'id', 2, { as: Book }))).toHaveLength(1);
  });
  expect(await postgres.changed()).toEqual({ 'books 1': { size: { width: 13, height: 20 } } });
});

test('a diff for a client is deep, in outside names, and hides what is hidden', async () => {
  const [before, row] = [await load(), await load()];
  patch(row, { shelf: 2, blurb: 'Briny', size: { width: 13 } }, { as: Book });
  expect(diff(before, row, { as: Book })).toEqual({ shelf: 2, size: { width: 13 } });
});

test("mapTo makes instances of rows, and reads the driver's text", async () => {
  class Shelved {
    @field(t.int, { readOnly: true }) id!: number;
    @field(Size, { nullable: true }) size!: Size | null;
    @field(t.int) total!: number;
  }
  const rows = await books.select(({ fn }) => fn.countAll().over().as('total')).execute();
  const views = mapTo([Shelved], rows);

  expect(rows[0]!.total).toBe('2');
  expect(views).toEqual([
    { id: 1, size: { width: 12, height: 20 }, total: 2 },
    { id: 2, size: null, total: 2 },
  ]);
  expect(views[0]!.size).toBeInstanceOf(Size);
});
