import * as mikro from '@mikro-orm/postgresql';
import { encode, field, mergeInto, model, patch, set, t, unset } from 'fieldtag';
import * as sequelize from 'sequelize-typescript';
import * as typeorm from 'typeorm';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { connectMikroOrm } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';
import { connectSequelize, SERIAL } from './support/sequelize.js';
import { connectTypeOrm } from './support/typeorm.js';

const USER = { id: 1, token: 'T', prefs: { a: 1, b: 2 }, crew_id: 1 };
const postgres = await startPostgres(
  `CREATE TABLE crews (id serial PRIMARY KEY, code text);
   CREATE TABLE users (id serial PRIMARY KEY, token text, prefs jsonb, crew_id int);
   CREATE TABLE posts (id serial PRIMARY KEY, title text, user_id int);`,
  {
    crews: [1, 2].map((id) => ({ id, code: 'SECRET' })),
    users: [USER],
    posts: [{ id: 1, title: 'a', user_id: 1 }],
  },
);
beforeEach(postgres.reset);

@typeorm.Entity('crews')
class TypeOrmCrew {
  @typeorm.PrimaryGeneratedColumn() id!: number;
}
@typeorm.Entity('users')
class TypeOrmUser {
  @typeorm.PrimaryGeneratedColumn() id!: number;
  @typeorm.Column('text', { select: false, nullable: true }) token!: string;
  @typeorm.Column('jsonb', { select: false }) prefs!: object;
  @typeorm.ManyToOne(() => TypeOrmCrew) @typeorm.JoinColumn({ name: 'crew_id' }) crew!: object;
  @typeorm.OneToMany(() => TypeOrmPost, 'user', { cascade: true }) posts!: object[];
}
@typeorm.Entity('posts')
class TypeOrmPost {
  @typeorm.PrimaryGeneratedColumn() id!: number;
  @typeorm.Column('text') title!: string;
  @typeorm.ManyToOne(() => TypeOrmUser) @typeorm.JoinColumn({ name: 'user_id' }) user!: object;
}

@mikro.Entity({ tableName: 'crews' })
class MikroCrew {
  @mikro.PrimaryKey({ type: 'int' }) @field(t.int) id!: number;
  @mikro.Property({ type: 'text' }) @field(String, { writeOnly: true }) code!: string;
}
@mikro.Entity({ tableName: 'users' })
class MikroUser {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.Property({ type: 'text', lazy: true, nullable: true }) token!: string;
  @mikro.Property({ type: 'json', lazy: true }) prefs!: object;
  @mikro.ManyToOne(() => MikroCrew, { nullable: true, serializedName: 'team' }) crew!: object;
  @mikro.Property({ type: 'int', persist: false, nullable: true }) crewId!: number;
  @mikro.OneToMany(() => MikroPost, 'user') posts = new mikro.Collection<MikroPost>(this);
}
@mikro.Entity({ tableName: 'posts' })
class MikroPost {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;
  @mikro.Property({ type: 'text' }) title!: string;
  @mikro.ManyToOne(() => MikroUser) user!: object;
}

@sequelize.Table({ tableName: 'crews' })
class SequelizeCrew extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
}
@sequelize.Table({ tableName: 'posts' })
class SequelizePost extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
  @sequelize.Column(sequelize.DataType.TEXT) declare title: string;
}
@sequelize.Table({ tableName: 'users' })
class SequelizeUser extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
  @sequelize.Column(sequelize.DataType.TEXT) declare token: string;
  @sequelize.Column(sequelize.DataType.JSONB) declare prefs: object;
  @sequelize.Column(sequelize.DataType.VIRTUAL) get inner(): object {
    return (this.prefs as any)?.inner;
  }
  set inner(inner) {
    this.prefs = { ...this.prefs, inner };
  }
  @sequelize.BelongsTo(() => SequelizeCrew, 'crewId') declare crew: object;
  @sequelize.HasMany(() => SequelizePost, 'userId') declare posts: SequelizePost[];
  @sequelize.HasOne(() => SequelizePost, 'userId') declare pinned: SequelizePost;
}

class CrewDto {
  @field(t.int, { readOnly: true }) id!: number;
}
class PostDto {
  @field(String) title!: string;
}
class UserDto {
  @field(String, { optional: true, writeOnly: true }) token?: string;
  @field(t.record(t.int)) prefs!: object;
  @field(CrewDto, { optional: true }) crew?: CrewDto;
  @field(t.int, { optional: true }) crewId?: number;
  @field([PostDto], { mergeBy: 'title' }) posts!: PostDto[];
  @field(PostDto, { nullable: true }) pinned!: PostDto | null;
}
const governed = { as: UserDto };

const { source } = await connectTypeOrm(postgres, [TypeOrmCrew, TypeOrmUser, TypeOrmPost]);
const { orm } = await connectMikroOrm(postgres, [MikroCrew, MikroUser, MikroPost]);
const models = [SequelizeCrew, SequelizeUser, SequelizePost];
const connection = connectSequelize(postgres, models).sequelize;
afterAll(() => Promise.all([source.destroy(), orm.close(), connection.close()]));

