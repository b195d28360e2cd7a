import {
  Collection,
  Embeddable,
  Embedded,
  Entity,
  ManyToMany,
  ManyToOne,
  PrimaryKey,
  Property,
} from '@mikro-orm/postgresql';
import type { Ref } from '@mikro-orm/postgresql';
import { Reflector } from '@nestjs/core';
import {
  clone,
  decode,
  diff,
  encode,
  field,
  mapTo,
  mergeInto,
  patch,
  SchemaError,
  set,
  t,
} from 'fieldtag';
import { ClassSerializerInterceptor, FieldtagInterceptor } from 'fieldtag/nest';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { connectMikroOrm } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';

// A `Ref` or a `Collection` that is met apart from its entity, and entities that are loaded in part.

const postgres = await startPostgres(
  `CREATE TABLE pilots (id serial PRIMARY KEY, name text, pin text, pay text);
   CREATE TABLE trips (id serial PRIMARY KEY, note text, plan jsonb, pilot_id int REFERENCES pilots);
   CREATE TABLE crew (trip_id int REFERENCES trips, pilot_id int REFERENCES pilots, PRIMARY KEY (trip_id, pilot_id));
   CREATE TABLE bases (id serial PRIMARY KEY, radio jsonb);`,
  {
    pilots: [1, 2].map((id) => ({ id, name: `p${id}`, pin: 'SECRET', pay: 'SECRET' })),
    trips: [{ id: 1, note: 'n', plan: { keep: 1 }, pilot_id: 1 }],
    crew: [{ trip_id: 1, pilot_id: 1 }],
    bases: [{ id: 1, radio: { band: 'a', code: 'SECRET' } }],
  },
);

@Entity({ tableName: 'pilots' })
class Pilot {
  @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @Property({ type: 'text' }) @field(String) name!: string;
  @Property({ type: 'text' }) @field(String, { writeOnly: true }) pin!: string;
  @Property({ type: 'text' }) @field(String, { groups: ['admin'] }) pay!: string;
  @ManyToMany(() => Trip, 'crew') trips = new Collection<Trip>(this);
}

@Entity({ tableName: 'trips' })
class Trip {
  @PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @Property({ type: 'text', lazy: true, ref: true })
  @field(String, { optional: true })
  note?: Ref<string>;
  @Property({ type: 'json' }) @field(t.record(Number)) plan!: Record<string, number>;
  @ManyToOne(() => Pilot, { ref: true }) @field(Pilot, { ref: true }) pilot!: Ref<Pilot>;

  @ManyToMany(() => Pilot, 'trips', { owner: true, pivotTable: 'crew' })
  @field([Pilot], { ref: true })
  crew = new Collection<Pilot>(this);
}

@Embeddable()
class Radio {
  @Property({ type: 'text' }) @field(String) band!: string;
  @Property({ type: 'text' }) @field(String, { writeOnly: true }) code!: string;
}

@Entity({ tableName: 'bases' })
class Base {
  @PrimaryKey({ type: 'int' }) id!: number;
  @Embedded(() => Radio, { object: true }) radio!: Radio;
}

const { orm } = await connectMikroOrm(postgres, [Pilot, Trip, Radio, Base]);
afterAll(() => orm.close());

let em = orm.em;
beforeEach(async () => {
  await postgres.reset();
  em = orm.em.fork();
});

const loadTrip = () => em.findOneOrFail(Trip, 1, { populate: ['pilot', 'crew', 'note'] });
const stored = async () => (await em.flush(), postgres.changed());
const resolve = (_: unknown, id: number) => em.findOne(Pilot, id, { populate: ['trips'] });
const SHOWN = { id: 1, name: 'p1' };

class PilotCard {
  @field(String) name = 'nobody';
  @field(String, { optional: true }) pay?: string;
}

test('a wrapper is written as what it holds', async () => {
  const { pilot, crew } = await loadTrip();
  expect(encode({ pilot, crew })).toEqual({ pilot: SHOWN, crew: [SHOWN] });
  expect(diff({}, { pilot })).toEqual({ pilot: SHOWN });
  expect([encode(pilot, { as: PilotCard }), encode(mapTo(PilotCard, pilot))]).toEqual([
    { name: 'p1' },
    { name: 'p1' },
  ]);
  expect(encode(await loadTrip()).note).toBe('n');
});

test("an untagged entity's toJSON does not show what a model inside it hides", async () => {
  expect(encode(await em.findOneOrFail(Base, 1))).toEqual({ id: 1, radio: { band: 'a' } });
});

describe.each([FieldtagInterceptor, ClassSerializerInterceptor])('$name', (Interceptor) => {
  const serialize = (value: object, options = {}) =>
    new Interceptor(new Reflector()).serialize(value, options);

  test('sees through wrappers, and keeps a grouped field from another response type', async () => {
    class TripCard {
      @field(PilotCard) pilot!: PilotCard;
      @field([PilotCard]) crew!: PilotCard[];
    }
    const trip = await loadTrip();
    expect(serialize({ pilot: trip.pilot, crew: trip.crew })).toEqual({
      pilot: SHOWN,
      crew: [SHOWN],
    });
    expect(serialize(trip, { type: TripCard })).toEqual({
      pilot: { name: 'p1' },
      crew: [{ name: 'p1' }],
    });
  });
});

test('patch and set on a Ref change its entity', async () => {
  const { pilot } = await loadTrip();
  patch(pilot, { name: 'x', pay: 'more' });
  set(pilot, 'pin', 'y');
  expect(await stored()).toEqual({ 'pilots 1': { name: 'x', pin: 'y' } });
});

test('a patch of a clone stores nothing, even with resolve', async () => {
  const copy = clone(await loadTrip());
  await patch(copy, { pilot: 2, crew: [2], plan: { more: 1 } }, { async: true, resolve });
  expect([copy.pilot.id, copy.crew.getItems().map(({ id }) => id)]).toEqual([2, [2]]);
  expect(await stored()).toEqual({});
});

test('a JSON column that was not selected is not patched', async () => {
  const trip = await em.findOneOrFail(Trip, 1, { fields: ['pilot'] });
  expect(() => patch(trip, { plan: { more: 1 } })).toThrow('Trip.plan is not loaded');
  expect(() => set(trip, 'plan.more', 1)).toThrow('Trip.plan is not loaded');
  expect(() => mergeInto(trip, { plan: { more: 1 } })).toThrow('Trip.plan is not loaded');
});

test('decode takes an async resolve for a Ref', async () => {
  const trip = await decode(Trip, { plan: {}, pilot: 2, crew: [1] }, { async: true, resolve });
  expect(trip.pilot.getEntity().name).toBe('p2');
});

test('mergeInto does not put plain data in a relation', async () => {
  const trip = await loadTrip();
  expect(() => mergeInto(trip, { pilot: { id: 2 } })).toThrow(SchemaError);
  expect(await stored()).toEqual({});
});
