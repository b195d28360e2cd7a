import { getModelForClass, modelOptions, prop, Severity } from '@typegoose/typegoose';
import { t } from 'fieldtag';
import { Schema, type Connection, type Model } from 'mongoose';
import { LIBRARY, RELATIONS, type EntityName, type Library } from './library.js';
import { mongoInMemory } from './mongo.js';
import { changedRows, FIRST_NEW_ID, type Row, type Tables } from './rows.js';
import { Size, tagsIf } from './tags.js';

// Chapters are subdocuments, and the other relations are populated. Keys are numbers, as in SQL.

const { Mixed } = Schema.Types;
let lastId = FIRST_NEW_ID;
const KEY = { type: Number, default: () => ++lastId };
/** By default Mongoose does not store an empty object, whoever assigned it. */
const KEEPING_EMPTY = { minimize: false };

type Models = Record<Exclude<EntityName, 'Chapter'>, Model<any>> & { declared?: unknown };

export function typegooseModels(existingConnection: Connection, tagged: boolean): Models {
  const { field, IsNotEmpty, Min } = tagsIf(tagged);

  class Author {
    @prop(KEY) @field('id', t.int, { optional: true }) _id!: number;
    @prop({ type: String }) @field(String) @IsNotEmpty() name!: string;
    @prop({ type: String, default: 'member' }) @field(String) role!: string;

    @prop({ type: String })
    @field(String, { nullable: true, optional: true, writeOnly: true })
    token?: string | null;
  }

  class Publisher {
    @prop(KEY) @field('id', t.int, { readOnly: true }) _id!: number;
    @prop({ type: String }) @field(String) name!: string;
  }

  class Shelf {
    @prop(KEY) @field('id', t.int, { readOnly: true }) _id!: number;
    @prop({ type: String }) @field(String) label!: string;
    @prop({ type: Number, default: 1 }) @field(t.int) floor!: number;
  }

  class Tag {
    @prop(KEY) @field('id', t.int, { readOnly: true }) _id!: number;
    @prop({ type: String }) @field(String) label!: string;
    @prop({ type: String, default: 'grey' }) @field(String) colour!: string;
  }

  class Chapter {
    @prop(KEY) @field('id', t.int, { readOnly: true }) _id!: number;
    @prop({ type: String }) @field(String) @IsNotEmpty() name!: string;
    @prop({ type: Number, default: 1 }) @field(t.int) @Min(1) pages!: number;
    @prop({ type: String }) notes?: string;
  }

  @modelOptions({ schemaOptions: KEEPING_EMPTY, options: { allowMixed: Severity.ALLOW } })
  class Book {
    @prop(KEY) @field('id', t.int, { readOnly: true }) _id!: number;
    @prop({ type: String }) @field(String) @IsNotEmpty() title!: string;
    @prop({ type: String }) @field(String, { nullable: true }) subtitle!: string | null;
    @prop({ type: String }) @field(String, { optional: true }) blurb?: string;
    @prop({ type: Mixed }) @field(t.record(t.unknown)) meta!: Record<string, unknown>;
    @prop({ type: Mixed }) @field(Size, { nullable: true }) size!: Size | null;

    @prop({ ref: () => Author, type: Number })
    @field(Author, { nullable: true })
    author!: Author | null;

    @prop({ ref: () => Publisher, type: Number })
    @field(Publisher, { nullable: true })
    publisher!: Publisher | null;

    @prop({ ref: () => Shelf, type: Number })
    @field(Shelf, { nullable: true, ref: true })
    shelf!: Shelf | null;

    @prop({ type: () => [Chapter] }) @field([Chapter], { mergeBy: '_id' }) chapters!: Chapter[];
    @prop({ ref: () => Tag, type: () => [Number] }) @field([Tag], { ref: true }) tags!: Tag[];
  }

  const modelOf = (Class: new () => object): Model<any> =>
    getModelForClass(Class, { existingConnection, options: { disableCaching: true } });
  return {
    Author: modelOf(Author),
    Publisher: modelOf(Publisher),
    Shelf: modelOf(Shelf),
    Tag: modelOf(Tag),
    Book: modelOf(Book),
    declared: Book,
  };
}

