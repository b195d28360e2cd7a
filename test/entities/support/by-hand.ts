import { expect, test } from 'vitest';
import { META, type Library } from './library.js';
import { writesIn } from './rows.js';
import type { Session } from './session.js';

/** Points book 1 to shelf 2 and tags 2 and 3, and swaps chapter 1 for a new one, as the ORM's users do. */
export type Relink = (book: any, entities: Library['entities']) => void;

/** The mapping is judged with no patch, so that a fault of its own cannot pass for one of `patch`. */
export function testByHand(session: () => Session, relink: Relink) {
  test('a load and a save write nothing', async () => {
    const { load, expectNoWrite } = session();
    // Not book 2: every save of TypeORM's writes a null relation again.
    await expectNoWrite((await load(1)).save);
  });

  test('every kind of assignment shows in the rows', async () => {
    const { load, entities, sentBy, changed } = session();
    const { book, save } = await load(1);
    book.subtitle = null;
    book.meta = { ...META, edition: 2 };
    book.author.name = 'Anna';
    book.chapters[1].pages = 21;
    relink(book, entities);

    expect(writesIn(await sentBy(save))).not.toEqual([]);
    expect(await changed()).toEqual({
      'authors 1': { name: 'Anna' },
      'books 1': { subtitle: null, meta: { ...META, edition: 2 }, shelf_id: 2 },
      'chapters 1': 'deleted',
      'chapters 2': { pages: 21 },
      'chapters new 1': { book_id: 1, name: 'New', pages: 1, notes: null },
      'book_tags 1,1': 'deleted',
      'book_tags 1,3': { book_id: 1, tag_id: 3 },
    });
  });
}
