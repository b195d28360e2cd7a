import type { PatchOptions } from 'fieldtag';
import { expect } from 'vitest';
import { META } from './library.js';
import type { Row } from './rows.js';

export interface Scenario {
  name: string;
  /** Book 1 has every relation, and book 2 has only a chapter. Default 1. */
  book?: number;
  body: object;
  options?: PatchOptions;
  /** A DTO cannot carry this body. */
  bodyOnly?: true;
  /** It runs on every route, and not only on the main ones. */
  everywhere?: true;
}

const SYNC = { arrays: 'sync' } as const;
const REPLACE = { arrays: 'replace' } as const;
const newChapter = (name: string, pages = 1) => ({ book_id: 1, name, pages, notes: null });

/** Patches, with every row that the next save must change, and the paths that they report. */
export const STORED: (Scenario & { rows: Record<string, Row | 'deleted'>; paths?: string[] })[] = [
  {
    name: 'edits a column',
    body: { title: 'Waves', subtitle: 'A year at sea' },
    rows: { 'books 1': { title: 'Waves' } },
    paths: ['title'],
  },
  {
    name: 'clears a nullable column',
    body: { subtitle: null },
    rows: { 'books 1': { subtitle: null } },
    paths: ['subtitle'],
  },
  {
    name: 'clears an optional column',
    everywhere: true,
    body: { blurb: null },
    bodyOnly: true,
    rows: { 'books 1': { blurb: null } },
    paths: ['blurb'],
  },
  {
    name: "clears a related row's column",
    body: { author: { token: null } },
    rows: { 'authors 1': { token: null } },
  },

  {
    name: 'edits a relation that is given no key',
    body: { author: { name: 'Anna' } },
    rows: { 'authors 1': { name: 'Anna' } },
    paths: ['author.name'],
  },
  {
    name: 'edits a relation under its own key',
    body: { author: { id: 1, name: 'Anna' }, publisher: { id: 1, name: 'Polar' } },
    rows: { 'authors 1': { name: 'Anna' }, 'publishers 1': { name: 'Polar' } },
    paths: ['author.name', 'publisher.name'],
  },
  {
    name: 're-points a relation, and leaves both rows alone',
    body: { author: { id: 2 } },
    rows: { 'books 1': { author_id: 2 } },
    paths: ['author'],
  },
  {
    name: 're-points a relation, and stores only the given values there',
    body: { author: { id: 2, name: 'Bobby' } },
    rows: { 'books 1': { author_id: 2 }, 'authors 2': { name: 'Bobby' } },
  },
  {
    name: 're-points a relation, with a value that is the default',
    everywhere: true,
    body: { author: { id: 2, role: 'member' } },
    rows: { 'books 1': { author_id: 2 }, 'authors 2': { role: 'member' } },
  },
  {
    name: 're-points a relation, and clears a column there',
    body: { author: { id: 2, token: null } },
    rows: { 'books 1': { author_id: 2 }, 'authors 2': { token: null } },
  },
  {
    name: 'links a relation',
    book: 2,
    body: { author: { id: 2 } },
    rows: { 'books 2': { author_id: 2 } },
    paths: ['author'],
  },
  {
    name: 'unlinks relations, and keeps their rows',
    body: { author: null, publisher: null },
    rows: { 'books 1': { author_id: null, publisher_id: null } },
    paths: ['author', 'publisher'],
  },
  {
    name: 'makes a related row that has no key, with its defaults',
    book: 2,
    body: { author: { name: 'Cy' } },
    rows: {
      'books 2': { author_id: expect.any(Number) },
      'authors new 1': { name: 'Cy', role: 'member', token: null },
    },
  },

  {
    name: 're-points a ref by its key',
    body: { shelf: 2 },
    rows: { 'books 1': { shelf_id: 2 } },
    paths: ['shelf'],
  },
  {
    name: 're-points a ref by an object, and edits nothing there',
    body: { shelf: { id: 2, label: 'Mine', floor: 9 } },
    rows: { 'books 1': { shelf_id: 2 } },
  },
  { name: 'links a ref', book: 2, body: { shelf: 1 }, rows: { 'books 2': { shelf_id: 1 } } },
  { name: 'unlinks a ref', body: { shelf: null }, rows: { 'books 1': { shelf_id: null } } },
  {
    name: 'links and unlinks a list of refs',
    body: { tags: [2, { id: 3, label: 'mine' }] },
    rows: { 'book_tags 1,1': 'deleted', 'book_tags 1,3': { book_id: 1, tag_id: 3 } },
  },
  {
    name: 'empties a list of refs',
    body: { tags: [] },
    rows: { 'book_tags 1,1': 'deleted', 'book_tags 1,2': 'deleted' },
  },
  {
    name: 'fills an empty list of refs',
    book: 2,
    body: { tags: [1] },
    rows: { 'book_tags 2,1': { book_id: 2, tag_id: 1 } },
  },

  {
    name: 'edits a child, and keeps the others',
    body: { chapters: [{ id: 2, pages: 21 }] },
    rows: { 'chapters 2': { pages: 21 } },
    paths: ['chapters.1.pages'],
  },
  {
    name: 'adds children, with their defaults',
    body: { chapters: [{ name: 'Calm' }, { name: 'Storm', pages: 5 }] },
    rows: { 'chapters new 1': newChapter('Calm'), 'chapters new 2': newChapter('Storm', 5) },
  },
  {
    name: "leaves a child's undeclared column alone",
    body: { chapters: [{ id: 1, name: 'Low', notes: 'mine', book: 2, bookId: 2 }] },
    rows: { 'chapters 1': { name: 'Low' } },
  },
  {
    name: 'syncs children: edits, adds and removes',
    body: { chapters: [{ name: 'Calm' }, { id: 2, pages: 21 }] },
    options: SYNC,
    rows: {
      'chapters 1': 'deleted',
      'chapters 2': { pages: 21 },
      'chapters new 1': newChapter('Calm'),
    },
  },
  {
    name: 'syncs children by their keys alone',
    body: { chapters: [{ id: 1 }] },
    options: SYNC,
    rows: { 'chapters 2': 'deleted' },
  },
  {
    name: 'syncs children to none',
    body: { chapters: [] },
    options: SYNC,
    rows: { 'chapters 1': 'deleted', 'chapters 2': 'deleted' },
  },
  {
    name: 'replaces children, and a matched one keeps its row',
    body: { chapters: [{ id: 2, name: 'Flood', pages: 20 }] },
    options: REPLACE,
    rows: { 'chapters 1': 'deleted', 'chapters 2': { name: 'Flood' } },
  },
  {
    name: 'replaces children, and resets only what input can set',
    everywhere: true,
    body: { chapters: [{ id: 1, name: 'Ebb' }, { name: 'Calm' }] },
    options: REPLACE,
    rows: {
      'chapters 1': { pages: 1 },
      'chapters 2': 'deleted',
      'chapters new 1': newChapter('Calm'),
    },
  },

  {
    name: 'edits a key of a JSON column',
    body: { meta: { edition: 2 } },
    rows: { 'books 1': { meta: { ...META, edition: 2 } } },
    paths: ['meta.edition'],
  },
  {
    name: 'edits deep inside a JSON column',
    body: { meta: { print: { paper: 'gloss' } } },
    rows: { 'books 1': { meta: { ...META, print: { paper: 'gloss', colour: true } } } },
    paths: ['meta.print.paper'],
  },
  {
    name: 'deletes a key of a JSON column',
    body: { meta: { print: null } },
    rows: { 'books 1': { meta: { edition: 1, keywords: ['sea'] } } },
    paths: ['meta.print'],
  },
  {
    name: 'replaces a list inside a JSON column',
    body: { meta: { keywords: ['sea', 'salt'] } },
    rows: { 'books 1': { meta: { ...META, keywords: ['sea', 'salt'] } } },
  },
  {
    name: 'adds a key to an empty JSON column',
    book: 2,
    body: { meta: { edition: 1 } },
    rows: { 'books 2': { meta: { edition: 1 } } },
  },
  {
    name: 'edits a model in a JSON column',
    body: { size: { width: 13 } },
    rows: { 'books 1': { size: { width: 13, height: 20 } } },
    paths: ['size.width'],
  },
  {
    name: 'fills a null JSON column',
    book: 2,
    body: { size: { width: 1, height: 2 } },
    rows: { 'books 2': { size: { width: 1, height: 2 } } },
  },
  { name: 'clears a JSON column', body: { size: null }, rows: { 'books 1': { size: null } } },

  {
    name: 'changes everything at once',
    everywhere: true,
    body: {
      title: 'Waves',
      meta: { edition: 2 },
      author: { id: 2 },
      publisher: { name: 'Polar' },
      shelf: 2,
      chapters: [{ id: 2, pages: 21 }, { name: 'Calm' }],
      tags: [3, 1, 2],
    },
    options: SYNC,
    rows: {
      'books 1': { title: 'Waves', meta: { ...META, edition: 2 }, author_id: 2, shelf_id: 2 },
      'publishers 1': { name: 'Polar' },
      'chapters 1': 'deleted',
      'chapters 2': { pages: 21 },
      'chapters new 1': newChapter('Calm'),
      'book_tags 1,3': { book_id: 1, tag_id: 3 },
    },
  },
];

