import type { Row } from './rows.js';

const COLUMNS = {
  book: ['title', 'subtitle', 'blurb', 'meta', 'size'],
  author: ['name', 'role', 'token'],
  publisher: ['name'],
  chapter: ['name', 'pages', 'notes'],
};

/**
 * What a book holds, as plain data that is the same in every ORM. A column that is not there, as on
 * an object with only a key, is `undefined`.
 */
export function stateOf(book: any, key: string) {
  const columnsOf = (entity: any, columns: string[]): Row => ({
    id: entity[key],
    ...Object.fromEntries(columns.map((column) => [column, entity[column]])),
  });
  const { meta, size, ...columns } = columnsOf(book, COLUMNS.book);
  return {
    ...columns,
    subtitle: columns.subtitle ?? null,
    blurb: columns.blurb ?? null,
    json: JSON.stringify([meta ?? {}, size ?? null], withSortedKeys),
    author: book.author ? columnsOf(book.author, COLUMNS.author) : null,
    publisher: book.publisher ? columnsOf(book.publisher, COLUMNS.publisher) : null,
    shelf: book.shelf?.[key] ?? null,
    // SQL keeps no order.
    chapters: [...book.chapters]
      .map((chapter): Row => ({
        ...columnsOf(chapter, COLUMNS.chapter),
        notes: chapter.notes ?? null,
      }))
      .sort((a, b) => a.id - b.id),
    tags: [...book.tags].map((tag) => tag[key]).sort(),
  };
}

function withSortedKeys(_: string, value: unknown) {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)));
}

type State = ReturnType<typeof stateOf>;

/**
 * What a fresh load must be. A re-pointed author knows only some columns, and which they are is
 * read before the save, since TypeORM's sets the unknown nullable ones to `null` in memory.
 */
export function agreeingWith(saved: State, patchedAuthor: State['author'], fresh: State) {
  if (!saved.author) return saved;
  const known = Object.entries(patchedAuthor!).filter(([, value]) => value !== undefined);
  return {
    ...saved,
    author: { ...fresh.author, ...Object.fromEntries(known), id: saved.author.id },
  };
}
