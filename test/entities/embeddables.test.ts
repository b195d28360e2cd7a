import { Embeddable, Embedded, Entity, PrimaryKey, Property } from '@mikro-orm/postgresql';
import { encode, field, patch, t } from 'fieldtag';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { connectMikroOrm } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';

const postgres = await startPostgres(
  'CREATE TABLE rings (id serial PRIMARY KEY, main jsonb, spares jsonb);',
  { rings: [{ id: 1, main: null, spares: [] }] },
);
beforeEach(postgres.reset);

@Embeddable()
class Key {
  @Property({ type: 'text' }) @field(String, { writeOnly: true }) token!: string;
  @Property({ type: 'text' }) @field(String, { readOnly: true }) role = 'user';
}
@Entity({ tableName: 'rings' })
class Ring {
  @PrimaryKey({ type: 'int' }) id!: number;
  @Embedded(() => Key, { object: true, nullable: true }) @field(Key, { optional: true }) main?: Key;
  @Embedded(() => Key, { array: true }) @field([Key]) spares: Key[] = [];
}
class KeyDto {
  @field(String) token!: string;
  @field(String, { optional: true }) role?: string;
}

const { orm } = await connectMikroOrm(postgres, [Ring, Key]);
afterAll(() => orm.close());

test.each([KeyDto, t.unknown])(
  'a new embeddable that MikroORM stores as JSON keeps its rules under as: %#',
  async (type: any) => {
    class RingDto {
      @field(type, { optional: true }) main: any;
      @field([type]) spares: any;
    }
    const manager = orm.em.fork();
    const ring = await manager.findOneOrFail(Ring, 1);
    const sent = { token: 'SECRET', role: 'owner' };
    patch(ring, { main: sent, spares: [sent] }, { as: RingDto });
    expect(JSON.stringify(encode(ring, { as: RingDto }))).not.toContain('SECRET');
    await manager.flush();
    const stored = { token: 'SECRET', role: 'user' };
    expect((await postgres.tables()).rings).toEqual([{ id: 1, main: stored, spares: [stored] }]);
  },
);