const BOTH_CHAPTERS = [
  { id: 1, name: 'Ebb', pages: 10 },
  { id: 2, name: 'Flow', pages: 20 },
];

/** Patches that report nothing, after which a save writes nothing. */
export const UNCHANGED: Scenario[] = [
  { name: 'no keys', body: {} },
  { name: 'the stored columns', body: { title: 'Tides', meta: META, size: { width: 12 } } },
  { name: "the book's own key", body: { id: 1 } },
  { name: 'the held relations', body: { author: { id: 1, name: 'Ann' }, publisher: { id: 1 } } },
  { name: 'the held refs', body: { shelf: 1, tags: [1, 2] } },
  {
    name: 'an edit of held refs',
    body: { shelf: { id: 1, floor: 9 }, tags: [{ id: 1, label: 'x' }, 2] },
  },
  { name: 'no children to merge', body: { chapters: [] } },
  { name: 'the same children, merged', body: { chapters: BOTH_CHAPTERS.toReversed() } },
  {
    name: 'the same children, synced',
    everywhere: true,
    body: { chapters: BOTH_CHAPTERS },
    options: SYNC,
  },
  { name: 'the same children, replaced', body: { chapters: BOTH_CHAPTERS }, options: REPLACE },
  { name: 'ignored nulls', body: { subtitle: null, shelf: null }, options: { nulls: 'ignore' } },
];

