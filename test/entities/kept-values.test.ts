import * as mikro from '@mikro-orm/postgresql';
import { decode, encode, field, formState, partial, patch, t, unset } from 'fieldtag';
import { model, Schema, Types } from 'mongoose';
import * as sequelize from 'sequelize-typescript';
import * as typeorm from 'typeorm';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { connectMikroOrm } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';
import { connectSequelize, SERIAL } from './support/sequelize.js';
import { connectTypeOrm } from './support/typeorm.js';

// What a request was never shown, or the query never loaded, is neither logged nor erased.

const HOOK = { id: 1, url: 'a', secret: 'SECRET', kind: 'app', app_id: 1 };
const postgres = await startPostgres(
  `CREATE TABLE apps (id serial PRIMARY KEY, notes text, city text);
   CREATE TABLE hooks (id serial PRIMARY KEY, url text, secret text, kind text, app_id int);`,
  { apps: [{ id: 1, notes: 'kept', city: 'A' }], hooks: [HOOK] },
);
beforeEach(postgres.reset);

class HookDto {
  @field(String) url!: string;
  @field(String, { optional: true, writeOnly: true }) secret?: string;
}
class AppDto {
  @field([HookDto]) hooks!: HookDto[];
}
class NotesForm {
  @field(String, { nullable: true }) notes!: string | null;
}
const ADDED = { hooks: [{ url: 'a' }, { url: 'b', secret: 'SECRET too' }] };

class Place {
  @typeorm.Column('text') city!: string;
}
@typeorm.Entity('apps')
class TypeOrmApp {
  @typeorm.PrimaryGeneratedColumn() id!: number;
  @typeorm.Column(() => Place, { prefix: false }) place!: Place;
  @typeorm.OneToMany(() => TypeOrmHook, 'app', { cascade: true }) hooks!: object[];
}
@typeorm.Entity('hooks')
class TypeOrmHook {
  @typeorm.PrimaryGeneratedColumn() id!: number;
  @typeorm.Column('text') url!: string;
  @typeorm.Column('text', { nullable: true }) secret!: string;
  @typeorm.ManyToOne(() => TypeOrmApp) @typeorm.JoinColumn({ name: 'app_id' }) app!: object;
}

@mikro.Entity({ tableName: 'apps' })
class MikroApp {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.Property({ type: 'text', lazy: true }) notes!: string;
  @mikro.OneToMany(() => MikroHook, 'app') hooks = new mikro.Collection<MikroHook>(this);
}
@mikro.Entity({ tableName: 'hooks' })
class MikroHook {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.Property({ type: 'text' }) url!: string;
  @mikro.Property({ type: 'text', nullable: true }) secret!: string;
  @mikro.ManyToOne(() => MikroApp) app!: object;
}

@sequelize.Table({ tableName: 'hooks' })
class SequelizeHook extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
  @sequelize.Column(sequelize.DataType.TEXT) declare url: string;
  @sequelize.Column(sequelize.DataType.TEXT) declare secret: string;
  @sequelize.Default('user') @sequelize.Column(sequelize.DataType.TEXT) declare kind: string;
  @sequelize.BelongsTo(() => SequelizeApp, 'appId') declare app: object;
}
@sequelize.Table({ tableName: 'apps' })
class SequelizeApp extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
  @sequelize.Column(sequelize.DataType.TEXT) declare notes: string;
  @sequelize.HasMany(() => SequelizeHook, { foreignKey: 'appId', scope: { kind: 'app' } })
  declare hooks: SequelizeHook[];
}

const { source } = await connectTypeOrm(postgres, [TypeOrmApp, TypeOrmHook]);
const { orm } = await connectMikroOrm(postgres, [MikroApp, MikroHook]);
const connection = connectSequelize(postgres, [SequelizeApp, SequelizeHook]).sequelize;
afterAll(() => Promise.all([source.destroy(), orm.close(), connection.close()]));

const ORMS: Record<string, () => Promise<[app: object, save: () => Promise<unknown>]>> = {
  async TypeORM() {
    const app = await source.manager.findOneOrFail(TypeOrmApp, {
      where: { id: 1 },
      relations: { hooks: true },
    });
    return [app, () => source.manager.save(app)];
  },
  async MikroORM() {
    const manager = orm.em.fork();
    return [
      await manager.findOneOrFail(MikroApp, 1, { populate: ['hooks'] }),
      () => manager.flush(),
    ];
  },
  async Sequelize() {
    const app = (await SequelizeApp.findByPk(1, { include: ['hooks'], attributes: ['id'] }))!;
    return [app, () => Promise.all(app.hooks.map((hook) => hook.save()))];
  },
};

