import {
  Body,
  Controller,
  DefaultValuePipe,
  Get,
  HttpException,
  Injectable,
  Param,
  ParseArrayPipe,
  ParseBoolPipe,
  ParseDatePipe,
  ParseEnumPipe,
  ParseIntPipe,
  ParseUUIDPipe,
  Post,
  Query,
  ValidationPipe,
  type PipeTransform,
  type ValidationError,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, Max } from 'class-validator';
import { field, SchemaError } from 'fieldtag';
import { FieldtagPipe } from 'fieldtag/nest';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Account, Address, CreateAccount } from './support/dtos.js';
import { json, send, urlencoded, type Running } from './support/http.js';
import { PLATFORMS, startNest, type Platform } from './support/nest.js';

class UpdateAccount extends PartialType(CreateAccount) {}
class Invite extends IntersectionType(
  PickType(CreateAccount, ['email']),
  OmitType(Address, ['zip']),
) {}
class Undecorated {
  name?: string;
}
class Paging {
  @IsOptional() @Type(() => Number) @IsInt() @Max(50) size: number = 20;
  @IsOptional() @IsBoolean() open?: boolean;
}

@Injectable()
class AccountById implements PipeTransform {
  transform(id: unknown) {
    return { found: id };
  }
}

const described = (value: object) => ({ class: value.constructor.name, value });

@Controller()
class Accounts {
  @Post('create') create(@Body() body: CreateAccount) {
    return described(body);
  }
  @Post('update') update(@Body() body: UpdateAccount) {
    return described(body);
  }
  @Post('invite') invite(@Body() body: Invite) {
    return described(body);
  }
  @Post('member') member(@Body('address') body: Address) {
    return described(body);
  }
  @Post('undecorated') undecorated(@Body() body: Undecorated) {
    return described(body);
  }
  @Post('untyped') untyped(@Body() body: object) {
    return described(body);
  }
  @Post('list') list(@Body(new ParseArrayPipe({ items: Address })) body: Address[]) {
    return body;
  }
  @Get('paging') paging(@Query() query: Paging) {
    return described(query);
  }
  @Get('named') named(@Query('paging') query: Paging) {
    return described(query);
  }
  @Get('single') single(
    @Query('n') n: number,
    @Query('b') b: boolean,
    @Query('s') s: string,
    @Query('d') d: Date,
  ) {
    return { n, b, s, d };
  }
  @Get('int/:id') int(@Param('id', ParseIntPipe) id: number) {
    return { id };
  }
  @Get('uuid/:id') uuid(@Param('id', ParseUUIDPipe) id: string) {
    return { id };
  }
  @Get('entity/:id') entity(@Param('id', AccountById) account: Account) {
    return account;
  }
  @Get('piped') piped(
    @Query('page', new DefaultValuePipe(1), ParseIntPipe) page: number,
    @Query('open', new ParseBoolPipe({ optional: true })) open: boolean,
    @Query('from', new ParseDatePipe({ optional: true })) from: Date,
    @Query('ids', new ParseArrayPipe({ items: Number, optional: true })) ids: number[],
    @Query('sort', new ParseEnumPipe({ up: 'up' }, { optional: true })) sort: string,
  ) {
    return { page, open, from, ids, sort };
  }
}

const start = (platform: Platform, pipe: PipeTransform) =>
  startNest(platform, { controllers: [Accounts] }, (app) => app.useGlobalPipes(pipe));

const VALID = { email: 'a@example.com', handle: 'first', seats: 2 };
const sendErrors = (errors: ValidationError[]) => new HttpException({ errors }, 409);