export function plainModels(connection: Connection): Models {
  const schemaOf = (paths: object) => new Schema({ _id: KEY, ...paths }, KEEPING_EMPTY);
  const modelOf = (name: string, paths: object): Model<any> =>
    connection.model(name, schemaOf(paths));
  return {
    Author: modelOf('Author', {
      name: String,
      role: { type: String, default: 'member' },
      token: String,
    }),
    Publisher: modelOf('Publisher', { name: String }),
    Shelf: modelOf('Shelf', { label: String, floor: { type: Number, default: 1 } }),
    Tag: modelOf('Tag', { label: String, colour: { type: String, default: 'grey' } }),
    Book: modelOf('Book', {
      title: String,
      subtitle: String,
      blurb: String,
      meta: Mixed,
      size: Mixed,
      author: { type: Number, ref: 'Author' },
      publisher: { type: Number, ref: 'Publisher' },
      shelf: { type: Number, ref: 'Shelf' },
      chapters: [schemaOf({ name: String, pages: { type: Number, default: 1 }, notes: String })],
      tags: [{ type: Number, ref: 'Tag' }],
    }),
  };
}

const COLLECTIONS = ['authors', 'publishers', 'shelves', 'tags', 'books'];
const pathOf = (column: string) => (column === 'id' ? '_id' : column.replace(/_id$/, ''));

/** A document lacks an optional value, where a row has `null`. */
function documentOf(row: Row): Row {
  const stored = Object.entries(row).filter(
    ([column, value]) => column !== 'book_id' && !(column === 'blurb' && value === null),
  );
  return Object.fromEntries(stored.map(([column, value]) => [pathOf(column), value]));
}

function libraryAsDocuments(): Tables {
  const documents = Object.fromEntries(
    COLLECTIONS.map((name) => [name, LIBRARY[name]!.map(documentOf)]),
  );
  for (const book of documents.books!) {
    const own = (table: string) => LIBRARY[table]!.filter((row) => row.book_id === book._id);
    book.chapters = own('chapters').map(documentOf);
    book.tags = own('book_tags').map((row) => row.tag_id);
    book.__v = 0;
  }
  return documents;
}

function documentsAsLibrary(documents: Tables): Tables {
  const rowOf = (table: string, document: Row) =>
    Object.fromEntries(
      Object.keys(LIBRARY[table]![0]!).map((column) => [column, document[pathOf(column)] ?? null]),
    );
  return {
    ...Object.fromEntries(
      COLLECTIONS.map((name) => [name, documents[name]!.map((document) => rowOf(name, document))]),
    ),
    chapters: documents.books!.flatMap(({ _id, chapters }) =>
      chapters.map((chapter: Row) => rowOf('chapters', { ...chapter, book: _id })),
    ),
    book_tags: documents.books!.flatMap(({ _id, tags }) =>
      tags.map((tag_id: unknown) => ({ book_id: _id, tag_id })),
    ),
  };
}

export async function mongooseLibrary(
  declare: (connection: Connection) => Models,
): Promise<Library> {
  const { connection, statements, serve, reset, collections } = mongoInMemory(libraryAsDocuments());
  const { declared, ...models } = declare(connection);
  Object.values(models).forEach(serve);
  const chapters = models.Book.schema.path<Schema.Types.DocumentArray>('chapters');
  return {
    key: '_id',
    entities: { ...models, Chapter: chapters.Constructor },
    declared,
    statements,
    async load(id, relations = RELATIONS) {
      const book = await models.Book.findById(id)
        .select(relations.includes('chapters') ? {} : { chapters: 0 })
        .populate(relations.filter((name) => name !== 'chapters'))
        .orFail();
      return {
        book,
        // A populated document is saved by itself.
        async save() {
          for (const related of [book.author, book.publisher]) await related?.save?.();
          await book.save();
        },
        find: async (Entity, id) =>
          (await models[(Entity.modelName ?? Entity.name) as 'Book'].findById(id)) ?? undefined,
      };
    },
    tables: async () => documentsAsLibrary(collections()),
    changed: async () => changedRows(LIBRARY, documentsAsLibrary(collections())),
    reset,
    close: () => connection.destroy(),
  };
}