describe.each(Object.entries(ORMS))('%s', (name, load) => {
  test.each<[string, (app: object) => unknown]>([
    ['input', (app) => patch(app, ADDED, { as: AppDto })],
    ['a DTO', (app) => patch(app, decode(partial(AppDto), ADDED))],
  ])('a child that shows no key keeps its row when %s adds another', async (_, apply) => {
    const [app, save] = await load();
    expect(JSON.stringify(apply(app))).not.toContain('SECRET');
    await save();
    expect((await postgres.tables()).hooks).toMatchObject([
      HOOK,
      { ...ADDED.hooks[1], app_id: 1, ...(name === 'Sequelize' && { kind: 'app' }) },
    ]);
  });

  test("a new child's secret is not logged", async () => {
    class ByUrl {
      @field([HookDto], { mergeBy: 'url' }) hooks!: HookDto[];
    }
    const changes = patch((await load())[0], ADDED, { as: ByUrl });
    expect([JSON.stringify(changes), encode(changes)]).toEqual([
      '[{"path":["hooks",1]}]',
      [{ path: ['hooks', 1] }],
    ]);
  });

  test.skipIf(name === 'TypeORM')(
    'a form does not show a column that is not loaded as blank',
    async () => {
      const [app] = await load();
      expect(() => formState(NotesForm, app)).toThrow('notes is not loaded');
    },
  );
});

test('an accessor of the governing class reaches into embedded columns', async () => {
  class View {
    place = new Place();
    @field(String) get city() {
      return this.place.city;
    }
    set city(city) {
      this.place.city = city;
    }
  }
  const [app, save] = await ORMS.TypeORM!();
  expect(formState(View, app).values).toEqual({ city: 'A' });
  expect(patch(app, { city: 'B' }, { as: View })).toEqual([{ path: ['city'], from: 'A', to: 'B' }]);
  await save();
  expect((await postgres.tables()).apps).toMatchObject([{ city: 'B' }]);
});

test('TypeORM stores null for an embedded value', async () => {
  class Dto {
    @field(t.record(String), { nullable: true }) place!: object | null;
  }
  const [app, save] = await ORMS.TypeORM!();
  patch(app, { place: null }, { as: Dto });
  await save();
  expect((await postgres.tables()).apps).toMatchObject([{ city: null }]);
  expect(patch(app, { place: null }, { as: Dto })).toEqual([]);
});

test("Sequelize's scope does not overwrite what was sent", async () => {
  class Kind extends HookDto {
    @field(String, { optional: true }) kind?: string;
  }
  class Dto {
    @field([Kind], { mergeBy: 'url' }) hooks!: Kind[];
  }
  const [app, save] = await ORMS.Sequelize!();
  patch(app, { hooks: [{ url: 'a', kind: 'done' }, { url: 'b' }] }, { as: Dto });
  await save();
  const { hooks } = await postgres.tables();
  expect(hooks!.map(({ kind }) => kind).sort()).toEqual(['app', 'done']);
});

describe('a ref that Sequelize loads in part', () => {
  class Form {
    @field(SequelizeApp, { ref: true, nullable: true }) app!: SequelizeApp | null;
  }
  const load = (include: object) =>
    SequelizeHook.findByPk(1, { include: { association: 'app', ...include }, rejectOnEmpty: true });

  test.each([{ attributes: ['notes'] }, { where: { notes: 'other' }, required: false }])(
    'is shown by its foreign key, and can be cleared: %j',
    async (include) => {
      const hook = await load(include);
      expect(formState(Form, hook).values).toEqual({ app: '1' });
      expect(patch(hook, formState(Form, 'app=1').data)).toEqual([]);
      patch(hook, { app: null }, { as: Form });
      await hook.save();
      expect((await postgres.tables()).hooks).toMatchObject([{ app_id: null }]);
    },
  );
});

