import { formState, patch } from 'fieldtag';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { mikroOrmLibrary } from '../entities/support/mikro-orm.js';
import { mongooseLibrary, typegooseModels } from '../entities/support/mongoose.js';
import { startPostgres } from '../entities/support/postgres.js';
import { sequelizeLibrary } from '../entities/support/sequelize.js';
import { sessionOf, TAGGED, UNTAGGED, type Session } from '../entities/support/session.js';
import { typeOrmLibrary } from '../entities/support/typeorm.js';
import { submit } from './submit.js';

const postgres = await startPostgres();

describe.each([
  ['TypeORM', typeOrmLibrary],
  ['MikroORM', mikroOrmLibrary],
  ['Sequelize', sequelizeLibrary],
  [
    'Mongoose',
    (_: unknown, tagged: boolean) =>
      mongooseLibrary((connection) => typegooseModels(connection, tagged)),
  ],
])('%s', (_, open) => {
  describe.each([TAGGED[0]!, UNTAGGED[0]!])('a book $name', (route) => {
    let session: Session;
    beforeAll(async () => {
      session = sessionOf(await open(postgres, route.tagged), route);
      await session.reset();
    });
    afterAll(() => session.close());

    test('is saved from its untouched form with no write', async () => {
      const { book, save } = await session.load(1);
      const form = formState(session.Model, book);
      expect(form.values).toMatchObject({ shelf: '1', tags: ['1', '2'], 'chapters[1][id]': '2' });
      expect(JSON.stringify(form)).not.toContain('token-1');
      const { data, errors } = formState(session.Model, submit(form));
      expect(errors).toEqual({});
      expect(patch(book, data, { arrays: 'sync' })).toEqual([]);
      await session.expectNoWrite(save);
    });

    test('has no form, and nothing loaded, if it lacks a relation that a save would empty', async () => {
      const { book } = await session.load(1, []);
      const sent = await session.sentBy(() => {
        const show = () => formState(session.Model, book);
        expect(show).toThrow(/is not loaded, so its form would show it empty/);
      });
      expect(sent).toEqual([]);
    });
  });
});
