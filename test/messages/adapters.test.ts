import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import express, { type RequestHandler } from 'express';
import Fastify from 'fastify';
import { configure, decode, field, t, type Message } from 'fieldtag';
import * as forExpress from 'fieldtag/express';
import * as forFastify from 'fieldtag/fastify';
import { FieldtagInterceptor, FieldtagPipe, ValidationPipe } from 'fieldtag/nest';
import multer from 'multer';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  json,
  multipart,
  running,
  send,
  textFile,
  typed,
  urlencoded,
  type Running,
} from '../frameworks/support/http.js';
import { startNest } from '../frameworks/support/nest.js';

afterEach(() => configure({ message: undefined }));

class Line {
  @field(t.int) qty!: number;
  @field(String, { message: 'Which item?' }) sku = 'a';
}
const JSON_TYPE = 'application/json';
const message: Message = (_, { reason }) => `<${reason}>`;

function closing(server: Running) {
  onTestFinished(async () => void (await server.close()));
  return server;
}

async function textsOf(server: Running, path: string, init?: RequestInit) {
  const { body } = await send(server, path, init);
  return body.issues.map((issue: { message: string }) => issue.message);
}

async function startExpress(parsers: RequestHandler[] = [], options = { message }) {
  const app = express()
    .post('/both', forExpress.bind({ body: Line, query: Line }, options))
    .post('/thrown', () => decode(Line, {}))
    .post('/:shop', ...parsers, forExpress.bind({ body: Line }, options))
    .use(forExpress.problemHandler.with(options));
  return closing(await running(app.listen(0, '127.0.0.1')));
}

async function startFastify(_?: unknown, options = { message }) {
  const app = Fastify()
    .setErrorHandler(forFastify.problemHandler.with(options))
    .post('/both', { preHandler: forFastify.bind({ body: Line, query: Line }, options) }, () => '')
    .post('/thrown', () => decode(Line, {}))
    .post('/:shop', { preHandler: forFastify.bind({ body: Line }, options) }, () => '');
  await app.listen({ port: 0, host: '127.0.0.1' });
  return closing(await running(app.server, () => app.close()));
}

describe.each([
  ['Express', startExpress],
  ['Fastify', startFastify],
])('%s', (_, start) => {
  test("the adapter's message comes after a field's and before configure's", async () => {
    configure({ message: () => 'too far out' });
    const server = await start();
    expect(await textsOf(server, '/a', json({ sku: 1 }))).toEqual(['<missing>', 'Which item?']);
    expect(await textsOf(server, '/thrown', json({}))).toEqual(['<missing>']);
    const { status, body } = await send(server, '/a', typed('text/csv', 'a'));
    expect([status, body.detail]).toEqual([415, '<contentType>']);
  });

  test('a message that declines is asked once, and configure then words a broken body', async () => {
    const declining = vi.fn<Message>();
    configure({ message });
    const server = await start([], { message: declining });
    expect(await textsOf(server, '/a', json({}))).toEqual(['<missing>']);
    expect(await textsOf(server, '/a', typed(JSON_TYPE, '{a}'))).toEqual(['<badJson>']);
    expect(declining).toHaveBeenCalledTimes(2);
  });

  test('an issue of both the query and the body is listed once', async () => {
    expect(await textsOf(await start(), '/both', json({}))).toEqual(['<missing>']);
  });
});

test.each<[string, RequestHandler, RequestInit, string?]>([
  ['serverBytes', express.json({ limit: 1 }), json({})],
  ['serverFields', express.urlencoded({ parameterLimit: 1 }), urlencoded('a=1&b=2')],
  ['serverNesting', express.urlencoded({ extended: true, depth: 1 }), urlencoded('a[b][c][d]=1')],
  ['serverEncoding', express.json(), typed(JSON_TYPE, '{}', { 'content-encoding': 'lzw' })],
  ['badCompression', express.json(), typed(JSON_TYPE, '{}', { 'content-encoding': 'gzip' })],
  ['badPathEscape', express.json(), json({}), '/%E0'],
  ['unexpectedFile', multer().single('scan'), multipart('', ['other', textFile('a.txt', 'a')])],
])("a parser's %s is reworded", async (reason, parser, init, path = '/a') => {
  expect(await textsOf(await startExpress([parser]), path, init)).toEqual([`<${reason}>`]);
});

test("Fastify's emptyJson is reworded", async () => {
  expect(await textsOf(await startFastify(), '/a', typed(JSON_TYPE, ''))).toEqual(['<emptyJson>']);
});

describe.each([FieldtagPipe, ValidationPipe])("Nest's %o", (Pipe) => {
  @Controller()
  class Lines {
    @Post() add(@Body() line: Line) {
      return line;
    }
    @Get() list(@Query('page') page: number) {
      return page;
    }
  }
  async function start(options: object) {
    const pipe = new Pipe({ whitelist: true, forbidNonWhitelisted: true, ...options });
    const server = closing(
      await startNest('express', { controllers: [Lines] }, (app) =>
        app.useGlobalPipes(pipe).useGlobalInterceptors(new FieldtagInterceptor(app.get(Reflector))),
      ),
    );
    return async (init?: RequestInit, path = '/') => (await send(server, path, init)).body.message;
  }

  test('shows a reworded message as it is, as it does the message of a constraint', async () => {
    const messagesFor = await start({ message });
    expect(await messagesFor(json({ sku: 1, other: 1 }))).toEqual([
      '<missing>',
      'Which item?',
      '<unknownKey>',
    ]);
    expect(await messagesFor(typed('text/csv', 'a'))).toEqual(['<contentType>']);
    if (Pipe === FieldtagPipe)
      expect(await messagesFor(undefined, '/?page=x')).toEqual(['<malformed>']);
  });

  test('keeps its usual words where a message declines', async () => {
    configure({
      message: ({ code }) => (code === 'unsupported_media_type' ? 'configured' : undefined),
    });
    const messagesFor = await start({ message: () => undefined });
    expect(await messagesFor(json({ other: 1 }))).toEqual([
      'qty is required: expected a whole number',
      'property other should not exist',
    ]);
    expect(await messagesFor(typed('text/csv', 'a'))).toEqual(['configured']);
  });
});