describe("a group of Mongoose's paths", () => {
  const hook = { url: String, auth: new Schema({ secret: String }) };
  const Site = model(
    'KeptSite',
    new Schema({
      cfg: {
        name: String,
        token: String,
        extra: Object,
        tokens: Object,
        hooks: [hook],
        at: { type: Number, get: (seconds: number) => new Date(seconds * 1000) },
      },
      text: { type: String, get: JSON.parse, set: JSON.stringify },
      p: { type: Object, alias: 'prefs' },
      part: Object,
    } as any),
  );
  const load = (): any => {
    const hooks = ['a', 'b'].map((url) => ({ _id: new Types.ObjectId(), url }));
    const cfg = { name: 'a', at: 1, extra: { a: 1 }, hooks };
    const left = { 'cfg.token': 0, 'cfg.tokens': 0, 'cfg.hooks.auth.secret': 0, 'part.b': 0 };
    return Site.hydrate(
      { _id: new Types.ObjectId(), cfg, text: '{"a":1}', p: { a: 1 }, part: { a: 1 } },
      left,
    );
  };
  class Cfg {
    @field(String) name!: string;
    @field(String, { optional: true }) token?: string;
    @field(t.record(t.int)) extra!: object;
    @field(t.record(t.int)) tokens!: object;
    @field([HookDto], { mergeBy: 'url' }) hooks!: HookDto[];
  }
  class Dto {
    @field(Cfg) cfg!: Cfg;
    @field(t.record(t.int)) text!: object;
    @field(t.record(t.int)) prefs!: object;
    @field(t.record(t.int)) part!: object;
  }
  const options = { as: Dto, arrays: 'sync' } as const;

  test.each<[object, object]>([
    [{ cfg: { name: 'b' } }, { $set: { 'cfg.name': 'b' } }],
    [{ cfg: { extra: { b: 2 } } }, { $set: { 'cfg.extra': { a: 1, b: 2 } } }],
    [{ cfg: { token: null } }, { $unset: { 'cfg.token': 1 } }],
    [{ text: { b: 2 } }, { $set: { text: '{"a":1,"b":2}' } }],
    [{ prefs: { b: 2 } }, { $set: { p: { a: 1, b: 2 } } }],
  ])('%j sends only %j', (body, update) => {
    const site = load();
    patch(site, body, options);
    expect(JSON.parse(JSON.stringify(site.$getChanges()))).toEqual(update);
  });

  test('a path can be set though its whole group is not loaded', () => {
    const site = Site.hydrate({ _id: new Types.ObjectId() }, { cfg: 0 });
    patch(site, { cfg: { name: 'b' } }, options);
    expect((site as any).$getChanges()).toEqual({ $set: { 'cfg.name': 'b' } });
  });

  test('is as it was after a later refusal', () => {
    const site = load();
    const hooks = ['a', 'b', 'c'].map((url) => ({ url }));
    expect(() => patch(site, { cfg: { name: 'b', hooks }, part: { a: 2 } }, options)).toThrow(
      'is not loaded',
    );
    expect([site.cfg.name, site.cfg.hooks.length, site.$getChanges()]).toEqual(['a', 2, {}]);
    site.cfg.hooks.push({ url: 'd' });
    expect(site.$getChanges().$push['cfg.hooks'].$each).toHaveLength(1);
  });

  test('what would erase a path that is not loaded is refused', () => {
    class Section {
      @field(String, { nullable: true }) token!: string | null;
    }
    class Form {
      @field(Section) cfg!: Section;
    }
    for (const change of [
      (site: object) => patch(site, { cfg: { tokens: { a: 1 } } }, options),
      (site: object) => patch(site, { cfg: { hooks: [{ url: 'b' }] } }, options),
      (site: object) => patch(site, { part: { a: 2 } }, options),
      (site: object) => unset(site, 'cfg.hooks[0]'),
      (site: object) => formState(Form, site),
    ]) {
      const site = load();
      expect(() => change(site)).toThrow('is not loaded');
      expect([site.cfg.hooks.length, site.part, site.$getChanges()]).toEqual([2, { a: 1 }, {}]);
    }
  });
});

describe('Mongoose', () => {
  const App = model(
    'KeptApp',
    new Schema({
      prefs: { theme: String, lang: String },
      hooks: [{ url: String, secret: String }],
      pins: [new Schema({ pin: String }, { _id: false })],
    }),
  );
  const hooks = ['a', 'b'].map((url) => ({ _id: new Types.ObjectId(), url }));
  const load = () =>
    App.hydrate(
      { _id: new Types.ObjectId(), prefs: { lang: 'en' }, hooks, pins: [] },
      { 'hooks.secret': 0 },
    );
  const updateOf = (app: any) => JSON.parse(JSON.stringify(app.$getChanges()));

  class Pin {
    #pin = '';
    @field(String) get pin() {
      return this.#pin;
    }
    set pin(text) {
      this.#pin = `#${text}`;
    }
  }
  class Dto {
    @field(t.record(String)) prefs!: object;
    @field([HookDto], { mergeBy: 'url' }) hooks!: HookDto[];
    @field([Pin]) pins!: Pin[];
  }

  test('a nested path that has no value yet is stored', () => {
    const app = load();
    patch(app, { prefs: { theme: 'dark' } }, { as: Dto });
    expect(updateOf(app)).toEqual({ $set: { 'prefs.theme': 'dark' } });
  });

  test("a new subdocument gets an accessor's value", () => {
    const app = load();
    patch(app, { pins: [{ pin: '1' }] }, { as: Dto });
    expect(app.toObject().pins).toEqual([{ pin: '#1' }]);
  });

  test('a list whose items lack a path may be appended to, but not written whole', () => {
    const [app, options] = [load(), { as: Dto, arrays: 'sync' } as const];
    const missing = 'hooks.secret is not loaded';
    expect(() => patch(app, { hooks: [{ url: 'b' }] }, options)).toThrow(missing);
    expect(() =>
      patch(app, { hooks: [{ url: 'a', secret: 'x' }, { url: 'c' }] }, { as: Dto }),
    ).toThrow(missing);
    expect([app.hooks.length, updateOf(app)]).toEqual([2, {}]);

    const other = load();
    patch(other, { hooks: [{ url: 'a' }, { url: 'b' }, { url: 'c' }] }, options);
    expect(updateOf(other)).toMatchObject({ $push: { hooks: { $each: [{ url: 'c' }] } } });
  });
});
