import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import {
  Body,
  Controller,
  Injectable,
  Patch,
  Post,
  UploadedFiles,
  UseGuards,
  UseInterceptors,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { PartialType } from '@nestjs/mapped-types';
import * as nestExpress from '@nestjs/platform-express';
import * as nestFastify from '@nestjs/platform-fastify/multipart';
import { useContainer, Validate, ValidatorConstraint } from 'class-validator';
import { decode, patch } from 'fieldtag';
import { FieldtagInterceptor, FieldtagPipe } from 'fieldtag/nest';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { CreateAccount } from './support/dtos.js';
import {
  hangUp,
  json,
  multipart,
  send,
  textFile,
  typed,
  urlencoded,
  type Running,
} from './support/http.js';
import { echo, Line, Order } from './support/models.js';
import { PLATFORMS, startNest } from './support/nest.js';

describe.each(PLATFORMS)('FieldtagPipe with no interceptor, on %s', (platform) => {
  const { AnyFilesInterceptor } = platform === 'express' ? nestExpress : nestFastify;
  const abandoned: Order[] = [];

  class UntilClientLeaves implements CanActivate {
    async canActivate(context: ExecutionContext) {
      const reply = context.switchToHttp().getResponse();
      const response: ServerResponse = reply.raw ?? reply;
      if (!response.closed) await once(response, 'close');
      return true;
    }
  }

  @Controller()
  class Orders {
    @Post('orders') @UseInterceptors(AnyFilesInterceptor()) create(@Body() order: Order) {
      return echo(order);
    }
    @Post('member') @UseInterceptors(AnyFilesInterceptor()) member(@Body('line') line: Line) {
      return line;
    }
    @Post('beside') @UseInterceptors(AnyFilesInterceptor()) beside(
      @Body() line: Line,
      @UploadedFiles() files: unknown[],
    ) {
      return { line, files: files.length };
    }
    @Post('slow') @UseGuards(UntilClientLeaves) slow(@Body() order: Order) {
      abandoned.push(order);
    }
  }

  let server: Running;
  const pipe = new FieldtagPipe({ unknown: 'error', limits: { formFields: 5 } });
  beforeAll(async () => {
    server = await startNest(platform, { controllers: [Orders] }, (app) =>
      app.useGlobalPipes(pipe),
    );
  });
  afterAll(() => server.close());

  test('gives each of many overlapping requests its own uploads and its own rules', async () => {
    const titles = Array.from({ length: 40 }, (_, index) => String(index));
    const requestFor = (title: string, index: number) =>
      index % 2 ? json({ title }) : multipart(`title=${title}`, ['scans', textFile('a', title)]);
    const answers = await Promise.all(
      titles.map((title, i) => send(server, '/orders', requestFor(title, i))),
    );
    expect(answers.map(({ body }) => body)).toMatchObject(
      titles.map((title, index) =>
        index % 2
          ? { title, gift: true, scans: [] }
          : { title, gift: false, scans: [{ text: title }] },
      ),
    );
  });

  test('leaves an upload that has no File field to @UploadedFiles', async () => {
    const file = textFile('a.txt', 'a');
    const { body } = await send(
      server,
      '/beside',
      multipart('sku=a&qty=2', ['photo', file], ['sku', file]),
    );
    expect(body).toEqual({ line: { sku: 'a', qty: 2 }, files: 2 });
  });

  test('reads a member of a form as a form', async () => {
    const { body } = await send(server, '/member', multipart('line[sku]=a&line[qty]=2'));
    expect(body).toEqual({ sku: 'a', qty: 2 });
  });

  test('still reads a form as a form after its client has left', async () => {
    await hangUp(server, '/slow', { type: 'application/x-www-form-urlencoded', body: 'title=a' });
    await vi.waitUntil(() => abandoned.length > 0, { timeout: 30_000 });
    expect(abandoned).toMatchObject([{ title: 'a', gift: false }]);
  });

  test('answers 413 past its own limits', async () => {
    const { body } = await send(server, '/orders', urlencoded(`title=a${'&tags=a'.repeat(5)}`));
    expect(body).toEqual({
      statusCode: 413,
      error: 'Payload Too Large',
      message: ['expected at most 5 form fields'],
    });
  });
});

test('an object with no prototype, as GraphQL makes, is not taken for a form', async () => {
  const input = Object.assign(Object.create(null), { title: 'a' });
  const order = await new FieldtagPipe().transform(input, { type: 'body', metatype: Order });
  expect(order).toMatchObject({ gift: true });
});

describe.each(PLATFORMS)('the pipe and the interceptor as providers, on %s', (platform) => {
  @Injectable()
  class Directory {
    async has(handle: string) {
      return handle === 'taken';
    }
  }

  @ValidatorConstraint({ name: 'isFree', async: true })
  @Injectable()
  class IsFree {
    constructor(private readonly directory: Directory) {}
    async validate(handle: string) {
      return !(await this.directory.has(handle));
    }
    defaultMessage() {
      return '$property is taken';
    }
  }

  class Claim {
    @Validate(IsFree) handle!: string;
  }
  class UpdateAccount extends PartialType(CreateAccount) {}

  const STORED = { email: 'a@example.com', handle: 'first', seats: 2, active: false };

  @Controller()
  class Accounts {
    @Post('claim') claim(@Body() claim: Claim) {
      return claim;
    }
    @Post('untyped') untyped(@Body() body: unknown) {
      return { isAbsent: body === undefined };
    }
    @Patch('account') update(@Body() changes: UpdateAccount) {
      return patch(decode(CreateAccount, STORED), changes);
    }
    @Patch('order') order(@Body() changes: unknown) {
      return patch(decode(Order, { title: 'a' }), changes);
    }
  }

  let server: Running;
  beforeAll(async () => {
    const providers = [
      Directory,
      IsFree,
      { provide: APP_PIPE, useClass: FieldtagPipe },
      { provide: APP_INTERCEPTOR, useClass: FieldtagInterceptor },
    ];
    server = await startNest(platform, { controllers: [Accounts], providers }, (app) =>
      useContainer(app, { fallbackOnErrors: true }),
    );
  });
  afterAll(() => server.close());

  test('an async constraint gets its dependencies from the container', async () => {
    expect((await send(server, '/claim', json({ handle: 'free' }))).body).toEqual({
      handle: 'free',
    });
    expect((await send(server, '/claim', json({ handle: 'taken' }))).body.message).toEqual([
      'handle is taken',
    ]);
  });

  test.each([
    ['JSON', json({ seats: 3, handle: 'first' })],
    ['a form', urlencoded('seats=3')],
  ])('a PartialType DTO from %s patches what was sent, and no default', async (_, request) => {
    const { body } = await send(server, '/account', { ...request, method: 'PATCH' });
    expect(body).toEqual([{ path: ['seats'], from: 2, to: 3 }]);
  });

  test.each([
    [
      '/account',
      { seats: null },
      ['seats must not be less than 1', 'seats must be an integer number'],
    ],
    ['/order', { lines: [{ qty: 1 }] }, [expect.stringMatching(/^lines\.0\.sku is required/)]],
  ])('a patch of %s that the handler refuses is a 400', async (path, changes, message) => {
    const { body } = await send(server, path, json(changes, 'PATCH'));
    expect(body).toEqual({ statusCode: 400, error: 'Bad Request', message });
  });

  test.each([
    ['XML', typed('application/xml', '<seats>3</seats>')],
    ['a JSON type with no parser', typed('application/merge-patch+json', '{"seats":3}')],
    ['multipart with no upload interceptor', multipart('seats=3')],
  ])('%s is a 415, not an empty patch', async (_, request) => {
    expect((await send(server, '/account', { ...request, method: 'PATCH' })).status).toBe(415);
  });

  // Fastify refuses it before Nest is asked.
  if (platform === 'express') {
    test('a handler with no DTO may read such a body itself', async () => {
      const { body } = await send(server, '/untyped', typed('application/xml', '<a/>'));
      expect(body).toEqual({ isAbsent: true });
    });
  }
});
