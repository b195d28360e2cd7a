import * as nest from '@nestjs/common';
import { Body, Controller, Patch, Post, Req } from '@nestjs/common';
import { APP_INTERCEPTOR, APP_PIPE, Reflector } from '@nestjs/core';
import { getModelForClass, prop } from '@typegoose/typegoose';
import * as transformer from 'class-transformer';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as validator from 'class-validator';
import { IsString, ValidateNested } from 'class-validator';
import { decode, field, pick, SchemaError, t } from 'fieldtag';
import {
  ClassSerializerInterceptor,
  FieldtagInterceptor,
  FieldtagPipe,
  ValidationPipe,
} from 'fieldtag/nest';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { json, send, typed, urlencoded, type Running } from './support/http.js';
import { PLATFORMS, startNest } from './support/nest.js';

class User {
  @field(t.int, { readOnly: true }) id!: number;
  @field('user_name', String) name!: string;
  @field(String, { writeOnly: true }) password = 'secret';
}
const user = () => decode(User, { id: 1, user_name: 'jo' }, { trusted: true });
const row = () => ({ id: 1, name: 'jo', password: 'secret' });
const SHOWN = { id: 1, user_name: 'jo' };

const read = (metatype: any, value: unknown, pipe: nest.PipeTransform = new ValidationPipe()) =>
  pipe.transform(value, { type: 'body', metatype });

describe('the pipe applies the rules of a @field class', () => {
  const sent = () => ({ id: 9, user_name: 'jo' });
  const bound = { name: 'jo', password: 'secret' };

  class Invitation {
    @ValidateNested() @Type(() => User) users!: User[];
  }
  class Outer {
    @Type(() => Invitation) invitation!: Invitation;
  }
  class Untyped {
    @ValidateNested() user!: User;
  }
  class Tagged {
    @Type(() => Object, {
      discriminator: { property: 'kind', subTypes: [{ name: 'user', value: User }] },
    })
    one!: object;
  }

  test('at any depth of classes with none', async () => {
    expect(await read(User, sent())).toEqual(bound);
    expect(await read(Outer, { invitation: { users: [sent()] } })).toEqual({
      invitation: { users: [bound] },
    });
    expect(await read(Untyped, { user: sent() })).toEqual({ user: bound });
    expect(await read(Tagged, { one: { kind: 'user', ...sent() } })).toEqual({ one: bound });
  });

  test('and those of a class that pick made from one with none', async () => {
    class Named {
      @IsString() name!: string;
    }
    await expect(read(pick(Named, ['name']), { name: 1 })).rejects.toMatchObject({ status: 400 });
  });

  test.each([ValidationPipe, FieldtagPipe])(
    'also where a @Type picks it from the input',
    async (Pipe) => {
      class Guest {
        @IsString() name!: string;
      }
      class Either {
        @validator.Allow() isUser?: boolean;
        @ValidateNested() @Type((help) => (help?.object.isUser ? User : Guest)) who!: object;
      }
      const pipe = new Pipe({ transform: true });
      expect(await read(Either, { who: { name: 'a' } }, pipe)).toMatchObject({
        who: expect.any(Guest),
      });
      const reading = read(Either, { isUser: true, who: sent() }, pipe);
      expect((await reading).who).toStrictEqual(decode(User, { ...sent(), id: undefined }));
    },
  );
});

describe.each([ClassSerializerInterceptor, FieldtagInterceptor])(
  '%o applies the rules of a @field class',
  (Interceptor) => {
    const write = (value: object, options: nest.ClassSerializerContextOptions = {}): any =>
      new Interceptor(new Reflector()).serialize(value, options);

    test('inside wrappers, lists, sets and maps', () => {
      class Page {
        items = [user()];
        by = new Map([['a', new Set([user()])]]);
      }
      expect(write([{ page: new Page() }])).toEqual([
        { page: { items: [SHOWN], by: { a: [SHOWN] } } },
      ]);
    });

    test('from a getter, a method, a @Transform and a promise', async () => {
      class Computed {
        @Transform(() => user()) transformed = 1;
        @Transform(async () => user()) later = 1;
        @Expose() get got() {
          return user();
        }
        @Expose() called() {
          return user();
        }
      }
      const { later, ...now } = write(new Computed());
      expect(now).toEqual({ transformed: SHOWN, got: SHOWN, called: SHOWN });
      expect(await later).toEqual(SHOWN);
    });

    test('to rows that a @Type or the option type names', () => {
      class Team {
        @Expose() @Type(() => User) members = [row()];
      }
      expect(write(new Team())).toEqual({ members: [SHOWN] });
      expect(write(row(), { type: User })).toEqual(SHOWN);
      expect(write({ members: [row()] }, { type: Team, excludeExtraneousValues: true })).toEqual({
        members: [SHOWN],
      });
    });

    test('to an instance that is written as another class', () => {
      class Summary {
        @Exclude() id?: number;
      }
      class Declared {
        @field(String) name!: string;
        @field(String, { optional: true }) password?: string;
      }
      class Holder {
        @Type(() => Summary) one = user();
      }
      expect(write(user(), { type: Summary })).toEqual({ name: 'jo' });
      expect(write(user(), { type: Declared })).toEqual({ name: 'jo' });
      class Legacy {
        name = 'jo';
        @Exclude() password = 'secret';
      }
      expect(write(new Legacy(), { type: Declared })).toEqual({ name: 'jo' });
      expect(write(new Holder())).toEqual({ one: { name: 'jo' } });
    });

    test('to a Typegoose document', () => {
      class Member {
        @prop() @field(String) name!: string;
        @prop() @field(String, { writeOnly: true }) password!: string;
      }
      const document = getModelForClass(Member, {
        options: { customName: Interceptor.name },
      }).hydrate(row());
      expect(write({ document })).toEqual({ document: { name: 'jo' } });
      expect(write(document, { type: Member })).toEqual({ name: 'jo' });
    });

    test("to a discriminator's variant, with its tag", () => {
      class Feed {
        @Type(() => Object, {
          discriminator: { property: 'kind', subTypes: [{ name: 'user', value: User }] },
        })
        items = [user()];
      }
      expect(write(new Feed())).toEqual({ items: [{ kind: 'user', ...SHOWN }] });
    });
  },
);

