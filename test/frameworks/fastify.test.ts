import { text } from 'node:stream/consumers';
import fastifyMultipart, { type MultipartFile } from '@fastify/multipart';
import Fastify, { type FastifyInstance } from 'fastify';
import { decode, field, t, type Options } from 'fieldtag';
import { bind, problemHandler } from 'fieldtag/fastify';
import { expect, expectTypeOf, onTestFinished, test } from 'vitest';
import { json, multipart, rawMultipart, running, send, textFile, typed } from './support/http.js';
import { echo, Filter, Line, Order, Route } from './support/models.js';

async function start(addRoutes: (app: FastifyInstance) => unknown) {
  const app = Fastify().setErrorHandler(problemHandler);
  await addRoutes(app);
  await app.listen({ port: 0, host: '127.0.0.1' });
  const server = await running(app.server, () => app.close());
  onTestFinished(async () => void (await server.close()));
  return server;
}

function startWithUploads(pluginOptions: object, options?: Options) {
  return start(async (app) => {
    await app.register(fastifyMultipart, pluginOptions);
    app.post('/', { preHandler: bind({ body: Order }, options) }, (request) => echo(request.body));
  });
}

const scans = (...texts: string[]) =>
  multipart(
    'title=a',
    ...texts.map((content): [string, File] => ['scans', textFile('a', content)]),
  );

test('a handler gets typed instances', async () => {
  const server = await start((app) => {
    app.post(
      '/:shop',
      { preHandler: bind({ body: Order, query: Filter, params: Route }) },
      (request) => {
        expectTypeOf(request.body).toEqualTypeOf<Order>();
        expectTypeOf(request.query).toEqualTypeOf<Filter>();
        expectTypeOf(request.params).toEqualTypeOf<Route>();
        return [request.body, request.query, request.params].map((part) => part.constructor.name);
      },
    );
    app.put('/', { preHandler: [async () => {}, bind({ body: [Line] })] }, (request) => {
      expectTypeOf(request.body).toEqualTypeOf<Line[]>();
      expectTypeOf(request.query).toBeUnknown();
      return request.body.length;
    });
  });
  expect((await send(server, '/1', json({ title: 'a' }))).body).toEqual([
    'Order',
    'Filter',
    'Route',
  ]);
  expect((await send(server, '/', json([{ sku: 'a', qty: 1 }], 'PUT'))).body).toBe(1);
});

test('a refused request never reaches the handler, and no response schema strips the problem', async () => {
  const handled: unknown[] = [];
  const schema = { response: { 400: { type: 'object', properties: {} } } };
  const server = await start((app) => {
    app.addHook('onSend', () => new Promise((resolve) => setImmediate(resolve)));
    app.post('/', { schema, preHandler: bind({ body: Line }) }, ({ body }) => handled.push(body));
  });
  expect((await send(server, '/', json({}))).body.issues).toHaveLength(2);
  expect(handled).toEqual([]);
});

test.each<[string, object, Options, RequestInit, number]>([
  [
    'files that are too large together',
    {},
    { limits: { bytes: 10 } },
    scans('123456', '123456'),
    413,
  ],
  [
    'a file that the plugin cut short',
    { throwFileSizeLimit: false, limits: { fileSize: 3 } },
    {},
    scans('123456'),
    413,
  ],
  [
    'a field that the plugin cut short',
    { limits: { fieldSize: 3 } },
    {},
    multipart('title=123456'),
    413,
  ],
  ['too many parts', { limits: { parts: 1 } }, {}, scans('a', 'b'), 413],
  ['a reserved field name', {}, {}, multipart('__proto__=a'), 400],
  [
    'an overlong boundary',
    {},
    {},
    typed(`multipart/form-data; boundary=${'b'.repeat(300)}`, 'a'),
    400,
  ],
  ['an empty JSON body', {}, {}, typed('application/json', ''), 400],
  ['a JSON null', {}, {}, json(null), 400],
  ['plain text', {}, {}, typed('text/plain', 'title=a'), 415],
])('a problem answers %s', async (_, pluginOptions, options, request, status) => {
  const answer = await send(await startWithUploads(pluginOptions, options), '/', request);
  expect(answer).toMatchObject({ status, type: 'application/problem+json' });
});

test.each([undefined, true, 'keyValues'])(
  'a JSON part stays data under attachFieldsToBody: %s',
  async (attachFieldsToBody) => {
    class Upload {
      @field(t.unknown) meta!: unknown;
    }
    const server = await start(async (app) => {
      await app.register(fastifyMultipart, { attachFieldsToBody } as object);
      app.post('/', { preHandler: bind({ body: Upload }) }, ({ body }) => body);
    });
    const meta = { type: 'file', fieldname: 'a', fields: 'b' };
    const request = rawMultipart(
      '--b',
      'Content-Disposition: form-data; name="meta"',
      'Content-Type: application/json',
      '',
      JSON.stringify(meta),
      '--b--',
    );
    expect((await send(server, '/', request)).body).toEqual({ meta });
  },
);

test('a file that onFile stored elsewhere is not bound as an empty one', async () => {
  const onFile = (part: MultipartFile) => text(part.file);
  const server = await startWithUploads({ attachFieldsToBody: true, onFile });
  expect((await send(server, '/', scans('abc'))).body).toMatchObject({ title: 'a', scans: [] });
});

test('problemHandler answers a MappingError from a handler, and passes other errors on', async () => {
  const server = await start((app) => {
    app.get('/mapping', async () => decode(Line, {}));
    app.get('/other', () => Promise.reject(new Error('broken')));
  });
  expect(await send(server, '/mapping')).toMatchObject({
    status: 400,
    type: 'application/problem+json',
  });
  expect(await send(server, '/other')).toMatchObject({ status: 500, body: { message: 'broken' } });
});

test.each([
  ['a file', 'Content-Disposition: form-data; name="scans"; filename="a"'],
  ['a field', 'Content-Disposition: form-data; name="title"'],
])('%s that never ends is refused at limits.bytes', async (_, header) => {
  const limits = { fileSize: Infinity, fieldSize: Infinity };
  const server = await startWithUploads({ limits }, { limits: { bytes: 1000 } });
  const start = Buffer.from(`--b\r\n${header}\r\n\r\n${'a'.repeat(2000)}`);
  const body = new ReadableStream({ start: (controller) => controller.enqueue(start) });
  const request = { ...typed('multipart/form-data; boundary=b', body), duplex: 'half' };
  expect((await send(server, '/', request)).body).toMatchObject({ issues: [{ limit: 'bytes' }] });
});

test('the folders in the name of an upload stay if the plugin is told to keep them', async () => {
  const server = await startWithUploads({ preservePath: true });
  const request = multipart('title=a', ['scans', textFile('photos/a.txt', 'a')]);
  expect((await send(server, '/', request)).body.scans[0].name).toBe('photos/a.txt');
});
