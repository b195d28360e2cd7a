import * as mikro from '@mikro-orm/postgresql';
import { field, patch } from 'fieldtag';
import * as sequelize from 'sequelize-typescript';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { connectMikroOrm } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';
import { connectSequelize, SERIAL } from './support/sequelize.js';

const [HELD, NEW] = [1, 2].map((digit) => `00000000-0000-4000-8000-00000000000${digit}`);
const LINE = { id: HELD, sku: 'a', label: null, cart_id: 1 };
const postgres = await startPostgres(
  `CREATE TABLE carts (id serial PRIMARY KEY);
   CREATE TABLE lines (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), sku text, label bytea, cart_id int);`,
  { carts: [{ id: 1 }], lines: [LINE] },
);
beforeEach(postgres.reset);

@mikro.Entity({ tableName: 'carts' })
class MikroCart {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.OneToMany(() => MikroLine, 'cart', { orphanRemoval: true })
  lines = new mikro.Collection<MikroLine>(this);
}
@mikro.Entity({ tableName: 'lines' })
class MikroLine {
  @mikro.PrimaryKey({ type: 'uuid', defaultRaw: 'gen_random_uuid()' }) id!: string;
  @mikro.Property({ type: 'text' }) sku!: string;
  @mikro.Property({ type: 'blob', nullable: true }) label!: Uint8Array;
  @mikro.ManyToOne(() => MikroCart) cart!: object;
}

const { BLOB, TEXT, UUID, UUIDV4 } = sequelize.DataType;
@sequelize.Table({ tableName: 'lines' })
class SequelizeLine extends sequelize.Model {
  @sequelize.Column({ type: UUID, primaryKey: true, defaultValue: UUIDV4 }) declare id: string;
  @sequelize.Column(TEXT) declare sku: string;
  @sequelize.Column(BLOB) declare label: Uint8Array;
}
@sequelize.Table({ tableName: 'carts' })
class SequelizeCart extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
  @sequelize.HasMany(() => SequelizeLine, 'cartId') declare lines: SequelizeLine[];
}

class LineDto {
  @field(String, { optional: true }) id?: string;
  @field(String) sku!: string;
  @field(Uint8Array, { optional: true }) label?: Uint8Array;
}
const by = (mergeBy: 'id' | 'sku') => {
  class CartDto {
    @field([LineDto], { mergeBy }) lines!: LineDto[];
  }
  return { as: CartDto, arrays: 'sync' } as const;
};

const { orm } = await connectMikroOrm(postgres, [MikroCart, MikroLine]);
const connection = connectSequelize(postgres, [SequelizeCart, SequelizeLine]).sequelize;
afterAll(() => Promise.all([orm.close(), connection.close()]));

const ORMS: Record<string, () => Promise<[cart: object, save: () => Promise<unknown>]>> = {
  async MikroORM() {
    const manager = orm.em.fork();
    const cart = await manager.findOneOrFail(MikroCart, 1, { populate: ['lines'] });
    return [cart, () => manager.flush()];
  },
  async Sequelize() {
    const cart = (await SequelizeCart.findByPk(1, { include: ['lines'] }))!;
    const loaded = [...cart.lines];
    async function save() {
      for (const line of loaded) if (!cart.lines.includes(line)) await line.destroy();
      for (const line of cart.lines) await line.save();
    }
    return [cart, save];
  },
};

describe.each(Object.entries(ORMS))('%s', (_, load) => {
  async function stored(lines: object[], mergeBy: 'id' | 'sku') {
    const [cart, save] = await load();
    expect(patch(cart, { lines }, by(mergeBy))).not.toEqual([]);
    await save();
    return (await postgres.tables()).lines;
  }

  test("inserts a child with the client's own UUID", async () => {
    const added = { id: NEW, sku: 'b' };
    expect(await stored([{ id: HELD }, added], 'id')).toEqual([LINE, { ...LINE, ...added }]);
  });

  test('renames a child that is named by its key', async () => {
    expect(await stored([{ id: HELD, sku: 'b' }], 'sku')).toEqual([{ ...LINE, sku: 'b' }]);
    const [cart] = await load();
    const twice = { lines: [{ id: HELD, sku: 'c' }, { sku: 'b' }] };
    expect(faultsOf(() => patch(cart, twice, by('sku')))).toEqual(['duplicate_key lines.1']);
  });

  test('stores bytes', async () => {
    expect(await stored([{ id: HELD, label: 'eHl6' }], 'id')).toEqual([
      { ...LINE, label: '\\x78797a' },
    ]);
  });
});
