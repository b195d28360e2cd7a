import { wrap } from '@mikro-orm/postgresql';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { LIBRARY, META, type Library } from './support/library.js';
import { mikroOrmLibrary } from './support/mikro-orm.js';
import { mongooseLibrary, plainModels, typegooseModels } from './support/mongoose.js';
import { startPostgres } from './support/postgres.js';
import { changedRows, writesIn } from './support/rows.js';
import { sequelizeLibrary } from './support/sequelize.js';
import { typeOrmLibrary } from './support/typeorm.js';

// The mappings are judged here with no patch, by the assignments that each ORM's users write.

const postgres = await startPostgres();

type Relink = (book: any, entities: Library['entities']) => void;

const inMongoose: Relink = (book) => {
  book.shelf = 2;
  book.chapters.splice(0, 1);
  book.chapters.push({ name: 'New' });
  book.tags = [2, 3];
};

describe.each<[string, (tagged: boolean) => Promise<Library>, Relink]>([
  [
    'TypeORM',
    (tagged) => typeOrmLibrary(postgres, tagged),
    (book, { Chapter }) => {
      book.shelf = { id: 2 };
      book.chapters = [book.chapters[1], Object.assign(new Chapter(), { name: 'New' })];
      book.tags = [{ id: 2 }, { id: 3 }];
    },
  ],
  [
    'MikroORM',
    (tagged) => mikroOrmLibrary(postgres, tagged),
    (book, { Chapter, Shelf, Tag }) => {
      const em = wrap(book, true).__em!;
      book.shelf = em.getReference(Shelf, 2);
      book.chapters.set([book.chapters[1], Object.assign(new Chapter(), { name: 'New' })]);
      book.tags.set([em.getReference(Tag, 2), em.getReference(Tag, 3)]);
    },
  ],
  [
    'Sequelize',
    (tagged) => sequelizeLibrary(postgres, tagged),
    (book, { Chapter }) => {
      book.shelfId = 2;
      book.chapters = [book.chapters[1], Chapter.build({ name: 'New', bookId: 1 })];
      book.tags = [2, 3];
    },
  ],
  ['Typegoose', (tagged) => mongooseLibrary((on) => typegooseModels(on, tagged)), inMongoose],
  ['Mongoose', () => mongooseLibrary(plainModels), inMongoose],
])('%s', (_, open, relink) => {
  describe.each([true, false])('tagged: %s', (tagged) => {
    let library: Library;
    beforeAll(async () => void (library = await open(tagged)));
    beforeEach(() => library.reset());
    afterAll(() => library.close());

    test('a load and a save write nothing', async () => {
      const start = library.statements.length;
      // Not book 2: every save of TypeORM's writes a null relation again.
      await (await library.load(1)).save();
      expect(library.statements.length).toBeGreaterThan(start);
      expect(writesIn(library.statements.slice(start))).toEqual([]);
      expect(changedRows(LIBRARY, await library.tables())).toEqual({});
    });

    test('every kind of assignment shows in the rows', async () => {
      const { book, save } = await library.load(1);
      const start = library.statements.length;
      book.subtitle = null;
      book.meta = { ...META, edition: 2 };
      book.author.name = 'Anna';
      book.chapters[1].pages = 21;
      relink(book, library.entities);
      await save();
      expect(writesIn(library.statements.slice(start))).not.toEqual([]);
      expect(changedRows(LIBRARY, await library.tables())).toEqual({
        'authors 1': { name: 'Anna' },
        'books 1': { subtitle: null, meta: { ...META, edition: 2 }, shelf_id: 2 },
        'chapters 1': 'deleted',
        'chapters 2': { pages: 21 },
        'chapters new 1': { book_id: 1, name: 'New', pages: 1, notes: null },
        'book_tags 1,1': 'deleted',
        'book_tags 1,3': { book_id: 1, tag_id: 3 },
      });
    });
  });
});
