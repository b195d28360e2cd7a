import {
  Collection,
  Embeddable,
  Embedded,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  Reference,
  wrap,
  type Ref,
  type Rel,
} from '@mikro-orm/postgresql';
import { IsNotEmpty } from 'class-validator';
import { attempt, clone, diff, encode, field, mapTo, patch, SchemaError, set, t } from 'fieldtag';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { describeHandler } from './support/handlers.js';
import { LOAN_SCHEMA, LOANS, MIA, NOA, testLoans } from './support/loans.js';
import { connectMikroOrm, mikroOrmLibrary } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';
import { sentDuring } from './support/rows.js';
import { describeLibrary } from './support/suite.js';

const postgres = await startPostgres(LOAN_SCHEMA, LOANS);

describeLibrary(
  (tagged) => mikroOrmLibrary(postgres, tagged),
  (book, { Chapter, Shelf, Tag }) => {
    const em = wrap(book, true).__em!;
    book.shelf = em.getReference(Shelf, 2);
    book.chapters.set([book.chapters[1], Object.assign(new Chapter(), { name: 'New' })]);
    book.tags.set([em.getReference(Tag, 2), em.getReference(Tag, 3)]);
  },
);

describeHandler(postgres, 'mikro-orm', async ({ Author, Chapter, Book, patchBook }) => {
  const { orm } = await connectMikroOrm(postgres, [Author, Chapter, Book]);
  return { answer: (...args) => patchBook(orm.em.fork(), ...args), close: () => orm.close() };
});

@Embeddable()
class Address {
  @Property({ type: 'text' }) @field(String) @IsNotEmpty() street!: string;
  @Property({ type: 'text' }) @field(String) city = 'Oslo';
}

@Entity({ tableName: 'members' })
class Member {
  @PrimaryKey({ type: 'uuid' }) @field(String) id!: string;
  @Property({ type: 'text' }) @field(String) name!: string;
  @Embedded(() => Address, { prefix: false }) @field(Address) address!: Address;
}

@Entity({ tableName: 'cards' })
class Card {
  @PrimaryKey({ type: 'bigint' }) @field(BigInt, { readOnly: true }) id!: bigint;
  @Property({ type: 'text' }) @field(String) colour = 'white';
}

@Entity({ tableName: 'copies' })
class Copy {
  @PrimaryKey({ type: 'text' }) @field(String) branch!: string;
  @PrimaryKey({ type: 'int' }) @field(t.int) number!: number;
  @Property({ type: 'text' }) @field(String) state = 'new';
}

@Entity({ tableName: 'fines' })
class Fine {
  @ManyToOne(() => Loan, { primary: true }) loan!: Rel<Loan>;
  @PrimaryKey({ type: 'text' }) @field(String) reason!: string;
  @Property({ type: 'int' }) @field(t.int) cents!: number;
}

@Entity({ tableName: 'loans' })
class Loan {
  @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @Property({ type: 'datetime' }) @field(Date) due!: Date;
  @ManyToOne(() => Member) @field(Member) member!: Member;
  @ManyToOne(() => Card) @field(Card, { ref: true }) card!: Card;
  @ManyToOne(() => Copy) @field(Copy) copy!: Copy;

  @OneToMany(() => Fine, 'loan', { orphanRemoval: true })
  @field([Fine], { mergeBy: 'reason' })
  fines = new Collection<Fine>(this);
}

@Entity({ tableName: 'authors' })
class Writer {
  @PrimaryKey({ type: 'int' }) @field(t.int) id!: number;
  @Property({ type: 'text' }) @field(String) name!: string;
  @Property({ type: 'text' }) @field(String) role = 'member';
}

@Entity({ tableName: 'shelves' })
class Rack {
  @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @Property({ type: 'text' }) @field(String) label!: string;
}

@Entity({ tableName: 'chapters' })
class Part {
  @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @Property({ type: 'text' }) @field(String) @IsNotEmpty() name!: string;

  // With `declare`, an assignment reaches MikroORM's setter, which adds the part to `book.parts`.
  @ManyToOne(() => Volume) @field(() => Volume, { ref: true }) declare book: Rel<Volume>;
}

@Entity({ tableName: 'books' })
class Volume {
  @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @Property({ type: 'text' }) @field(String) title!: string;

  @ManyToOne(() => Writer, { ref: true, nullable: true })
  @field(Writer, { nullable: true })
  author!: Ref<Writer> | null;

  @ManyToOne(() => Rack, { ref: true, nullable: true })
  @field(Rack, { ref: true, nullable: true })
  shelf!: Ref<Rack> | null;

  @OneToMany(() => Part, 'book', { orderBy: { id: 'asc' } })
  @field([Part], { mergeBy: 'id' })
  parts = new Collection<Part>(this);
}

const { orm, statements } = await connectMikroOrm(postgres, [
  ...[Address, Member, Card, Copy, Fine, Loan],
  ...[Writer, Rack, Part, Volume],
]);
afterAll(() => orm.close());

let em = orm.em;

async function startAfresh() {
  await postgres.reset();
  em = orm.em.fork();
}

async function stored() {
  await em.flush();
  return postgres.changed();
}

const loadVolume = (id = 1) => em.findOneOrFail(Volume, id, { populate: ['*'] });

describe('keys', () => {
  beforeEach(startAfresh);

  testLoans(
    postgres,
    async () => {
      const own = orm.em.fork();
      return {
        loan: await own.findOneOrFail(Loan, 1, { populate: ['*'] }),
        save: () => own.flush(),
      };
    },
    { compositeRelations: true },
  );

  test('a row that is loaded already is edited only by a patch that succeeds', async () => {
    const bob = await em.findOneOrFail(Writer, 2);
    const book = await loadVolume();
    const author = { id: 2, name: 'Bobby' };
    expect(faultsOf(() => patch(book, { author, title: 5 }))).toEqual(['invalid_type title']);
    expect(bob.name).toBe('Bob');
    expect(await stored()).toEqual({});

    patch(book, { author });
    expect(book.author!.unwrap()).toBe(bob);
    expect(await stored()).toEqual({ 'books 1': { author_id: 2 }, 'authors 2': { name: 'Bobby' } });
  });
});

