import { PGlite, types } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { afterAll } from 'vitest';
import { LIBRARY, LIBRARY_SCHEMA } from './library.js';
import { changedRows, FIRST_NEW_ID, type Tables } from './rows.js';

/** A PostgreSQL on loopback for one test file, with the library's tables and any more. */
export async function startPostgres(moreSchema = '', moreRows: Tables = {}) {
  const database = await PGlite.create();
  await database.exec(`SET TIME ZONE 'UTC'; ${LIBRARY_SCHEMA} ${moreSchema}`);
  const server = new PGLiteSocketServer({
    db: database,
    host: '127.0.0.1',
    port: 0,
    maxConnections: 4,
  });
  await server.start();
  afterAll(async () => {
    await server.stop();
    await database.close();
  });

  const seed = Object.entries({ ...LIBRARY, ...moreRows });
  const refill = [
    ...seed.toReversed().map(([table]) => `DELETE FROM ${table}`),
    ...seed.map(
      ([table, rows]) =>
        `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $$${JSON.stringify(rows)}$$)`,
    ),
    `SELECT setval(oid, ${FIRST_NEW_ID}) FROM pg_class WHERE relkind = 'S'`,
  ].join(';');
  const everyTable = seed.map(
    ([table]) => `(SELECT coalesce(json_agg(${table}), '[]') FROM ${table}) AS ${table}`,
  );

  /** Most tests write nothing, and the log's position tells so at once. */
  let filledAt: unknown;
  async function reset() {
    const position = 'SELECT pg_current_wal_insert_lsn() AS at';
    if ((await database.exec(position))[0]!.rows[0]!.at === filledAt) return;
    await database.exec(refill);
    filledAt = (await database.exec(position))[0]!.rows[0]!.at;
  }

  async function tables() {
    const parsers = { [types.JSON]: parseExactly };
    return (await database.query<Tables>(`SELECT ${everyTable.join()}`, [], { parsers })).rows[0]!;
  }

  return {
    url: `postgres://postgres:postgres@${server.getServerConn()}/postgres`,
    reset,
    tables,
    changed: async () => changedRows(Object.fromEntries(seed), await tables()),
  };
}

/** A bigint column comes as text, which a number would round. */
const parseExactly = (json: string) => JSON.parse(json.replace(/:(\d{16,})/g, ':"$1"'));

export type Postgres = Awaited<ReturnType<typeof startPostgres>>;
