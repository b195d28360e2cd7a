import { t } from 'fieldtag';
import {
  Column,
  DataSource,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  SimpleConsoleLogger,
  type EntitySchema,
  type Relation,
} from 'typeorm';
import { RELATIONS, type Library } from './library.js';
import type { Postgres } from './postgres.js';
import { Size, tagsIf } from './tags.js';

/** Every relation cascades, which is when a wrong object does the most harm. */
function declareEntities(tagged: boolean) {
  const { field, IsNotEmpty, Min } = tagsIf(tagged);

  @Entity('authors')
  class Author {
    @PrimaryGeneratedColumn() @field(t.int, { optional: true }) id!: number;
    @Column('text') @field(String) @IsNotEmpty() name!: string;
    @Column('text') @field(String) role = 'member';

    @Column('text', { nullable: true })
    @field(String, { nullable: true, optional: true, writeOnly: true })
    token?: string | null;
  }

  @Entity('publishers')
  class Publisher {
    @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id!: number;
    @Column('text') @field(String) name!: string;
  }

  @Entity('shelves')
  class Shelf {
    @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id!: number;
    @Column('text') @field(String) label!: string;
    @Column('int') @field(t.int) floor = 1;
  }

  @Entity('tags')
  class Tag {
    @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id!: number;
    @Column('text') @field(String) label!: string;
    @Column('text') @field(String) colour = 'grey';
  }

  @Entity('chapters')
  class Chapter {
    @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id!: number;
    @Column('text') @field(String) @IsNotEmpty() name!: string;
    @Column('int') @field(t.int) @Min(1) pages = 1;
    @Column('text', { nullable: true }) notes!: string | null;

    @ManyToOne(() => Book, 'chapters', { nullable: false, orphanedRowAction: 'delete' })
    @JoinColumn({ name: 'book_id' })
    book!: Relation<Book>;
  }

  @Entity('books')
  class Book {
    @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id!: number;
    @Column('text') @field(String) @IsNotEmpty() title!: string;
    @Column('text', { nullable: true }) @field(String, { nullable: true }) subtitle!: string | null;
    @Column('text', { nullable: true }) @field(String, { optional: true }) blurb?: string;
    @Column('jsonb') @field(t.record(t.unknown)) meta!: Record<string, unknown>;
    @Column('jsonb', { nullable: true }) @field(Size, { nullable: true }) size!: Size | null;

    @ManyToOne(() => Author, { cascade: true })
    @JoinColumn({ name: 'author_id' })
    @field(Author, { nullable: true })
    author!: Author | null;

    @ManyToOne(() => Publisher, { cascade: true })
    @JoinColumn({ name: 'publisher_id' })
    @field(Publisher, { nullable: true })
    publisher!: Publisher | null;

    @ManyToOne(() => Shelf, { cascade: true })
    @JoinColumn({ name: 'shelf_id' })
    @field(Shelf, { nullable: true, ref: true })
    shelf!: Shelf | null;

    @OneToMany(() => Chapter, 'book', { cascade: true })
    @field([Chapter], { mergeBy: 'id' })
    chapters!: Chapter[];

    @ManyToMany(() => Tag, { cascade: true })
    @JoinTable({
      name: 'book_tags',
      joinColumn: { name: 'book_id' },
      inverseJoinColumn: { name: 'tag_id' },
    })
    @field([Tag], { ref: true })
    tags!: Tag[];
  }

  return { Author, Publisher, Shelf, Tag, Chapter, Book };
}

export async function connectTypeOrm(
  { url }: Postgres,
  entities: ((new () => object) | EntitySchema)[],
) {
  const statements: string[] = [];
  const logger = new SimpleConsoleLogger();
  logger.logQuery = (query) => void statements.push(query);
  const source = new DataSource({
    type: 'postgres',
    url,
    poolSize: 1,
    installExtensions: false,
    entities,
    logger,
  });
  return { source: await source.initialize(), statements };
}

export async function typeOrmLibrary(postgres: Postgres, tagged: boolean): Promise<Library> {
  const entities = declareEntities(tagged);
  const { source, statements } = await connectTypeOrm(postgres, Object.values(entities));
  const { manager } = source;
  return {
    ...postgres,
    key: 'id',
    entities,
    declared: entities.Book,
    statements,
    async load(id, relations = RELATIONS) {
      const [book] = await manager.find(entities.Book, {
        where: { id },
        relations: Object.fromEntries(relations.map((name) => [name, true])),
        order: Object.fromEntries(
          relations.filter((name) => name.endsWith('s')).map((name) => [name, { id: 'ASC' }]),
        ),
      });
      return {
        book,
        save: () => manager.save(book),
        find: async (Entity, id) => (await manager.findOneBy(Entity, { id })) ?? undefined,
      };
    },
    close: () => source.destroy(),
  };
}
