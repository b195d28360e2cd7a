import { gzipSync } from 'node:zlib';
import express, { type ErrorRequestHandler, type RequestHandler } from 'express';
import { decode, field, t } from 'fieldtag';
import { bind, problemHandler } from 'fieldtag/express';
import multer from 'multer';
import { expect, expectTypeOf, onTestFinished, test } from 'vitest';
import {
  json,
  multipart,
  rawMultipart,
  running,
  send,
  textFile,
  typed,
  urlencoded,
} from './support/http.js';
import { Filter, Line, Order, Route } from './support/models.js';

async function start(addRoutes: (app: express.Express) => unknown) {
  const app = express();
  addRoutes(app);
  const lastResort: ErrorRequestHandler = (error, _request, response, next) =>
    response.headersSent ? next(error) : response.status(500).json({ passedOn: error.message });
  const server = await running(app.use(problemHandler, lastResort).listen(0, '127.0.0.1'));
  onTestFinished(async () => void (await server.close()));
  return server;
}

function startWith(...parsers: RequestHandler[]) {
  return start((app) => {
    app.use(parsers).post('/:shop', bind({ body: Line }), (request, response) => {
      response.json(request.body);
    });
  });
}

test('a handler gets typed instances, and what is not bound keeps its type', async () => {
  const server = await start((app) => {
    app.post('/:shop', bind({ body: Order, query: Filter, params: Route }), (request, response) => {
      expectTypeOf(request.body).toEqualTypeOf<Order>();
      expectTypeOf(request.query).toEqualTypeOf<Filter>();
      expectTypeOf(request.params).toEqualTypeOf<Route>();
      response.json([request.body, request.query, request.params].map((v) => v.constructor.name));
    });
    app.put('/:shop', express.json(), bind({ body: [Line] }), (request, response) => {
      expectTypeOf(request.body).toEqualTypeOf<Line[]>();
      expectTypeOf(request.query).toEqualTypeOf<express.Request['query']>();
      response.json(request.params);
    });
  });
  expect((await send(server, '/1', json({ title: 'a' }))).body).toEqual([
    'Order',
    'Filter',
    'Route',
  ]);
  expect((await send(server, '/1', json([], 'PUT'))).body).toEqual({ shop: '1' });
});

test('one problem holds the issues of every part', async () => {
  const server = await start((app) =>
    app.post('/:shop', bind({ body: Order, query: Filter, params: Route })),
  );
  const { body } = await send(server, '/a?page=b', typed('application/json', '{'));
  expect(body).toMatchObject({
    type: 'about:blank',
    title: 'Bad Request',
    status: 400,
    detail: expect.stringContaining('3 issues'),
    issues: [{ path: ['shop'] }, { path: ['page'] }, { code: 'syntax', path: [] }],
  });
});

test('the query is read from the URL, whatever the query parser and the mount point', async () => {
  class Stock {
    @field(t.record(t.int)) stock!: Record<string, number>;
  }
  const router = express.Router().get('/', bind({ query: Stock }), (request, response) => {
    response.json(request.query);
  });
  const server = await start((app) => app.set('query parser', 'extended').use('/api', router));
  expect((await send(server, '/api?stock[7]=1')).body).toEqual({ stock: { 7: 1 } });
});

const gzipped = (bytes: Uint8Array) =>
  typed('application/json', new Uint8Array(bytes), { 'content-encoding': 'gzip' });
const LINE = '{"sku":"a","qty":1}';
const upload = multer({ limits: { fields: 2, fieldNestingDepth: 1 } as object }).single('scan');

test.each<[string, RequestHandler, RequestInit, number, string]>([
  ['cut-off gzip', express.json(), gzipped(gzipSync(LINE).subarray(0, 15)), 400, 'syntax'],
  ['text announced as gzip', express.json(), gzipped(Buffer.from(LINE)), 400, 'syntax'],
  [
    'text announced as brotli',
    express.json(),
    typed('application/json', LINE, { 'content-encoding': 'br' }),
    400,
    'syntax',
  ],
  [
    'an unknown encoding',
    express.json(),
    typed('application/json', LINE, { 'content-encoding': 'lzw' }),
    415,
    'unsupported_media_type',
  ],
  [
    'gzip with no parser',
    express.urlencoded(),
    gzipped(gzipSync(LINE)),
    415,
    'unsupported_media_type',
  ],
  [
    'an unknown charset',
    express.json(),
    typed('application/json; charset=nope', LINE),
    415,
    'unsupported_media_type',
  ],
  ['a JSON null', express.json({ strict: false }), json(null), 400, 'invalid_type'],
  ['plain text', express.text(), typed('text/plain', 'sku=a&qty=1'), 415, 'unsupported_media_type'],
  [
    'too many fields',
    express.urlencoded({ parameterLimit: 1 }),
    urlencoded('a=1&b=2&c=3'),
    413,
    'limit',
  ],
  [
    'deep keys',
    express.urlencoded({ extended: true, depth: 1 }),
    urlencoded('a[b][c][d]=1'),
    400,
    'limit',
  ],
  ['too many parts', upload, multipart('a=1&b=2&c=3'), 413, 'limit'],
  ['a deep part name', upload, multipart('a[b][c][d]=1'), 400, 'limit'],
  ['an unexpected file', upload, multipart('', ['other', textFile('a', 'a')]), 400, 'unknown_key'],
  ['a bad part header', upload, rawMultipart('--b', ' bad', '', '', '--b--'), 400, 'syntax'],
])('%s is refused with its cause', async (_, parser, request, status, code) => {
  const { body } = await send(await startWith(parser), '/1', request);
  expect(body).toMatchObject({ status, issues: [{ code }] });
});

test('a malformed escape in a route parameter is a problem', async () => {
  const { body } = await send(await startWith(express.json()), '/%E0', json({}));
  expect(body).toMatchObject({ status: 400, issues: [{ code: 'syntax' }] });
});

test.each([
  [
    'a type that the application has a parser for',
    express.json({ type: 'text/x-line' }),
    'text/x-line',
  ],
  ['a JSON type that the parser passes over', express.json(), 'application/merge-patch+json'],
])('%s is bound', async (_, parser, type) => {
  expect((await send(await startWith(parser), '/1', typed(type, LINE))).body).toEqual({
    sku: 'a',
    qty: 1,
  });
});

test('a body that other middleware used up is the fault of the server, not an empty body', async () => {
  const server = await startWith(
    (request, _response, next) => void request.resume().on('end', next),
  );
  expect((await send(server, '/1', json({}))).body.passedOn).toMatch(/already been read/);
});

test('problemHandler answers a MappingError from a handler, and passes other errors on', async () => {
  const server = await start((app) => {
    app.get('/mapping', async () => decode(Line, {}));
    app.get('/other', () => Promise.reject(new Error('Unexpected end of file')));
  });
  expect(await send(server, '/mapping')).toMatchObject({
    status: 400,
    type: 'application/problem+json',
  });
  expect((await send(server, '/other')).body).toEqual({ passedOn: 'Unexpected end of file' });
});

test('a throw while answering goes to the error handlers', async () => {
  const server = await start((app) => {
    app.set('json replacer', (key: string, value: unknown) => {
      if (key === 'issues') throw new Error('cannot write');
      return value;
    });
    app.post('/', bind({ body: Line }));
  });
  expect((await send(server, '/', json({}))).body).toEqual({ passedOn: 'cannot write' });
});
