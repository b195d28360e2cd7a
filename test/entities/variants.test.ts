import * as mikro from '@mikro-orm/postgresql';
import {
  decode,
  encode,
  field,
  formState,
  mapTo,
  mergeInto,
  partial,
  patch,
  set,
  t,
} from 'fieldtag';
import mongoose from 'mongoose';
import { ChildEntity, Column, Entity, JoinColumn, ManyToOne, OneToMany } from 'typeorm';
import { PrimaryGeneratedColumn, TableInheritance } from 'typeorm';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { connectMikroOrm } from './support/mikro-orm.js';
import { mongoInMemory } from './support/mongo.js';
import { startPostgres } from './support/postgres.js';
import { connectTypeOrm } from './support/typeorm.js';

// A tagged union whose variants do not declare their tag: in a JSON column, and as rows of one table.

const postgres = await startPostgres(
  `CREATE TABLE wallets (id serial PRIMARY KEY, preferred jsonb, main_id int);
   CREATE TABLE methods (id serial PRIMARY KEY, kind text, last4 text, iban text, wallet_id int);`,
  {
    wallets: [{ id: 1, preferred: { kind: 'card', last4: '1' }, main_id: 1 }],
    methods: [{ id: 1, kind: 'card', last4: '1', wallet_id: 1 }],
  },
);
beforeEach(postgres.reset);

class Card {
  @field(t.int, { readOnly: true, optional: true }) id?: number;
  @field(String) last4!: string;
}
class Bank {
  @field(t.int, { readOnly: true, optional: true }) id?: number;
  @field(String) iban!: string;
}
const method = t.tagged('kind', { card: Card, bank: Bank });
class WalletDto {
  @field(method) preferred!: Card | Bank;
  @field(method) main!: Card | Bank;
  @field([method], { mergeBy: 'id' }) methods!: (Card | Bank)[];
}
const BANK = { kind: 'bank', iban: 'N' };
const ROUTES = {
  input: (target: object, body: object) => patch(target, body, { as: WalletDto }),
  'a DTO': (target: object, body: object) => patch(target, decode(partial(WalletDto), body)),
};

async function expectNewBank(more: object = {}) {
  const { methods } = await postgres.tables();
  expect(methods!.toSorted((a, b) => Number(a.id) - Number(b.id))).toMatchObject([
    { id: 1, kind: 'card', last4: '1' },
    { ...BANK, ...more },
  ]);
}

@Entity('methods')
@TableInheritance({ column: { type: 'text', name: 'kind' } })
class Method {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Wallet, 'methods') @JoinColumn({ name: 'wallet_id' }) wallet!: object;
}
@ChildEntity('card')
class CardRow extends Method {
  @Column('text') last4!: string;
}
@ChildEntity('bank')
class BankRow extends Method {
  @Column('text') iban!: string;
}
@Entity('wallets')
class Wallet {
  @PrimaryGeneratedColumn() id!: number;
  @Column('jsonb') preferred!: object;
  @ManyToOne(() => Method, { cascade: true }) @JoinColumn({ name: 'main_id' }) main!: Method;
  @OneToMany(() => Method, 'wallet', { cascade: true }) methods!: Method[];
}

/** The same tables, with one class for all the variants. */
@Entity('methods')
class AnyMethod {
  @PrimaryGeneratedColumn() @field(t.int, { readOnly: true }) id!: number;
  @Column('text') kind!: string;
  @Column('text') iban!: string;
}
@Entity('wallets')
class TaggedWallet {
  @PrimaryGeneratedColumn() id!: number;
  @Column('jsonb') @field(method) preferred!: Card | Bank;
  @Column('int', { name: 'main_id' }) mainId!: number;
  @ManyToOne(() => AnyMethod, { cascade: true })
  @JoinColumn({ name: 'main_id' })
  @field(AnyMethod, { ref: true, nullable: true })
  main?: AnyMethod;
}
@Entity('wallets')
class OpenWallet {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => AnyMethod, { cascade: true })
  @JoinColumn({ name: 'main_id' })
  main: AnyMethod | null = null;
}

