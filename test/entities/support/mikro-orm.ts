import {
  Collection,
  Entity,
  ManyToMany,
  ManyToOne,
  MetadataStorage,
  MikroORM,
  OneToMany,
  PrimaryKey,
  Property,
  type Options,
  type Rel,
} from '@mikro-orm/postgresql';
import { t } from 'fieldtag';
import { RELATIONS, type Library } from './library.js';
import type { Postgres } from './postgres.js';
import { Size, tagsIf } from './tags.js';

function declareEntities(tagged: boolean) {
  const { field, IsNotEmpty, Min } = tagsIf(tagged);

  // MikroORM files a class under its name and source file, which the last call's classes share.
  const known = MetadataStorage.getMetadata();
  for (const [name, { path }] of Object.entries(known)) {
    if (path?.endsWith('support/mikro-orm.ts')) delete known[name];
  }

  @Entity({ tableName: 'authors' })
  class Author {
    @PrimaryKey({ type: 'int' }) @field(t.int, { optional: true }) id!: number;
    @Property({ type: 'text' }) @field(String) @IsNotEmpty() name!: string;
    @Property({ type: 'text' }) @field(String) role = 'member';

    @Property({ type: 'text', nullable: true })
    @field(String, { nullable: true, optional: true, writeOnly: true })
    token?: string | null;
  }

  @Entity({ tableName: 'publishers' })
  class Publisher {
    @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
    @Property({ type: 'text' }) @field(String) name!: string;
  }

  @Entity({ tableName: 'shelves' })
  class Shelf {
    @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
    @Property({ type: 'text' }) @field(String) label!: string;
    @Property({ type: 'int' }) @field(t.int) floor = 1;
  }

  @Entity({ tableName: 'tags' })
  class Tag {
    @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
    @Property({ type: 'text' }) @field(String) label!: string;
    @Property({ type: 'text' }) @field(String) colour = 'grey';
  }

  @Entity({ tableName: 'chapters' })
  class Chapter {
    @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
    @Property({ type: 'text' }) @field(String) @IsNotEmpty() name!: string;
    @Property({ type: 'int' }) @field(t.int) @Min(1) pages = 1;
    @Property({ type: 'text', nullable: true }) notes!: string | null;
    @ManyToOne(() => Book) book!: Rel<Book>;
  }

  @Entity({ tableName: 'books' })
  class Book {
    @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
    @Property({ type: 'text' }) @field(String) @IsNotEmpty() title!: string;

    @Property({ type: 'text', nullable: true })
    @field(String, { nullable: true })
    subtitle!: string | null;

    @Property({ type: 'text', nullable: true }) @field(String, { optional: true }) blurb?: string;
    @Property({ type: 'json' }) @field(t.record(t.unknown)) meta!: Record<string, unknown>;

    @Property({ type: 'json', nullable: true })
    @field(Size, { nullable: true })
    size!: Size | null;

    @ManyToOne(() => Author, { nullable: true })
    @field(Author, { nullable: true })
    author!: Author | null;

    @ManyToOne(() => Publisher, { nullable: true })
    @field(Publisher, { nullable: true })
    publisher!: Publisher | null;

    @ManyToOne(() => Shelf, { nullable: true })
    @field(Shelf, { nullable: true, ref: true })
    shelf!: Shelf | null;

    @OneToMany(() => Chapter, 'book', { orphanRemoval: true, orderBy: { id: 'asc' } })
    @field([Chapter], { mergeBy: 'id' })
    chapters = new Collection<Chapter>(this);

    @ManyToMany({
      entity: () => Tag,
      pivotTable: 'book_tags',
      joinColumn: 'book_id',
      inverseJoinColumn: 'tag_id',
      orderBy: { id: 'asc' },
    })
    @field([Tag], { ref: true })
    tags = new Collection<Tag>(this);
  }

  return { Author, Publisher, Shelf, Tag, Chapter, Book };
}

export async function connectMikroOrm({ url }: Postgres, entities: Options['entities']) {
  const statements: string[] = [];
  const orm = await MikroORM.init({
    clientUrl: url,
    pool: { min: 1, max: 1 },
    entities,
    ensureDatabase: false,
    debug: ['query'],
    colors: false,
    logger: (line) => void statements.push(line.replace('[query] ', '')),
  });
  return { orm, statements };
}

export async function mikroOrmLibrary(postgres: Postgres, tagged: boolean): Promise<Library> {
  const entities = declareEntities(tagged);
  const { orm, statements } = await connectMikroOrm(postgres, Object.values(entities));
  return {
    ...postgres,
    key: 'id',
    entities,
    declared: entities.Book,
    statements,
    async load(id, relations = RELATIONS) {
      const em = orm.em.fork();
      return {
        book: await em.findOneOrFail(entities.Book, id, { populate: relations as never[] }),
        save: () => em.flush(),
        find: async (Entity, id) => (await em.findOne(Entity, id)) ?? undefined,
      };
    },
    close: () => orm.close(),
  };
}
