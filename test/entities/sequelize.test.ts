import { clone, decode, field, partial, patch, set, t } from 'fieldtag';
import {
  BelongsTo,
  Column,
  DataType,
  Default,
  ForeignKey,
  HasMany,
  Model,
  Table,
} from 'sequelize-typescript';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { describeHandler } from './support/handlers.js';
import { META } from './support/library.js';
import { LOAN_SCHEMA, LOANS, MIA, NOA, testBadge, testLoans } from './support/loans.js';
import { startPostgres } from './support/postgres.js';
import { connectSequelize, sequelizeLibrary, SERIAL } from './support/sequelize.js';
import { describeLibrary } from './support/suite.js';

const postgres = await startPostgres(LOAN_SCHEMA, LOANS);

describeLibrary(
  (tagged) => sequelizeLibrary(postgres, tagged),
  (book, { Chapter }) => {
    book.shelfId = 2;
    book.chapters = [book.chapters[1], Chapter.build({ name: 'New', bookId: 1 })];
    book.tags = [2, 3];
  },
);

describeHandler(postgres, 'sequelize', async ({ Author, Chapter, Book, patchBook }) => {
  const { sequelize } = connectSequelize(postgres, [Author, Chapter, Book]);
  return { answer: patchBook, close: () => sequelize.close() };
});

const { BIGINT, DATE, INTEGER, JSONB, TEXT, UUID, UUIDV4 } = DataType;

@Table({ tableName: 'members' })
class Member extends Model {
  @Default(UUIDV4) @Column({ type: UUID, primaryKey: true }) @field(String) declare id: string;
  @Column(TEXT) @field(String) declare name: string;

  @Column(TEXT)
  @field(String, { writeOnly: true })
  get password(): string {
    return this.getDataValue('password');
  }
  set password(text: string) {
    this.setDataValue('password', `hash(${text})`);
  }

  @Column(TEXT)
  @field(String)
  get city(): string {
    return this.getDataValue('city');
  }
  set city(name: string) {
    if (name === 'Atlantis') throw new Error('no such city');
    this.setDataValue('city', name);
  }
}

@Table({ tableName: 'cards' })
class Card extends Model {
  @Column({ type: BIGINT, primaryKey: true }) @field(String, { readOnly: true }) declare id: string;
  @Default('white') @Column(TEXT) @field(String) declare colour: string;
}

@Table({ tableName: 'fines' })
class Fine extends Model {
  @ForeignKey(() => Loan) @Column({ type: INTEGER, primaryKey: true }) declare loanId: number;
  @Column({ type: TEXT, primaryKey: true }) @field(String) declare reason: string;
  @Column(INTEGER) @field(t.int) declare cents: number;
}

@Table({ tableName: 'loans' })
class Loan extends Model {
  @Column(SERIAL) @field(t.int, { readOnly: true }) declare id: number;
  @Column(DATE) @field(Date) declare due: Date;
  @Column(UUID) @field(String) declare memberId: string;
  @BelongsTo(() => Member, 'memberId') @field(Member) declare member: Member;
  @BelongsTo(() => Card, 'cardId') @field(Card, { ref: true }) declare card: Card;
  @HasMany(() => Fine) @field([Fine], { mergeBy: 'reason' }) declare fines: Fine[];
}

@Table({ tableName: 'badges' })
class Badge extends Model {
  @BelongsTo(() => Card, { foreignKey: 'cardColour', targetKey: 'colour' })
  @field(Card, { ref: true })
  declare card: Card;
}

const { sequelize } = connectSequelize(postgres, [Member, Card, Fine, Loan, Badge]);
afterAll(() => sequelize.close());

const loadLoan = () => Loan.findByPk(1, { include: { all: true }, rejectOnEmpty: true });

async function stored(entity: { save(): Promise<unknown> }) {
  await entity.save();
  return postgres.changed();
}

