import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  Res,
  SerializeOptions,
  StreamableFile,
  type ClassSerializerContextOptions,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Expose, Type } from 'class-transformer';
import type { Response } from 'express';
import { field, t } from 'fieldtag';
import { ClassSerializerInterceptor as DropIn, FieldtagInterceptor } from 'fieldtag/nest';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Account, Team } from './support/dtos.js';
import { send, type Running } from './support/http.js';
import { PLATFORMS, startNest } from './support/nest.js';

class Page {
  total = 1;
  items = [new Account()];
}
class Owner {
  @Expose() id!: number;
  @Expose() @Type(() => Team) team!: Team;
  @Expose({ name: 'owner_name' }) name!: string;
}
class Envelope {
  @Expose() raw = { password: 'secret' };
}

class Priced {
  @Expose() price: number = 1;
  @Expose({ name: 'id' }) _id: string = 'a';
}
class Row {
  @field(Number) qty!: number;
  @field(Number) get double(): number {
    return this.qty * 2;
  }
}
class Invoice {
  @field(String, { writeOnly: true }) secret!: string;
  @field([Row]) lines!: Row[];
}
class Money {
  cents = 150;
  toJSON() {
    return '1.50';
  }
}

const row = () => ({
  id: 2,
  email: 'b@example.org',
  password: 'hidden',
  roles: ['read'],
  team: { name: 'ops', inviteCode: 'hidden' },
});

type Case = [name: string, result: () => unknown, options?: ClassSerializerContextOptions];

const ALIKE: Case[] = [
  ['an entity', () => new Account()],
  ['an entity with further properties', () => Object.assign(new Account(), { lead: new Team() })],
  ['a list', () => [new Account(), null, 1, 'a', [new Team()], new Date(0)]],
  ['a plain wrapper', () => ({ data: [new Account()], meta: { at: new Date(0), next: null } })],
  ['a wrapper with no decorators', () => new Page()],
  ['a set', () => ({ set: new Set([new Team()]) })],
  ['groups', () => new Account(), { groups: ['admin'] }],
  ['excludeAll', () => new Account(), { strategy: 'excludeAll' }],
  ['excludeExtraneousValues', () => new Account(), { excludeExtraneousValues: true }],
  ['excludePrefixes', () => ({ _meta: 1, data: [new Account()] }), { excludePrefixes: ['_'] }],
  ['a date', () => new Date(0)],
  ['text', () => 'text'],
  ['null', () => null],
  ['nothing', () => undefined],
  ['a StreamableFile', () => new StreamableFile(Buffer.from('a,b'), { type: 'text/csv' })],
  ['rows under type', () => [{ name: 'ops', inviteCode: 'hidden', more: 1 }], { type: Team }],
  ['a nested row under type', () => ({ id: 1, more: 1, team: row().team }), { type: Owner }],
  [
    'a row under type and excludeExtraneousValues',
    () => ({ id: 1, more: 1, owner_name: 'a', team: row().team }),
    { type: Owner, excludeExtraneousValues: true },
  ],
  ['an exposed row under excludeAll', () => new Envelope(), { strategy: 'excludeAll' }],
  ['a row under excludeAll', row, { strategy: 'excludeAll' }],
  ['a row under excludeExtraneousValues', row, { excludeExtraneousValues: true }],
  ['a mistyped value', () => Object.assign(new Priced(), { price: '1.50' })],
  ['bytes', () => Buffer.from('ab')],
  ['NaN', () => ({ n: NaN })],
  ['an invalid date', () => ({ at: new Date(NaN) })],
  ['a function', () => ({ n: () => 1 })],
  ['a promise', () => ({ n: Promise.resolve(1) })],
  ['a cycle under enableCircularCheck', cyclic, { enableCircularCheck: true }],
  ['ignoreDecorators', () => new Team(), { ignoreDecorators: true }],
];

const FAILURE = { statusCode: 500, message: 'Internal server error' };

const invoice = () => Object.assign(new Invoice(), { secret: 'a', lines: [] });

function cyclic() {
  const team = new Team();
  return Object.assign(team, { self: team });
}