describe('embedded columns', () => {
  beforeEach(startAfresh);

  test('one is patched', async () => {
    patch(await em.findOneOrFail(Member, MIA), { address: { street: 'Quay 9' } });
    expect(await stored()).toEqual({ [`members ${MIA}`]: { street: 'Quay 9' } });
  });

  test('a refused one is not', async () => {
    const member = await em.findOneOrFail(Member, MIA);
    const body = { address: { city: 'Bodø', street: '' } };
    expect(faultsOf(() => patch(member, body))).toEqual(['constraint address.street']);
    expect(await stored()).toEqual({});
  });

  test("another key's row gets no default in them", async () => {
    const loan = await em.findOneOrFail(Loan, 1, { populate: ['*'] });
    patch(loan, { member: { id: NOA, address: { street: 'Hill 9' } } });
    expect(await stored()).toEqual({
      'loans 1': { member_id: NOA },
      [`members ${NOA}`]: { street: 'Hill 9' },
    });
  });
});

describe('a Ref', () => {
  beforeEach(startAfresh);

  test('is edited in place', async () => {
    const book = await loadVolume();
    const { author } = book;
    patch(book, { author: { name: 'Anna' } });
    set(book, 'author.role', 'owner');
    expect(book.author).toBe(author);
    expect(await stored()).toEqual({ 'authors 1': { name: 'Anna', role: 'owner' } });
  });

  test.each([1, 2])('stays a Ref when book %i is pointed elsewhere', async (id) => {
    const book = await loadVolume(id);
    patch(book, { author: { id: 2 }, shelf: 2 });
    expect(book.author).toBeInstanceOf(Reference);
    expect(book.shelf).toBeInstanceOf(Reference);
    expect(await stored()).toEqual({ [`books ${id}`]: { author_id: 2, shelf_id: 2 } });
    expect((await book.author!.loadOrFail()).role).toBe('editor');
  });

  test('is unlinked', async () => {
    patch(await loadVolume(), { author: null, shelf: null });
    expect(await stored()).toEqual({ 'books 1': { author_id: null, shelf_id: null } });
  });

  test('may come from getReference, as may its entity', async () => {
    const book = await loadVolume();
    patch(
      book,
      { shelf: 2 },
      { resolve: (Class, id) => em.getReference(Class as never, id as never) },
    );
    patch(book, { author: em.getReference(Writer, 2, { wrapped: true }) });
    expect(book.shelf).toBeInstanceOf(Reference);
    expect(await stored()).toEqual({ 'books 1': { author_id: 2, shelf_id: 2 } });
  });

  test('that is not loaded keeps its key, and is not edited', async () => {
    const book = await em.findOneOrFail(Volume, 1);
    const sent = await sentDuring(statements, () => {
      expect(patch(book, { shelf: 1 })).toEqual([]);
      expect(() => patch(book, { author: { name: 'Anna' } })).toThrow(SchemaError);
      expect(encode(book)).toEqual({ id: 1, title: 'Tides', author: { id: 1 }, shelf: { id: 1 } });
    });
    expect(sent).toEqual([]);
    expect(await stored()).toEqual({});
  });

  test('is seen through by diff and mapTo', async () => {
    class Byline {
      @field(String, { from: 'author.name' }) by!: string;
      @field(Rack) shelf!: Rack;
    }
    const book = await loadVolume();
    expect(mapTo(Byline, book)).toEqual({ by: 'Ann', shelf: { id: 1, label: 'Fiction' } });

    const before = clone(book);
    patch(book, { author: { name: 'Anna' }, shelf: 2 });
    expect(diff(before, book)).toEqual({ author: { name: 'Anna' }, shelf: 2 });
  });
});

describe('a Collection', () => {
  beforeEach(startAfresh);

  test('stays the same object', async () => {
    const book = await loadVolume();
    const { parts } = book;
    patch(book, { parts: [{ id: 2, name: 'Flood' }, { name: 'Calm' }] });
    expect(book.parts).toBe(parts);
    expect(parts[2]!.book).toBe(book);
    expect(await stored()).toEqual({
      'chapters 2': { name: 'Flood' },
      'chapters new 1': { book_id: 1, name: 'Calm', pages: 1, notes: null },
    });
  });

  test.each<[string, (part: Part) => unknown, object]>([
    ['a patch', (part) => patch(part, { name: 'Low' }), { 'chapters 1': { name: 'Low' } }],
    ['a set', (part) => set(part, 'name', 'Low'), { 'chapters 1': { name: 'Low' } }],
    ['a refused patch', (part) => attempt(() => patch(part, { name: '', book: 2 })), {}],
    ['a clone', clone, {}],
  ])('gains no copy from %s of its item', async (_, job, rows) => {
    const [book, other] = [await loadVolume(), await loadVolume(2)];
    job(book.parts[0]!);
    expect([book.parts.length, other.parts.length]).toEqual([2, 1]);
    expect(await stored()).toEqual(rows);
  });

  test('follows an item that is pointed to another owner', async () => {
    const [book, other] = [await loadVolume(), await loadVolume(2)];
    patch(book.parts[0]!, { book: 2 });
    expect([book.parts.length, other.parts.length]).toEqual([1, 2]);
    expect(await stored()).toEqual({ 'chapters 1': { book_id: 2 } });
  });
});
