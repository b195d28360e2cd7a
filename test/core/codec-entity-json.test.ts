import { Exclude } from 'class-transformer';
import { encode, field, t } from 'fieldtag';
import { DataTypes, Model, Sequelize } from 'sequelize';
import { expect, test } from 'vitest';
import { encodeIn } from '../../src/codec/encode.js';
import { DEFAULT_VIEW } from '../../src/schema/view.js';

// Built rows need no connection.
const sequelize = new Sequelize({ dialect: 'postgres' });

class Shelf extends Model {}
class Book extends Model {}
class Author extends Model {
  @field(t.int) declare id: number;
  @field(String, { writeOnly: true }) declare token: string;
}
class Note extends Model {
  @Exclude() declare token: string;
}
for (const entity of [Shelf, Book, Author, Note] as (typeof Shelf)[]) {
  entity.init({ token: DataTypes.TEXT }, { sequelize, timestamps: false });
}
const author = Book.belongsTo(Author, { as: 'author' });
const notes = Book.hasMany(Note, { as: 'notes' });
const books = Shelf.hasMany(Book, { as: 'books' });

test("a model in an untagged entity's relation keeps its hidden fields, at any depth", () => {
  const shelf = Shelf.build(
    { id: 1, books: [{ id: 2, author: { id: 3, token: 'secret' } }] },
    { include: [{ association: books, include: [author] }] },
  );
  expect(JSON.stringify(shelf)).toContain('secret');
  expect(encode(shelf)).toEqual({ id: 1, books: [{ id: 2, author: { id: 3 } }] });
});

test('the way back from such a model ends at the entity', () => {
  const book: any = Book.build({ id: 2, notes: [{ token: 'secret' }] }, { include: [notes] });
  book.notes[0].book = book;
  const output: any = encodeIn(DEFAULT_VIEW.with({ strategy: 'exposeAll' }), book, undefined);
  expect(output.notes[0].book).toEqual({ id: 2 });
});
