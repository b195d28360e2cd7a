import { IsNotEmpty } from 'class-validator';
import { clone, decode, diff, encode, field, mapTo, patch, SchemaError, set, t } from 'fieldtag';
import {
  BaseEntity,
  Column,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { describeHandler } from './support/handlers.js';
import { LOAN_SCHEMA, LOANS, MIA, NOA, testBadge, testLoans } from './support/loans.js';
import { startPostgres } from './support/postgres.js';
import { sentDuring } from './support/rows.js';
import { describeLibrary } from './support/suite.js';
import { connectTypeOrm, typeOrmLibrary } from './support/typeorm.js';

const postgres = await startPostgres(LOAN_SCHEMA, LOANS);

describeLibrary(
  (tagged) => typeOrmLibrary(postgres, tagged),
  (book, { Chapter }) => {
    book.shelf = { id: 2 };
    book.chapters = [book.chapters[1], Object.assign(new Chapter(), { name: 'New' })];
    book.tags = [{ id: 2 }, { id: 3 }];
  },
);

describeHandler(postgres, 'typeorm', async ({ Author, Chapter, Book, patchBook }) => {
  const { source } = await connectTypeOrm(postgres, [Author, Chapter, Book]);
  return { answer: patchBook.bind(null, source.manager), close: () => source.destroy() };
});

class Address {
  @Column('text') @field(String) @IsNotEmpty() street!: string;
  @Column('text') @field(String) city = 'Oslo';
}

@Entity('members')
class Member {
  @PrimaryColumn('uuid') @field(String) id!: string;
  @Column('text') @field(String) name!: string;
  @Column(() => Address, { prefix: false }) @field(Address) address!: Address;

  @Column('text', { select: false, nullable: true })
  @field(String, { optional: true, writeOnly: true })
  password?: string;
}

@Entity('cards')
class Card {
  @PrimaryColumn('bigint') @field(String, { readOnly: true }) id!: string;
  @Column('text') @field(String) colour = 'white';
}

@Entity('copies')
class Copy {
  @PrimaryColumn('text') @field(String) branch!: string;
  @PrimaryColumn('int') @field(t.int) number!: number;
  @Column('text') @field(String) state = 'new';
}

abstract class Numbered extends BaseEntity {
  @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id!: number;
}

@Entity('fines')
class Fine {
  @PrimaryColumn('int', { name: 'loan_id' }) loanId!: number;
  @PrimaryColumn('text') @field(String) reason!: string;
  @Column('int') @field(t.int) cents!: number;

  @ManyToOne(() => Loan, 'fines', { orphanedRowAction: 'delete' })
  @JoinColumn({ name: 'loan_id' })
  loan!: Relation<Loan>;
}

@Entity('loans')
class Loan extends Numbered {
  @Column('timestamptz') @field(Date) due!: Date;

  @ManyToOne(() => Member, { cascade: true, eager: true })
  @JoinColumn({ name: 'member_id' })
  @field(Member)
  member!: Member;

  @ManyToOne(() => Card, { cascade: true, eager: true })
  @JoinColumn({ name: 'card_id' })
  @field(Card, { ref: true })
  card!: Card;

  @ManyToOne(() => Copy, { cascade: true, eager: true })
  @JoinColumn([
    { name: 'copy_branch', referencedColumnName: 'branch' },
    { name: 'copy_number', referencedColumnName: 'number' },
  ])
  @field(Copy)
  copy!: Copy;

  @OneToMany(() => Fine, 'loan', { cascade: true, eager: true })
  @field([Fine], { mergeBy: 'reason' })
  fines!: Fine[];
}

@Entity('badges')
class Badge extends Numbered {
  @ManyToOne(() => Card, { eager: true })
  @JoinColumn({ name: 'card_colour', referencedColumnName: 'colour' })
  @field(Card, { ref: true })
  card!: Card;
}

@Entity('shelves')
class Shelf extends Numbered {
  @Column('text') @field(String) label!: string;
}

@Entity('chapters')
class Chapter extends Numbered {
  @Column('text') @field(String) name!: string;

  @ManyToOne(() => LazyBook, 'chapters', { nullable: false, orphanedRowAction: 'delete' })
  @JoinColumn({ name: 'book_id' })
  book!: Relation<LazyBook>;
}

@Entity('books')
class LazyBook extends Numbered {
  @Column('text') @field(String) @IsNotEmpty() title!: string;

  @ManyToOne(() => Shelf, { lazy: true })
  @JoinColumn({ name: 'shelf_id' })
  @field(Shelf, { ref: true })
  shelf!: Promise<Shelf>;

  @OneToMany(() => Chapter, 'book', { lazy: true, cascade: true })
  @field([Chapter], { mergeBy: 'id' })
  chapters!: Promise<Chapter[]>;
}

/** The foreign key is a property too, as many applications have it. */
@Entity('books')
class ShelvedBook extends Numbered {
  @Column('int', { name: 'shelf_id', nullable: true })
  @field(t.int, { nullable: true })
  shelfId!: number | null;

  @ManyToOne(() => Shelf)
  @JoinColumn({ name: 'shelf_id' })
  @field(Shelf, { ref: true, nullable: true })
  shelf!: Shelf | null;
}

const { source, statements } = await connectTypeOrm(postgres, [
  ...[Member, Card, Copy, Fine, Loan, Badge],
  ...[Shelf, Chapter, LazyBook, ShelvedBook],
]);
const { manager } = source;
afterAll(() => source.destroy());

const sentBy = (action: () => unknown) => sentDuring(statements, action);

async function stored(entity: object) {
  await manager.save(entity);
  return postgres.changed();
}

describe('keys', () => {
  beforeEach(postgres.reset);

  testLoans(
    postgres,
    async () => {
      const loan = await manager.findOneByOrFail(Loan, { id: 1 });
      return { loan, save: () => loan.save() };
    },
    { compositeRelations: true },
  );

  testBadge(
    postgres,
    () => manager.findOneByOrFail(Badge, { id: 1 }),
    (id) => manager.findOneByOrFail(Card, { id }),
  );

  test.each([
    [{ shelfId: 2 }, 2],
    [{ shelf: 2 }, 2],
    [{ shelfId: null }, null],
    [{ shelf: null }, null],
  ])('a foreign key and its relation stay in step: %j', async (body, id) => {
    const where = { id: 1 };
    const book = await manager.findOneOrFail(ShelvedBook, { where, relations: { shelf: true } });
    patch(book, body);
    expect(await stored(book)).toEqual({ 'books 1': { shelf_id: id } });
    expect([book.shelfId, book.shelf?.id ?? null]).toEqual([id, id]);
  });

  test('a new entity is decoded with its refs and children, and saved', async () => {
    const loan = decode(Loan, {
      due: '2031-01-01',
      member: { id: NOA, name: 'Noa', address: { street: 'Hill 2', city: 'Tromsø' } },
      card: '9007199254740993',
      copy: { branch: 'west', number: 1, state: 'mint' },
      fines: [{ reason: 'late', cents: 5 }],
    });
    expect(await stored(loan)).toEqual({
      'loans new 1': expect.objectContaining({ member_id: NOA, card_id: '9007199254740993' }),
      [`fines ${loan.id},late`]: { loan_id: loan.id, reason: 'late', cents: 5 },
    });
  });

  test('an entity that is not stored yet needs nothing loaded', () => {
    const loan = new Loan();
    patch(loan, { fines: [{ reason: 'late', cents: 5 }] });
    expect(loan.fines).toEqual([{ reason: 'late', cents: 5 }]);
  });
});

describe('embedded and unselected columns', () => {
  beforeEach(postgres.reset);
  const load = () => manager.findOneByOrFail(Member, { id: MIA });

  test('one embedded column is patched', async () => {
    const member = await load();
    patch(member, { address: { street: 'Quay 9' } });
    expect(await stored(member)).toEqual({ [`members ${MIA}`]: { street: 'Quay 9' } });
  });

  test('a refused one is not', async () => {
    const member = await load();
    const body = { address: { city: 'Bodø', street: '' } };
    expect(faultsOf(() => patch(member, body))).toEqual(['constraint address.street']);
    expect(await stored(member)).toEqual({});
  });

  test("another key's row gets no default in its embedded columns", async () => {
    const loan = await manager.findOneByOrFail(Loan, { id: 1 });
    patch(loan, { member: { id: NOA, address: { street: 'Hill 9' } } });
    expect(await stored(loan)).toEqual({
      'loans 1': { member_id: NOA },
      [`members ${NOA}`]: { street: 'Hill 9' },
    });
  });

  test.each(['new', null])('a column that was not selected is set to %j', async (password) => {
    const member = await load();
    expect(patch(member, { password })).toHaveLength(1);
    expect(await stored(member)).toEqual({ [`members ${MIA}`]: { password } });
  });
});

describe('lazy relations', () => {
  beforeEach(postgres.reset);
  const load = () => manager.findOneByOrFail(LazyBook, { id: 1 });

  class Title {
    @field(String) title!: string;
  }

  test.each<[string, (book: LazyBook) => unknown]>([
    ['patch', (book) => patch(book, { title: 'Waves' })],
    ['patch with every constraint', (book) => patch(book, { title: 'Waves' }, { validate: 'all' })],
    ['a refused patch', (book) => faultsOf(() => patch(book, { shelf: 2, title: '' }))],
    ['set', (book) => set(book, 'title', 'Waves')],
    ['clone', (book) => expect(clone(book).title).toBe('Tides')],
    ['diff', (book) => expect(diff(clone(book), book)).toEqual({})],
    ['encode', (book) => expect(encode(book)).toEqual({ id: 1, title: 'Tides' })],
    ['mapTo', (book) => mapTo(Title, book)],
  ])('%s loads none', async (_, job) => {
    const book = await load();
    expect(await sentBy(() => job(book))).toEqual([]);
  });

  test('children that were never awaited are not patched', async () => {
    const book = await load();
    const edit = () => patch(book, { chapters: [{ id: 1, name: 'Low' }] }, { arrays: 'sync' });
    expect(await sentBy(() => expect(edit).toThrow(SchemaError))).toEqual([]);
    expect(await stored(book)).toEqual({});
  });

  test('children that were awaited are, and stay behind their promise', async () => {
    const book = await load();
    await book.chapters;
    patch(book, { chapters: [{ id: 1, name: 'Low' }, { name: 'Calm' }] }, { arrays: 'sync' });

    expect(book.chapters).toBeInstanceOf(Promise);
    expect((await book.chapters).map(({ name }) => name)).toEqual(['Low', 'Calm']);
    expect(await stored(book)).toEqual({
      'chapters 1': { name: 'Low' },
      'chapters 2': 'deleted',
      'chapters new 1': { book_id: 1, name: 'Calm', pages: 1, notes: null },
    });
  });

  test('a ref is re-pointed with no query', async () => {
    const book = await load();
    expect(await sentBy(() => patch(book, { shelf: 2 }))).toEqual([]);
    expect((await book.shelf).id).toBe(2);
    expect(await stored(book)).toEqual({ 'books 1': { shelf_id: 2 } });
  });

  test('encode writes what was awaited', async () => {
    const book = await load();
    await book.shelf;
    expect(encode(book)).toEqual({ id: 1, title: 'Tides', shelf: { id: 1, label: 'Fiction' } });
  });
});