/** A case, the body from FieldtagInterceptor, and the body from ClassSerializerInterceptor. */
const DIFFERENCES: [Case, unknown, unknown][] = [
  [
    ['@Exclude inside a map', () => ({ by: new Map([['a', new Team()]]) })],
    { by: { a: { name: 'core' } } },
    { by: { a: { name: 'core', inviteCode: 'hidden' } } },
  ],
  [['toJSON', () => ({ price: new Money() })], { price: '1.50' }, { price: { cents: 150 } }],
  [
    ['nested bytes', () => ({ raw: Buffer.from('ab') })],
    { raw: 'YWI=' },
    { raw: { type: 'Buffer', data: [97, 98] } },
  ],
  [['a bigint', () => ({ n: 1n })], { n: '1' }, FAILURE],
  [['NaN in a @field', () => Object.assign(new Row(), { qty: NaN })], FAILURE, { qty: null }],
  [
    [
      'a @field class beside what only Nest can write',
      () => ({ n: NaN, by: new Map([['a', new Team()]]), invoice: invoice() }),
    ],
    { n: null, by: { a: { name: 'core' } }, invoice: { lines: [] } },
    {
      n: null,
      by: { a: { name: 'core', inviteCode: 'hidden' } },
      invoice: { secret: 'a', lines: [] },
    },
  ],
  [
    ['excludePrefixes on a renamed property', () => new Priced(), { excludePrefixes: ['_'] }],
    { price: 1, id: 'a' },
    { price: 1 },
  ],
  [
    [
      'a row as a class with @field',
      () => ({ secret: 'a', lines: [{ qty: 2 }] }),
      { type: Invoice },
    ],
    { lines: [{ qty: 2, double: 4 }] },
    { secret: 'a', lines: [{ qty: 2 }] },
  ],
];

function controllerFor([, result, options]: Case, index: number) {
  @Controller(String(index))
  class Results {
    @Get()
    @SerializeOptions(options ?? {})
    get() {
      return result();
    }
  }
  return Results;
}

describe.each(PLATFORMS)('on %s', (platform) => {
  const cases = [...ALIKE, ...DIFFERENCES.map(([each]) => each)];
  const pathOf = (name: string) => `/${cases.findIndex(([other]) => other === name)}`;
  const controllers = cases.map(controllerFor);
  const start = (useClass: typeof ClassSerializerInterceptor) =>
    startNest(platform, { controllers, providers: [{ provide: APP_INTERCEPTOR, useClass }] });
  let ours: Running;
  let theirs: Running;
  beforeAll(async () => {
    ours = await start(FieldtagInterceptor);
    theirs = await start(ClassSerializerInterceptor);
  });
  afterAll(() => Promise.all([ours.close(), theirs.close()]));

  test.each(ALIKE)(
    'FieldtagInterceptor writes %s as ClassSerializerInterceptor does',
    async (name) => {
      const answer = await send(ours, pathOf(name));
      expect(answer).toEqual(await send(theirs, pathOf(name)));
      expect(answer.status).toBe(200);
    },
  );

  const differences = DIFFERENCES.map(([[name], ...bodies]) => [name, ...bodies] as const);
  test.each(differences)('they differ on %s', async (name, ourBody, theirBody) => {
    expect((await send(ours, pathOf(name))).body).toEqual(ourBody);
    expect((await send(theirs, pathOf(name))).body).toEqual(theirBody);
  });
});

test('a handler may return the response that it has sent, and no error is logged', async () => {
  @Controller()
  class Manual {
    @Get() get(@Res() response: Response) {
      return response.json({ sent: true });
    }
  }
  const errors: unknown[] = [];
  const providers = [{ provide: APP_INTERCEPTOR, useClass: FieldtagInterceptor }];
  const server = await startNest('express', { controllers: [Manual], providers }, (app) =>
    app.useLogger({ log() {}, warn() {}, error: (error) => errors.push(error) }),
  );
  onTestFinished(async () => void (await server.close()));
  expect((await send(server, '/')).body).toEqual({ sent: true });
  expect(errors).toEqual([]);
});

describe.each([FieldtagInterceptor, DropIn])('%o under a type', (Interceptor) => {
  class Smtp {
    @field(String) host!: string;
    @field(String, { writeOnly: true }) key!: string;
    @field(String, { groups: ['admin'] }) note!: string;
  }
  class Tenant {
    @field(Smtp) smtp = { host: 'h', key: 'SECRET', note: 'SECRET' };
  }
  class OpenSmtp {
    @field(String) host!: string;
    @field(String) key!: string;
    @field(String) note!: string;
  }

  test.each([t.unknown, t.record(t.unknown), OpenSmtp])(
    'hides what the source hides in plain data: %#',
    (type) => {
      class View {}
      field(type as any)(View.prototype as any, 'smtp');
      class Outer {
        @field([View]) tenants!: View[];
      }
      const interceptor = new Interceptor({});
      const shown = { smtp: { host: 'h' } };
      expect(interceptor.serialize(new Tenant(), { type: View })).toEqual(shown);
      expect(interceptor.serialize({ tenants: [new Tenant()] }, { type: Outer })).toEqual({
        tenants: [shown],
      });
    },
  );
});