describe('another copy or fork of a peer', () => {
  const fork = {
    plainToInstance: (_: unknown, value: object) => value,
    classToPlain: () => ({ by: 'fork' }),
  } as any;
  const failing = {
    validate: async () => [{ property: 'a', constraints: { fork: 'by fork' } }],
  } as any;
  // Nest keeps the packages of the pipe and the interceptor that were made last.
  afterAll(() => void [new nest.ValidationPipe(), new nest.ClassSerializerInterceptor(null)]);

  test('is refused by the classes that could not read its decorators', () => {
    expect(() => new FieldtagPipe({ transformerPackage: fork })).toThrow(SchemaError);
    expect(() => new FieldtagPipe({ validatorPackage: failing })).toThrow(SchemaError);
    expect(() => new FieldtagInterceptor(null, { transformerPackage: fork })).toThrow(SchemaError);
    const same = new FieldtagPipe({ transformerPackage: transformer, validatorPackage: validator });
    return expect(read(User, { user_name: 'jo' }, same)).resolves.toBeInstanceOf(User);
  });

  test('is honoured by the drop-in classes, until a @field class turns up', async () => {
    const pipe = new ValidationPipe({ validatorPackage: failing });
    await expect(read(class {}, {}, pipe)).rejects.toMatchObject({
      response: { message: ['by fork'] },
    });
    await expect(read(User, {}, pipe)).rejects.toThrow(SchemaError);
    const interceptor = new ClassSerializerInterceptor(null, { transformerPackage: fork });
    expect(interceptor.serialize({}, {})).toEqual({ by: 'fork' });
    expect(() => interceptor.serialize({ users: [user()] }, {})).toThrow(SchemaError);
  });
});

describe.each(PLATFORMS)('as providers on %s', (platform) => {
  class Legacy {
    @validator.IsOptional() @IsString() name?: string;
  }
  class Changes {
    @field(t.int, { optional: true }) seats?: number;
  }
  @Controller()
  class Routes {
    @Post('legacy') legacy(@Body() body: Legacy, @Req() request: { body: unknown }) {
      return { body, isPlain: !(body instanceof Legacy), hasBody: request.body !== undefined };
    }
    @Patch('changes') changes(@Body() changes: Changes) {
      return { changes, by: user() };
    }
  }
  const start = (from: Pick<typeof nest, 'ValidationPipe' | 'ClassSerializerInterceptor'>) =>
    startNest(platform, {
      controllers: [Routes],
      providers: [
        { provide: APP_PIPE, useClass: from.ValidationPipe },
        { provide: APP_INTERCEPTOR, useClass: from.ClassSerializerInterceptor },
      ],
    });
  let ours: Running;
  let theirs: Running;
  beforeAll(async () => {
    ours = await start({ ValidationPipe, ClassSerializerInterceptor });
    theirs = await start(nest);
  });
  afterAll(() => Promise.all([ours.close(), theirs.close()]));

  test.each([
    ['undeclared keys', json({ name: 'a', more: 1 })],
    ['a fault', json({ name: 1 })],
    ['a form', urlencoded('name=')],
    ['a body that no parser takes', typed('application/xml', '<a/>')],
  ])('a class with no @field gets what Nest gives for %s', async (_, request) => {
    expect(await send(ours, '/legacy', request)).toEqual(await send(theirs, '/legacy', request));
  });

  test('a @field class is bound and encoded', async () => {
    const patch = (request: RequestInit) => send(ours, '/changes', { ...request, method: 'PATCH' });
    expect((await patch(urlencoded('seats=2'))).body).toEqual({ changes: { seats: 2 }, by: SHOWN });
    expect((await patch(json({ seats: '2' }))).status).toBe(400);
    expect((await patch(typed('application/xml', '<a/>'))).status).toBe(415);
  });
});