/** Good changes of every kind, which a refusal must not let through. */
export const GOOD_PART = {
  subtitle: 'Revised',
  meta: { print: { paper: 'gloss' } },
  author: { id: 2, name: 'Bobby' },
  shelf: 2,
  chapters: [{ id: 1, pages: 11 }, { name: 'Calm' }],
  tags: [3],
};

/** Patches with the one fault that each is refused for. */
export const REFUSED: (Scenario & { fault: RegExp })[] = [
  { name: "another book's key", body: { id: 2 }, fault: /^conflict _?id$/ },
  { name: 'a wrong type', body: { title: 5 }, fault: /^invalid_type title$/ },
  { name: 'null for a required column', body: { title: null }, fault: / title$/ },
  { name: 'a broken constraint', body: { title: '' }, fault: /^constraint title$/ },
  {
    name: "a broken constraint on another key's row",
    everywhere: true,
    body: { author: { id: 2, name: '' } },
    fault: /^constraint author.name$/,
  },
  {
    name: "a child's broken constraint",
    body: { chapters: [{ name: 'Calm' }, { id: 2, pages: 0 }] },
    options: SYNC,
    fault: /^constraint chapters.1.pages$/,
  },
  {
    name: 'a broken constraint in a JSON column',
    body: { size: { width: 0 } },
    fault: /^constraint size.width$/,
  },
  {
    name: 'another readOnly key',
    everywhere: true,
    body: { publisher: { id: 2, name: 'B' } },
    fault: /^conflict publisher/,
  },
  {
    name: 'a readOnly key where nothing is held',
    book: 2,
    body: { publisher: { id: 2, name: 'B' } },
    fault: /^conflict publisher/,
  },
  {
    name: 'a new child that is incomplete',
    everywhere: true,
    body: { chapters: [{ pages: 3 }] },
    fault: /^required chapters.0.name$/,
  },
  {
    name: "another book's child",
    body: { chapters: [{ id: 3, name: 'Mine' }] },
    options: SYNC,
    fault: / chapters.0/,
  },
  {
    name: 'a replaced child that is incomplete',
    everywhere: true,
    body: { chapters: [{ id: 1 }] },
    options: REPLACE,
    fault: /^required chapters.0.name$/,
  },
  { name: 'a ref with no key', body: { shelf: { label: 'Mine' } }, fault: / shelf/ },
  { name: 'a ref of the wrong type', body: { tags: [1, 'rare'] }, fault: /^invalid_type tags.1/ },
];
