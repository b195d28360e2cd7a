import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import type { Postgres } from './postgres.js';

// The handlers in docs/entities.md, run as they are printed.

const BLOCKS = /^```\w+ title="(.+)"\n([^]*?)^```$/gm;
const FILES = new Map(
  [...readFileSync('docs/entities.md', 'utf8').matchAll(BLOCKS)].map(([, name, text]) => [
    name!,
    text!,
  ]),
);
const BODY = JSON.parse(FILES.get('body.json')!);

/** The module that the page has for an ORM. */
export function printedFor(orm: string) {
  const folder = resolve(`.build/${orm}-${process.env.FIELDTAG_CODEGEN}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, 'tsconfig.json'),
    '{ "extends": "../../tsconfig.json", "include": ["."] }',
  );
  for (const [name, text] of FILES) writeFileSync(join(folder, name), text);
  return import(join(folder, `${orm}.ts`));
}

export const requestOf = (body: object) =>
  new Request('http://localhost/', {
    method: 'PATCH',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });

interface Handler {
  answer(id: number, request: Request): Promise<Response>;
  close(): Promise<unknown>;
}

export function describeHandler(
  postgres: Postgres,
  orm: string,
  open: (printed: any) => Promise<Handler>,
) {
  describe('the handler in the docs', () => {
    let handler: Handler;
    beforeAll(async () => void (handler = await open(await printedFor(orm))));
    beforeEach(postgres.reset);
    afterAll(() => handler.close());

    test('stores the body, and answers with the book', async () => {
      const response = await handler.answer(1, requestOf({ ...BODY, title: 'Waves' }));
      expect(await postgres.changed()).toEqual({
        'books 1': { title: 'Waves', author_id: 2 },
        'chapters 1': 'deleted',
        'chapters 2': { pages: 21 },
        'chapters new 1': { book_id: 1, name: 'Calm', pages: 1, notes: null },
      });
      expect(await response.json()).toEqual({
        id: 1,
        title: 'Waves',
        author: { id: 2, name: 'Bob' },
        chapters: [
          { id: 2, name: 'Flow', pages: 21 },
          { id: 101, name: 'Calm', pages: 1 },
        ],
      });
    });

    test('refuses an author who does not exist', async () => {
      await expect(handler.answer(1, requestOf({ ...BODY, author: 9 }))).rejects.toMatchObject({
        issues: [{ code: 'invalid_value', path: ['author'] }],
      });
      expect(await postgres.changed()).toEqual({});
    });

    test('answers 404 for a book that does not', async () => {
      expect((await handler.answer(9, requestOf(BODY))).status).toBe(404);
    });
  });
}