describe('TypeORM', async () => {
  const { source } = await connectTypeOrm(postgres, [Method, CardRow, BankRow, Wallet]);
  afterAll(() => source.destroy());
  const load = (relation: 'main' | 'methods') =>
    source.manager.findOneOrFail(Wallet, { where: { id: 1 }, relations: { [relation]: true } });

  describe.each(Object.entries(ROUTES))('from %s', (_, apply) => {
    test("a new child has its variant's class", async () => {
      const wallet = await load('methods');
      apply(wallet, { methods: [BANK] });
      await source.manager.save(wallet);
      await expectNewBank({ wallet_id: 1 });
    });

    test('another variant in a single relation is a new row', async () => {
      const wallet = await load('main');
      expect(faultsOf(() => apply(wallet, { main: { ...BANK, id: 1 } }))).toEqual([
        'conflict main.id',
      ]);
      apply(wallet, { main: BANK });
      await source.manager.save(wallet);
      await expectNewBank({ id: wallet.main.id });
    });

    test('a JSON column keeps the tag of another variant', async () => {
      const wallet = await load('main');
      apply(wallet, { preferred: BANK });
      await source.manager.save(wallet);
      expect((await postgres.tables()).wallets![0]!.preferred).toEqual(BANK);
    });
  });

  test('another variant under the same key is a new row, even where input may set keys', async () => {
    class OpenBank extends Bank {
      @field(t.int, { optional: true }) declare id?: number;
    }
    class Open {
      @field([t.tagged('kind', { card: Card, bank: OpenBank })], { mergeBy: 'id' })
      methods!: object[];
    }
    const wallet = await load('methods');
    patch(wallet, { methods: [{ ...BANK, id: 1 }] }, { as: Open });
    await source.manager.save(wallet);
    await expectNewBank({ wallet_id: 1 });
    expect(wallet.methods).toMatchObject([{ iban: 'N' }]);
  });

  test("set adds a child of its variant's class", async () => {
    const wallet = await load('methods');
    set(wallet, 'methods[1]', BANK, { as: WalletDto });
    expect(wallet.methods[1]).toBeInstanceOf(BankRow);
    await source.manager.save(wallet);
    await expectNewBank({ wallet_id: 1 });
  });

  test('a row is mapped as the variant that its class is stored as', async () => {
    class Shown {
      @field([method]) methods!: (Card | Bank)[];
    }
    const shown = encode(mapTo(Shown, await load('methods')));
    expect(shown).toEqual({ methods: [{ kind: 'card', id: 1, last4: '1' }] });
  });

  test('a variant that no subclass stands for is a mistake in the declarations', async () => {
    class Misnamed {
      @field([t.tagged('kind', { card: Card, giro: Bank })], { mergeBy: 'id' }) methods!: object[];
    }
    const wallet = await load('methods');
    expect(() => patch(wallet, { methods: [{ ...BANK, kind: 'giro' }] }, { as: Misnamed })).toThrow(
      'No subclass of Method is stored as "giro"',
    );
  });
});

describe('TypeORM with no subclasses', async () => {
  const { source } = await connectTypeOrm(postgres, [AnyMethod, TaggedWallet, OpenWallet]);
  afterAll(() => source.destroy());
  const load = () => source.manager.findOneByOrFail(TaggedWallet, { id: 1 });

  test('a new row gets its tag', async () => {
    class Adding {
      @field(method) main!: Card | Bank;
    }
    const wallet = new OpenWallet();
    patch(wallet, { main: BANK }, { as: Adding });
    await source.manager.save(wallet);
    await expectNewBank();
  });

  test("every job leaves the tag in an entity's JSON", async () => {
    const [patched, assigned] = [await load(), await load()];
    patch(patched, { preferred: BANK });
    set(assigned, 'preferred', BANK);
    const made = decode(TaggedWallet, { preferred: BANK, main: null });
    for (const { preferred } of [patched, assigned, made]) expect(preferred).toEqual(BANK);
  });

  test('a form shows the foreign key of a ref that is not loaded', async () => {
    expect(formState(TaggedWallet, await load()).values.main).toBe('1');
  });
});