describe('keys', () => {
  beforeEach(postgres.reset);

  testLoans(
    postgres,
    async () => {
      const loan = await loadLoan();
      const loaded = [...loan.fines];
      async function save() {
        for (const row of [loan.member, loan, ...loan.fines]) await row.save();
        for (const fine of loaded) if (!loan.fines.includes(fine)) await fine.destroy();
      }
      return { loan, save };
    },
    // An association of Sequelize's has one foreign key.
    { compositeRelations: false },
  );

  testBadge(
    postgres,
    () => Badge.findByPk(1, { include: Card, rejectOnEmpty: true }),
    (id) => Card.findByPk(id, { rejectOnEmpty: true }),
  );

  test.each([{ member: { id: NOA } }, { memberId: NOA }])(
    'a foreign key and its relation stay in step: %j',
    async (body) => {
      const loan = await loadLoan();
      patch(loan, body);
      expect(await stored(loan)).toEqual({ 'loans 1': { member_id: NOA } });
      expect([loan.memberId, loan.member.id]).toEqual([NOA, NOA]);
    },
  );

  test("Sequelize's own toJSON shows the patched relations", async () => {
    const loan = await loadLoan();
    patch(loan, { member: { id: NOA }, fines: [{ reason: 'wet', cents: 5 }] }, { arrays: 'sync' });
    const { member, fines } = loan.toJSON();
    expect([member.id, fines]).toEqual([NOA, [{ loanId: 1, reason: 'wet', cents: 5 }]]);
  });
});

describe('setters', () => {
  beforeEach(postgres.reset);
  const load = () => Member.findByPk(MIA, { rejectOnEmpty: true });

  test('one runs once', async () => {
    const member = await load();
    patch(member, { password: 'new' });
    expect(await stored(member)).toEqual({ [`members ${MIA}`]: { password: 'hash(new)' } });
  });

  test('one that throws leaves the earlier ones undone, and nothing dirty', async () => {
    const member = await load();
    expect(() => patch(member, { name: 'M', password: 'new', city: 'Atlantis' })).toThrow(
      'no such city',
    );
    expect([member.name, member.password, member.changed()]).toEqual(['Mia', 'hash(old)', false]);
    expect(await stored(member)).toEqual({});
  });

  test('one that throws keeps what was dirty before', async () => {
    const member = await load();
    member.name = 'M';
    expect(() => patch(member, { name: 'N', city: 'Atlantis' })).toThrow('no such city');
    expect(await stored(member)).toEqual({ [`members ${MIA}`]: { name: 'M' } });
  });

  test('none runs in clone', async () => {
    const member = await load();
    expect([clone(member).password, member.changed()]).toEqual(['hash(old)', false]);
  });
});

describe('a model from sequelize.define', () => {
  beforeEach(postgres.reset);

  const Shelf = sequelize.define('shelf', { label: TEXT }, { tableName: 'shelves' });
  const Book = sequelize.define('book', { title: TEXT, meta: JSONB });
  Book.belongsTo(Shelf);

  class ShelfDto {
    @field(t.int) id!: number;
    @field(String) label!: string;
  }
  class BookDto {
    @field(t.record(t.unknown)) meta!: Record<string, unknown>;
    @field(ShelfDto) shelf!: ShelfDto;
  }

  test('is patched from a DTO, which need not name its key', async () => {
    const book = await Book.findByPk(1, { include: Shelf, rejectOnEmpty: true });
    patch(book, decode(partial(BookDto), { meta: { edition: 2 }, shelf: { id: 2 } }));
    expect(await stored(book)).toEqual({
      'books 1': { meta: { ...META, edition: 2 }, shelf_id: 2 },
    });
  });

  test('has a key inside JSON set with no model', async () => {
    const book = await Book.findByPk(1, { rejectOnEmpty: true });
    set(book, 'meta.edition', 2);
    expect(await stored(book)).toEqual({ 'books 1': { meta: { ...META, edition: 2 } } });
  });
});