const OPTIONS: [string, ValidationPipeOptions][] = [
  ['whitelist', {}],
  ['forbidNonWhitelisted', { forbidNonWhitelisted: true }],
  ['groups', { groups: ['admin'] }],
  ['groups and always', { groups: ['admin'], always: true }],
  ['strictGroups', { strictGroups: true }],
  ['stopAtFirstError', { stopAtFirstError: true }],
  ['errorHttpStatusCode', { errorHttpStatusCode: 422 }],
  ['disableErrorMessages', { disableErrorMessages: true }],
  ['errorFormat', { errorFormat: 'grouped' }],
  ['skipMissingProperties', { skipMissingProperties: true }],
  ['skipNullProperties', { skipNullProperties: true }],
  ['skipUndefinedProperties', { skipUndefinedProperties: true }],
  ['exceptionFactory', { exceptionFactory: sendErrors }],
  ['validationError', { exceptionFactory: sendErrors, validationError: { value: false } }],
];

const REQUESTS: [string, string, RequestInit?][] = [
  [
    'a valid body',
    '/create',
    json({ ...VALID, address: { city: 'Oslo' }, tags: ['a'], code: ' ab ' }),
  ],
  ['an empty body', '/create', json({})],
  ['no body', '/create', { method: 'POST' }],
  ['nulls', '/create', json({ ...VALID, email: null, address: null })],
  ['failed constraints', '/create', json({ email: 'a', handle: 'A', seats: 0, role: 'boss' })],
  [
    'nested faults',
    '/create',
    json({ ...VALID, address: {}, sites: [{ city: 'Oslo' }, { city: 'x', zip: '1' }] }),
  ],
  ['unknown keys', '/create', json({ ...VALID, admin: true, address: { city: 'Oslo', floor: 2 } })],
  ['a partial body', '/update', json({ seats: 3 })],
  ['a bad partial body', '/update', json({ seats: 0, address: { city: '' } })],
  ['picked and omitted properties', '/invite', json({ email: 'a', city: 'x' })],
  ['a member of the body', '/member', json({ address: { city: 'x' } })],
  ['a class with no decorators', '/undecorated', json({ name: 'a', admin: true })],
  ['a body with no class', '/untyped', json({ any: ['thing'] })],
  ['ParseArrayPipe on a body', '/list', json([{ city: 'Oslo' }, { city: 'x' }])],
  ['a query', '/paging?size=5'],
  ['a query with defaults', '/paging'],
  ['a bad query', '/paging?size=51'],
  ['single values', '/single?n=1.5&b=true&s=007'],
  ['ParseIntPipe', '/int/12'],
  ['ParseIntPipe refusing', '/int/1.5'],
  ['ParseUUIDPipe refusing', '/uuid/1'],
  ['a pipe that loads an entity', '/entity/12'],
  ['built-in pipes', '/piped?page=2&open=false&from=2031-03-04T05:06:07.089Z&ids=1,2&sort=up'],
  ['built-in pipes with nothing sent', '/piped'],
  ['wrong types', '/create', json({ email: 1, handle: [], seats: '2', active: 'yes', tags: [1] })],
  ['text for a nested object', '/create', json({ ...VALID, address: 'Oslo', sites: ['Oslo'] })],
  ['text for a number in a query', '/paging?size=many&open=maybe'],
];

const UNLIKE: Record<string, RegExp> = {
  // An error's `value` is what was sent, not what it was converted to.
  exceptionFactory: /bad query|number in a query/,
};

const refused = (...message: string[]) => ({ statusCode: 400, error: 'Bad Request', message });