const ORMS: Record<string, () => Promise<[user: any, save: () => Promise<unknown>]>> = {
  async TypeORM() {
    const user = await source.manager.findOneOrFail(TypeOrmUser, {
      where: { id: 1 },
      relations: { posts: true },
    });
    return [user, () => source.manager.save(user)];
  },
  async MikroORM() {
    const manager = orm.em.fork();
    const user = await manager.findOneOrFail(MikroUser, 1, { populate: ['posts'] });
    return [user, () => manager.flush()];
  },
  async Sequelize() {
    const attributes = ['id', 'crewId'];
    const user = (await SequelizeUser.findByPk(1, { include: ['posts'], attributes }))!;
    return [user, () => Promise.all([user, ...user.posts].map((row) => row.save()))];
  },
};
const storedUser = async () => (await postgres.tables()).users![0];

describe.each(Object.entries(ORMS))('%s', (name, load) => {
  test.each([
    ['token', { token: null }],
    ['crew', { crew_id: null }],
  ])('unset clears %s, which is not loaded', async (path, columns) => {
    const [user, save] = await load();
    expect([unset(user, 'nothing'), unset(user, path, governed)]).toEqual([false, true]);
    await save();
    expect(await storedUser()).toEqual({ ...USER, ...columns });
  });

  test('a JSON column that is not loaded cannot be edited', async () => {
    const [user, save] = await load();
    expect(() => unset(user, 'prefs.a', governed)).toThrow('prefs is not loaded');
    expect(() => patch(user, { prefs: { a: 3 } }, governed)).toThrow('prefs is not loaded');
    await save();
    expect(await storedUser()).toEqual(USER);
  });

  test('a child that set fills key by key is an entity', async () => {
    const [user, save] = await load();
    set(user, 'posts[1].title', 'b', governed);
    await save();
    expect((await postgres.tables()).posts![1]).toMatchObject({ title: 'b', user_id: 1 });
  });

  test.skipIf(name === 'TypeORM')('mergeInto puts no DTO among the children', async () => {
    const [user] = await load();
    const posts = [Object.assign(new PostDto(), { title: 'b' })];
    for (const arrays of ['replace', 'append'] as const)
      expect(() => mergeInto(user, { posts }, { arrays })).toThrow('posts takes entities');
    expect(user.posts).toHaveLength(1);
  });
});

test("Sequelize's HasOne must be loaded to be cleared", async () => {
  const [user] = await ORMS.Sequelize!();
  expect(() => patch(user, { pinned: null }, governed)).toThrow('pinned is not loaded');
});

test('MikroORM stores a change of a foreign key that is not persisted itself', async () => {
  const [user, save] = await ORMS.MikroORM!();
  patch(user, { crewId: 2 }, governed);
  await save();
  expect(await storedUser()).toEqual({ ...USER, crew_id: 2 });
  patch(user, { crew: null }, governed);
  expect(user.crewId).toBe(null);
  mergeInto(user, { crew: mikro.ref(MikroCrew, 1) });
  expect(user.crewId).toBe(1);
});

test('MikroORM stores that foreign key of a new entity too', async () => {
  const user = new MikroUser();
  patch(user, { crewId: 2, prefs: {} }, governed);
  await orm.em.fork().persist(user).flush();
  expect((await postgres.tables()).users![1]).toMatchObject({ crew_id: 2 });
});

test('a relation that MikroORM writes under another name keeps its hidden fields', async () => {
  const user = await orm.em.fork().findOneOrFail(MikroUser, 1, { populate: ['crew'] });
  expect((encode(user) as any).team).toEqual({ id: 1 });
  const holder = { user: null };
  class Holder {
    @field(t.unknown) user: unknown;
  }
  expect(JSON.stringify(patch(holder, { user }, { as: Holder }))).not.toContain('SECRET');
  const removal = patch({ crew: mikro.ref(user.crew) }, { crew: null });
  expect(JSON.stringify(removal)).toBe('[{"path":["crew"],"from":{"id":1}}]');
});

test("Sequelize stores an edit through a virtual, and one beside the virtual's", async () => {
  await SequelizeUser.update({ prefs: { inner: { a: 1 } } }, { where: { id: 1 } });
  class Dto {
    @field(t.record(t.int)) inner!: object;
    @field(t.unknown) prefs: unknown;
  }
  const user = (await SequelizeUser.findByPk(1))!;
  patch(user, { inner: { b: 2 }, prefs: { c: 3 } }, { as: Dto });
  await user.save();
  expect((await storedUser())!.prefs).toEqual({ inner: { a: 1, b: 2 }, c: 3 });
});

test('mergeInto takes a changed foreign key over the relation that came with it', async () => {
  const user = (await SequelizeUser.findByPk(1, { include: ['crew'] }))!;
  mergeInto(user, { crewId: 2, crew: user.crew });
  await user.save();
  expect(await storedUser()).toEqual({ ...USER, crew_id: 2 });
});

test("set puts MikroORM's own reference into a list of refs", async () => {
  @model({ key: 'id' })
  class PostRef extends CrewDto {}
  class Dto {
    @field([PostRef], { ref: true }) posts!: PostRef[];
  }
  const manager = orm.em.fork();
  const user = manager.create(MikroUser, { token: '', prefs: {} } as any);
  set(user, 'posts[0]', 1, { as: Dto });
  expect(user.posts[0]).toBeInstanceOf(MikroPost);
});
