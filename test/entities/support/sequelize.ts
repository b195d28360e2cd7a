import { t } from 'fieldtag';
import {
  BelongsTo,
  BelongsToMany,
  Column,
  DataType,
  Default,
  ForeignKey,
  HasMany,
  Model,
  Sequelize,
  Table,
  type ModelCtor,
} from 'sequelize-typescript';
import { RELATIONS, type Library } from './library.js';
import type { Postgres } from './postgres.js';
import { Size, tagsIf } from './tags.js';

const { INTEGER, JSONB, TEXT } = DataType;
export const SERIAL = { type: INTEGER, primaryKey: true, autoIncrement: true };

function declareEntities(tagged: boolean) {
  const { field, IsNotEmpty, Min } = tagsIf(tagged);

  @Table({ tableName: 'authors' })
  class Author extends Model {
    @Column(SERIAL) @field(t.int, { optional: true }) declare id: number;
    @Column(TEXT) @field(String) @IsNotEmpty() declare name: string;
    @Default('member') @Column(TEXT) @field(String) declare role: string;

    @Column(TEXT)
    @field(String, { nullable: true, optional: true, writeOnly: true })
    declare token?: string | null;
  }

  @Table({ tableName: 'publishers' })
  class Publisher extends Model {
    @Column(SERIAL) @field(t.int, { readOnly: true }) declare id: number;
    @Column(TEXT) @field(String) declare name: string;
  }

  @Table({ tableName: 'shelves' })
  class Shelf extends Model {
    @Column(SERIAL) @field(t.int, { readOnly: true }) declare id: number;
    @Column(TEXT) @field(String) declare label: string;
    @Default(1) @Column(INTEGER) @field(t.int) declare floor: number;
  }

  @Table({ tableName: 'tags' })
  class Tag extends Model {
    @Column(SERIAL) @field(t.int, { readOnly: true }) declare id: number;
    @Column(TEXT) @field(String) declare label: string;
    @Default('grey') @Column(TEXT) @field(String) declare colour: string;
  }

  @Table({ tableName: 'chapters' })
  class Chapter extends Model {
    @Column(SERIAL) @field(t.int, { readOnly: true }) declare id: number;
    @Column(TEXT) @field(String) @IsNotEmpty() declare name: string;
    @Default(1) @Column(INTEGER) @field(t.int) @Min(1) declare pages: number;
    @Column(TEXT) declare notes: string | null;
    @ForeignKey(() => Book) @Column(INTEGER) declare bookId: number;
  }

  @Table({ tableName: 'book_tags' })
  class BookTag extends Model {
    @ForeignKey(() => Book) @Column(INTEGER) declare bookId: number;
    @ForeignKey(() => Tag) @Column(INTEGER) declare tagId: number;
  }

  @Table({ tableName: 'books' })
  class Book extends Model {
    @Column(SERIAL) @field(t.int, { readOnly: true }) declare id: number;
    @Column(TEXT) @field(String) @IsNotEmpty() declare title: string;
    @Column(TEXT) @field(String, { nullable: true }) declare subtitle: string | null;
    @Column(TEXT) @field(String, { optional: true }) declare blurb?: string;
    @Column(JSONB) @field(t.record(t.unknown)) declare meta: Record<string, unknown>;
    @Column(JSONB) @field(Size, { nullable: true }) declare size: Size | null;

    @BelongsTo(() => Author, 'authorId')
    @field(Author, { nullable: true })
    declare author: Author | null;

    @BelongsTo(() => Publisher, 'publisherId')
    @field(Publisher, { nullable: true })
    declare publisher: Publisher | null;

    @BelongsTo(() => Shelf, 'shelfId')
    @field(Shelf, { nullable: true, ref: true })
    declare shelf: Shelf | null;

    @HasMany(() => Chapter) @field([Chapter], { mergeBy: 'id' }) declare chapters: Chapter[];
    @BelongsToMany(() => Tag, () => BookTag) @field([Tag], { ref: true }) declare tags: Tag[];
  }

  return { Author, Publisher, Shelf, Tag, Chapter, BookTag, Book };
}

export function connectSequelize({ url }: Postgres, models: ModelCtor[]) {
  const statements: string[] = [];
  const sequelize = new Sequelize(url, {
    models,
    pool: { max: 1 },
    define: { underscored: true, timestamps: false },
    logging: (line) => void statements.push(line.replace(/^Executing \(.*?\): /, '')),
  });
  return { sequelize, statements };
}

export async function sequelizeLibrary(postgres: Postgres, tagged: boolean): Promise<Library> {
  const entities = declareEntities(tagged);
  const { sequelize, statements } = connectSequelize(postgres, Object.values(entities));
  return {
    ...postgres,
    key: 'id',
    entities,
    declared: entities.Book,
    statements,
    async load(id, relations = RELATIONS) {
      const book = await entities.Book.findByPk(id, {
        include: [...relations],
        order: relations.filter((name) => name.endsWith('s')).map((name) => [name, 'id', 'ASC']),
        rejectOnEmpty: true,
      });
      const loadedChapters = [...(book.chapters ?? [])];

      // Sequelize saves one row at a time, and never a relation.
      const save = () =>
        sequelize.transaction(async (transaction) => {
          for (const name of ['author', 'publisher'] as const) {
            const related = book[name];
            if (related) book.set(`${name}Id`, (await related.save({ transaction })).id);
          }
          await book.save({ transaction });
          for (const chapter of loadedChapters) {
            if (!book.chapters.includes(chapter)) await chapter.destroy({ transaction });
          }
          for (const chapter of book.chapters ?? []) await chapter.save({ transaction });
          if (book.tags) await book.$set('tags', book.tags, { transaction });
        });

      return { book, save, find: async (Entity, id) => (await Entity.findByPk(id)) ?? undefined };
    },
    close: () => sequelize.close(),
  };
}