/** A request, the body that FieldtagPipe answers with, and the status that ValidationPipe gives. */
const DIFFERENCES: [string, string, RequestInit | undefined, object, number][] = [
  [
    'drops unknown keys without whitelist',
    '/create',
    json({ ...VALID, admin: true }),
    { class: 'CreateAccount', value: { ...VALID, active: true } },
    201,
  ],
  [
    'converts a form',
    '/create',
    urlencoded('email=a@example.com&handle=first&seats=2'),
    { class: 'CreateAccount', value: { ...VALID, active: false } },
    400,
  ],
  [
    'converts a query',
    '/paging?open=false&size=',
    undefined,
    { class: 'Paging', value: { size: 20, open: false } },
    400,
  ],
  [
    'refuses a list for an object',
    '/update',
    json({ address: [{ city: 'Oslo' }] }),
    refused('address: expected an object, got a list'),
    201,
  ],
  [
    'refuses one value for a list',
    '/update',
    json({ tags: 'a' }),
    refused('tags: expected a list, got text'),
    201,
  ],
  [
    'words a list for a body its own way',
    '/update',
    json([]),
    refused('body: expected an object, got a list'),
    400,
  ],
  [
    'refuses text for a named query object',
    '/named?paging=size%3D1',
    undefined,
    refused('paging: expected an object, got text'),
    400,
  ],
  [
    'refuses what a @Transform throws on',
    '/update',
    json({ code: 1 }),
    refused(expect.stringMatching(/^code/)),
    500,
  ],
  [
    'converts single values as forms do',
    '/single?b=1&n=&d=2031-03-04',
    undefined,
    { b: true, d: '2031-03-04T00:00:00.000Z' },
    200,
  ],
  [
    'never gives NaN',
    '/single?n=abc',
    undefined,
    refused(expect.stringMatching(/^n: expected a decimal/)),
    200,
  ],
  [
    'refuses a repeated single value',
    '/single?s=a&s=b',
    undefined,
    refused(expect.stringMatching(/^s: expected one value/)),
    200,
  ],
  [
    'refuses before ParseIntPipe can',
    '/int/abc',
    undefined,
    refused(expect.stringMatching(/^id: expected a decimal/)),
    400,
  ],
  [
    'takes ISO dates only, before ParseDatePipe too',
    '/piped?from=March 4, 2031',
    undefined,
    refused(expect.stringMatching(/^from: expected an ISO/)),
    200,
  ],
];

describe.each(PLATFORMS)('on %s', (platform) => {
  describe.each(OPTIONS)('FieldtagPipe answers as ValidationPipe does under %s', (under, given) => {
    const options = { transform: true, whitelist: true, ...given };
    let ours: Running;
    let theirs: Running;
    beforeAll(async () => {
      ours = await start(platform, new FieldtagPipe(options));
      theirs = await start(platform, new ValidationPipe(options));
    });
    afterAll(() => Promise.all([ours.close(), theirs.close()]));

    const requests = REQUESTS.filter(([name]) => !UNLIKE[under]?.test(name));
    test.each(requests)('%s', async (_, path, request) => {
      expect(await send(ours, path, request)).toEqual(await send(theirs, path, request));
    });
  });

  describe('FieldtagPipe differs from ValidationPipe', () => {
    let ours: Running;
    let theirs: Running;
    beforeAll(async () => {
      ours = await start(platform, new FieldtagPipe());
      theirs = await start(platform, new ValidationPipe({ transform: true }));
    });
    afterAll(() => Promise.all([ours.close(), theirs.close()]));

    test.each(DIFFERENCES)('it %s', async (_, path, request, body, theirStatus) => {
      expect((await send(ours, path, request)).body).toEqual(body);
      expect((await send(theirs, path, request)).status).toBe(theirStatus);
    });
  });

  test('transform: false leaves single values to later pipes', async () => {
    const server = await start(platform, new FieldtagPipe({ transform: false }));
    onTestFinished(async () => void (await server.close()));
    expect((await send(server, '/single?n=abc')).body).toEqual({ n: 'abc' });
  });
});

test.each<ValidationPipeOptions>([
  { transformOptions: { ignoreDecorators: true } },
  { transformOptions: { excludePrefixes: ['_'] } },
])('FieldtagPipe leaves a DTO to Nest under %j, and refuses a @field class', async (options) => {
  class Tagged {
    @field(String) city!: string;
  }
  const read = (metatype: any) =>
    new FieldtagPipe(options).transform({ city: 'Oslo', floor: 2 }, { type: 'body', metatype });
  expect(await read(Address)).toStrictEqual(Object.assign(new Address(), { city: 'Oslo' }));
  await expect(read(Tagged)).rejects.toThrow(SchemaError);
});
