import * as mikro from '@mikro-orm/postgresql';
import { field, patch, set, t } from 'fieldtag';
import * as sequelize from 'sequelize-typescript';
import * as typeorm from 'typeorm';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { connectMikroOrm } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';
import { connectSequelize, SERIAL } from './support/sequelize.js';
import { connectTypeOrm } from './support/typeorm.js';

const postgres = await startPostgres(
  'CREATE TABLE sites (id serial PRIMARY KEY, settings jsonb, tags text[]);',
  {
    sites: [{ id: 1, settings: { pin: '#0' } }],
  },
);
beforeEach(postgres.reset);

class Settings {
  #pin?: string;
  @field(t.set(String), { optional: true }) flags?: Set<string>;
  @field(t.map(String, t.int), { optional: true }) limits?: Map<string, number>;
  @field(Uint8Array, { optional: true }) icon?: Uint8Array;
  @field(() => Settings, { optional: true }) inner?: object;
  @field(String, { optional: true }) get pin() {
    return this.#pin;
  }
  set pin(text) {
    this.#pin = `#${text}`;
  }
}
class SiteDto {
  @field(Settings) settings!: Settings;
}

@typeorm.Entity('sites')
class TypeOrmSite {
  @typeorm.PrimaryGeneratedColumn() id!: number;
  @typeorm.Column('jsonb') settings!: object;
  @typeorm.Column('text', { array: true, nullable: true }) tags!: string[];
}
@typeorm.Entity('sites')
class ConvertingSite {
  @typeorm.PrimaryGeneratedColumn() id!: number;
  @typeorm.Column('jsonb', {
    transformer: { from: (json) => json, to: ({ flags }) => ({ flags: [...flags] }) },
  })
  settings!: object;
}
@mikro.Entity({ tableName: 'sites' })
class MikroSite {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.Property({ type: 'json' }) settings!: object;
}
@sequelize.Table({ tableName: 'sites', timestamps: false })
class SequelizeSite extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
  @sequelize.Column(sequelize.DataType.JSONB) declare settings: object;
}

const { source } = await connectTypeOrm(postgres, [TypeOrmSite, ConvertingSite]);
const { orm } = await connectMikroOrm(postgres, [MikroSite]);
connectSequelize(postgres, [SequelizeSite]);
afterAll(() => Promise.all([source.destroy(), orm.close(), SequelizeSite.sequelize!.close()]));

const ORMS: Record<string, () => Promise<[site: object, save: () => Promise<unknown>]>> = {
  async TypeORM() {
    const site = await source.manager.findOneByOrFail(TypeOrmSite, { id: 1 });
    return [site, () => source.manager.save(site)];
  },
  async MikroORM() {
    const manager = orm.em.fork();
    return [await manager.findOneOrFail(MikroSite, 1), () => manager.flush()];
  },
  async Sequelize() {
    const site = (await SequelizeSite.findByPk(1))!;
    return [site, () => site.save()];
  },
};

const stored = async () => (await postgres.tables()).sites![0]!.settings;

describe.each(Object.entries(ORMS))('in a JSON column of %s', (_, load) => {
  test("a model's setter runs", async () => {
    const [site, save] = await load();
    patch(site, { settings: { pin: '1' } }, { as: SiteDto });
    await save();
    expect(await stored()).toEqual({ pin: '#1' });
  });

  test('what the save would lose is refused', async () => {
    const [site, save] = await load();
    const change = (settings: object) => () =>
      patch(site, { settings: { pin: '1', ...settings } }, { as: SiteDto });
    expect(change({ flags: ['a'] })).toThrow(/^settings.flags is in a JSON column.* a Set/);
    expect(change({ inner: { limits: { a: 1 } } })).toThrow(/^settings.inner .* a Map/);
    expect(change({ icon: 'AQI=' })).toThrow(/^settings.icon .* Uint8Array/);
    expect(() => set(site, 'settings.inner.pin', '1', { as: SiteDto })).toThrow('Settings.pin');
    await save();
    expect(await stored()).toEqual({ pin: '#0' });
  });
});

test('a column that converts its value may hold anything', async () => {
  const site = await source.manager.findOneByOrFail(ConvertingSite, { id: 1 });
  patch(site, { settings: { flags: ['a'] } }, { as: SiteDto });
  await source.manager.save(site);
  expect(await stored()).toEqual({ flags: ['a'] });
});

test("TypeORM's array column takes a set", async () => {
  class Dto {
    @field(t.set(String)) tags!: Set<string>;
  }
  const [site, save] = await ORMS.TypeORM!();
  patch(site, { tags: ['a', 'b'] }, { as: Dto });
  await save();
  expect((await postgres.tables()).sites).toMatchObject([{ tags: ['a', 'b'] }]);
});