@mikro.Entity({ tableName: 'methods', discriminatorColumn: 'kind', abstract: true })
class MikroMethod {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.ManyToOne(() => MikroWallet) wallet!: object;
}
@mikro.Entity({ discriminatorValue: 'card' })
class MikroCard extends MikroMethod {
  @mikro.Property({ type: 'text', fieldName: 'last4' }) last4!: string;
}
@mikro.Entity({ discriminatorValue: 'bank' })
class MikroBank extends MikroMethod {
  @mikro.Property({ type: 'text' }) iban!: string;
}
@mikro.Entity({ tableName: 'wallets' })
class MikroWallet {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.OneToMany(() => MikroMethod, 'wallet') methods = new mikro.Collection<MikroMethod>(this);
}

describe('MikroORM', async () => {
  const { orm } = await connectMikroOrm(postgres, [MikroMethod, MikroCard, MikroBank, MikroWallet]);
  afterAll(() => orm.close());

  test.each(Object.entries(ROUTES))(
    "a new child from %s has its variant's class",
    async (_, apply) => {
      const em = orm.em.fork();
      const wallet = await em.findOneOrFail(MikroWallet, 1, { populate: ['methods'] });
      apply(wallet, { methods: [BANK] });
      expect(wallet.methods.map(({ constructor }) => constructor)).toEqual([MikroCard, MikroBank]);
      await em.flush();
      await expectNewBank({ wallet_id: 1 });
    },
  );
});

test.each(Object.entries(ROUTES))(
  "a new Mongoose subdocument from %s has its variant's schema",
  async (_, apply) => {
    const _id = new mongoose.Types.ObjectId();
    const database = mongoInMemory({ wallets: [{ _id, methods: [] }] });
    const schema = new mongoose.Schema({
      methods: [new mongoose.Schema({}, { discriminatorKey: 'kind', _id: false })],
    });
    const path = schema.path('methods') as mongoose.Schema.Types.DocumentArray;
    path.discriminator('card', new mongoose.Schema({ last4: String }, { _id: false }));
    path.discriminator('bank', new mongoose.Schema({ iban: String }, { _id: false }));
    const Wallets = database.connection.model('Wallet', schema);
    database.serve(Wallets as never);
    await database.reset();

    const wallet = (await Wallets.findById(_id))!;
    apply(wallet, { methods: [BANK] });
    await wallet.save();
    expect(database.collections()).toMatchObject({ wallets: [{ methods: [BANK] }] });
  },
);

describe('a plain row', () => {
  const stored = () => ({ preferred: { kind: 'card', last4: '1' } });

  test('keeps the tag of another variant', () => {
    const row = stored();
    ROUTES.input(row, { preferred: BANK });
    expect(row).toEqual({ preferred: BANK });
  });

  test('keeps a tag that is a getter, or readOnly', () => {
    class ByGetter extends Bank {
      @field(String) get kind() {
        return 'bank';
      }
    }
    class Locked extends Bank {
      @field(String, { readOnly: true }) kind!: string;
    }
    for (const bank of [ByGetter, Locked]) {
      class Dto {
        @field(t.tagged('kind', { card: Card, bank })) preferred!: object;
      }
      const row = stored();
      patch(row, { preferred: BANK }, { as: Dto });
      expect(JSON.parse(JSON.stringify(row))).toEqual({ preferred: BANK });
    }
  });

  test('is not blended with another variant by mergeInto', () => {
    const dto = decode(partial(WalletDto), { preferred: BANK });
    expect(mergeInto(stored(), dto)).toEqual({ preferred: BANK });
    const tagged = Object.assign(new WalletDto(), stored());
    expect(mergeInto(tagged, { preferred: BANK }).preferred).toEqual(BANK);
  });

  test('cannot be relabelled by set, nor edited if it has no tag', () => {
    class Labelled extends Card {
      @field(String) kind = 'card';
    }
    class Dto {
      @field(t.tagged('kind', { card: Labelled, bank: Bank })) preferred!: object;
    }
    const [row, bare] = [stored(), { preferred: { last4: '1' } }];
    expect(faultsOf(() => set(row, 'preferred.kind', 'bank', { as: Dto }))).toHaveLength(1);
    expect(faultsOf(() => set(bare, 'preferred.id', 2, { as: Dto }))).toHaveLength(1);
    expect([row, bare]).toEqual([stored(), { preferred: { last4: '1' } }]);
  });
});
