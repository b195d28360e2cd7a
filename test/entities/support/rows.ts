import { isDeepStrictEqual } from 'node:util';

export type Row = Record<string, any>;
export type Tables = Record<string, Row[]>;

/** Ids from here on were made by a save. */
export const FIRST_NEW_ID = 100;

/** Each row under a name such as `'chapters 2'`, `'chapters new 1'` or `'book_tags 1,3'`. */
function byName(tables: Tables) {
  const named = new Map<string, Row>();
  for (const [table, rows] of Object.entries(tables)) {
    let added = 0;
    for (const { id, ...columns } of rows.toSorted((a, b) => a.id - b.id)) {
      if (id === undefined) {
        // A table with no id has its first two columns for a key.
        named.set(`${table} ${Object.values(columns).slice(0, 2).join()}`, columns);
      } else {
        const isNew = typeof id === 'number' && id >= FIRST_NEW_ID;
        named.set(`${table} ${isNew ? `new ${++added}` : id}`, columns);
      }
    }
  }
  return named;
}

/** Every row that differs: its changed columns, all of a new row's, or `'deleted'`. */
export function changedRows(before: Tables, after: Tables) {
  const [old, now] = [byName(before), byName(after)];
  const changed: Record<string, Row | 'deleted'> = {};
  for (const name of old.keys()) if (!now.has(name)) changed[name] = 'deleted';
  for (const [name, row] of now) {
    const columns = Object.entries(row).filter(
      ([column, value]) => !isDeepStrictEqual(old.get(name)?.[column], value),
    );
    if (columns.length > 0) changed[name] = Object.fromEntries(columns);
  }
  return changed;
}

/** The statements of a log that write, in SQL or as a MongoDB command. */
export const writesIn = (statements: string[]) =>
  statements.filter((statement) => /^\s*(insert|update|delete)/i.test(statement));

/** What joins a log while `action` runs, or just after, as a lazy relation's query would. */
export async function sentDuring(statements: string[], action: () => unknown) {
  const start = statements.length;
  await action();
  await new Promise(setImmediate);
  return statements.slice(start);
}
