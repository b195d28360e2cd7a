import type { changedRows, Tables } from './rows.js';

// The data that every ORM maps. Stored values differ from the classes' defaults, so a default that
// reaches a row shows. No class has a field for `chapters.notes`.

export const LIBRARY_SCHEMA = `
  CREATE TABLE authors (
    id serial PRIMARY KEY, name text NOT NULL, role text NOT NULL DEFAULT 'member', token text);
  CREATE TABLE publishers (id serial PRIMARY KEY, name text NOT NULL);
  CREATE TABLE shelves (id serial PRIMARY KEY, label text NOT NULL, floor int NOT NULL DEFAULT 1);
  CREATE TABLE tags (id serial PRIMARY KEY, label text NOT NULL, colour text NOT NULL DEFAULT 'grey');
  CREATE TABLE books (
    id serial PRIMARY KEY, title text NOT NULL, subtitle text, blurb text,
    meta jsonb NOT NULL, size jsonb,
    author_id int REFERENCES authors, publisher_id int REFERENCES publishers,
    shelf_id int REFERENCES shelves);
  CREATE TABLE chapters (
    id serial PRIMARY KEY, book_id int NOT NULL REFERENCES books,
    name text NOT NULL, pages int NOT NULL DEFAULT 1, notes text);
  CREATE TABLE book_tags (
    book_id int REFERENCES books, tag_id int REFERENCES tags, PRIMARY KEY (book_id, tag_id));
`;

export const META = { edition: 1, print: { paper: 'matte', colour: true }, keywords: ['sea'] };

export const LIBRARY: Tables = {
  authors: [
    { id: 1, name: 'Ann', role: 'admin', token: 'token-1' },
    { id: 2, name: 'Bob', role: 'editor', token: 'token-2' },
  ],
  publishers: [
    { id: 1, name: 'North' },
    { id: 2, name: 'South' },
  ],
  shelves: [
    { id: 1, label: 'Fiction', floor: 2 },
    { id: 2, label: 'Travel', floor: 3 },
  ],
  tags: [
    { id: 1, label: 'new', colour: 'red' },
    { id: 2, label: 'signed', colour: 'blue' },
    { id: 3, label: 'rare', colour: 'gold' },
  ],
  books: [
    {
      id: 1,
      title: 'Tides',
      subtitle: 'A year at sea',
      blurb: 'Salty',
      meta: META,
      size: { width: 12, height: 20 },
      author_id: 1,
      publisher_id: 1,
      shelf_id: 1,
    },
    {
      id: 2,
      title: 'Dunes',
      subtitle: null,
      blurb: null,
      meta: {},
      size: null,
      author_id: null,
      publisher_id: null,
      shelf_id: null,
    },
  ],
  chapters: [
    { id: 1, book_id: 1, name: 'Ebb', pages: 10, notes: 'first draft' },
    { id: 2, book_id: 1, name: 'Flow', pages: 20, notes: 'proofread' },
    { id: 3, book_id: 2, name: 'Sand', pages: 30, notes: 'outline' },
  ],
  book_tags: [
    { book_id: 1, tag_id: 1 },
    { book_id: 1, tag_id: 2 },
  ],
};

export const RELATIONS = ['author', 'publisher', 'shelf', 'chapters', 'tags'] as const;

export type EntityName = 'Author' | 'Publisher' | 'Shelf' | 'Tag' | 'Chapter' | 'Book';

/** What one request has: a book, and the way to store it that docs/entities.md shows. */
export interface Loaded {
  book: any;
  save(): Promise<unknown>;
  /** Another entity, loaded in the same unit of work. */
  find(Entity: any, id: number): Promise<any>;
}

/** The library as one ORM maps it. */
export interface Library {
  /** The property that holds each entity's key. Its outside name is always `id`. */
  key: 'id' | '_id';
  entities: Record<EntityName, any>;
  /** The class that the book's decorators stand on. */
  declared: any;
  /** All that the ORM has sent. */
  statements: string[];
  load(id: number, relations?: readonly string[]): Promise<Loaded>;
  /** What is stored, read without the ORM. */
  tables(): Promise<Tables>;
  /** Every row that differs from the start. */
  changed(): Promise<ReturnType<typeof changedRows>>;
  reset(): Promise<void>;
  close(): Promise<unknown>;
}
