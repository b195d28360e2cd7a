import type { Issue } from 'fieldtag';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  hangUp,
  json,
  MAX_BYTES,
  multipart,
  rawMultipart,
  send,
  textFile,
  typed,
  urlencoded,
  type Running,
} from './support/http.js';
import { SETUPS, type Setup } from './support/servers.js';

const FORM =
  'title=Tea+%26+cups&gift=on&tags=a&tags=b&lines[0][sku]=007&lines[0][qty]=2&due=2031-03-04';
const ORDER = {
  title: 'Tea & cups',
  gift: true,
  tags: ['a', 'b'],
  lines: [{ sku: '007', qty: 2 }],
  due: '2031-03-04T00:00:00.000Z',
};
const UNTICKED = { title: '7', gift: false, tags: [], lines: [] };
const BAD_FORM = 'lines[0][sku]=a&lines[0][qty]=secret&due=03/04/2031';
const HUGE = 'x'.repeat(MAX_BYTES + 1);
const part = (name: string, more = '') =>
  `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n`;

const GOOD: [string, RequestInit, object][] = [
  ['JSON', json({ ...ORDER, admin: true }), ORDER],
  ['JSON, keeping defaults', json({ title: '7' }), { ...UNTICKED, gift: true }],
  ['an urlencoded form', urlencoded(FORM), ORDER],
  ['a multipart form', multipart(FORM), ORDER],
  ['an urlencoded form with nothing ticked', urlencoded('title=7'), UNTICKED],
  ['a multipart form with nothing ticked', multipart('title=7'), UNTICKED],
  [
    'other spellings of keys, and gaps in indexes',
    urlencoded(
      'Title=7&tags[]=a&lines[30][sku]=b&lines[30][qty]=2&lines[4][sku]=a&lines[4][qty]=1',
    ),
    {
      ...UNTICKED,
      tags: ['a'],
      lines: [
        { sku: 'a', qty: 1 },
        { sku: 'b', qty: 2 },
      ],
    },
  ],
  [
    'multipart as .NET writes it',
    typed(
      'multipart/form-data; boundary="b"',
      '--b\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Disposition: form-data; name=title\r\n\r\n7\r\n--b--\r\n',
    ),
    UNTICKED,
  ],
  [
    'multipart with a preamble',
    rawMultipart('Ignore this.', part('title'), '7', '--b--'),
    UNTICKED,
  ],
  ['an image button', urlencoded('title=7&gift.x=3&gift.y=4'), { ...UNTICKED, gift: true }],
  [
    'an unused file input',
    rawMultipart(
      part('title'),
      '7',
      part('scans', '; filename=""\r\nContent-Type: application/octet-stream'),
      '',
      '--b--',
      '',
    ),
    UNTICKED,
  ],
];

const BAD: [string, string, RequestInit | undefined, string[]][] = [
  ['JSON', '/orders', json({ lines: [{ sku: 'a', qty: '2' }] }), ['title', 'lines.0.qty']],
  ['an urlencoded form', '/orders', urlencoded(BAD_FORM), ['title', 'lines.0.qty', 'due']],
  ['a multipart form', '/orders', multipart(BAD_FORM), ['title', 'lines.0.qty', 'due']],
  ['text for a file', '/orders', multipart('title=a&scans=secret'), ['scans.0']],
  ['a field sent twice', '/orders', urlencoded('title=a&title=b'), ['title']],
  ['no body', '/orders', { method: 'POST' }, ['title']],
  ['a JSON type and no body', '/orders', typed('application/json', ''), ['title']],
  ['a query', '/shops/1/orders?page=secret&open=maybe', undefined, ['page', 'open']],
  ['a route parameter', '/shops/1.5/orders', undefined, ['shop']],
];

const BROKEN: [string, RequestInit, number, RegExp][] = [
  ['malformed JSON', typed('application/json', '{"title": nope}'), 400, /JSON/],
  ['cut-off JSON', typed('application/json', '{"title": "a'), 400, /JSON/],
  ['multipart cut off in a field', rawMultipart(part('title'), 'a'), 400, /multipart|FormData/i],
  [
    'multipart cut off in a file',
    rawMultipart(part('title'), 'a', part('scans', '; filename="a.txt"'), 'abc'),
    400,
    /multipart|FormData/i,
  ],
  [
    'multipart with a nameless part',
    rawMultipart(part('title'), 'a', '--b', 'Content-Disposition: form-data', '', 'b', '--b--'),
    400,
    /name|FormData/i,
  ],
  ['multipart with no boundary', typed('multipart/form-data', 'a'), 400, /boundary|FormData/i],
  ['oversized JSON', json({ title: HUGE }), 413, /large/i],
  ['an oversized form', urlencoded(`title=${HUGE}`), 413, /large/i],
  ['an oversized file', multipart('title=a', ['scans', textFile('a.txt', HUGE)]), 413, /large/i],
  ['an unknown content type', typed('application/xml', '<title/>'), 415, /media.type/i],
  ['an unknown multipart type', typed('multipart/mixed; boundary=b', '--b--'), 415, /media.type/i],
];

/** Where the framework answers before fieldtag sees the request, and answers otherwise. */
const OUT_OF_REACH: Record<string, RegExp> = {
  // sValidator reads another content type as an empty body, and uses the platform's parsers.
  'Hono, sValidator': /unknown|\.NET|preamble|JSON type and no body/,
  // Fastify's JSON parser refuses an empty body.
  'Fastify, streamed parts': /JSON type and no body/,
  'Fastify, attached parts': /JSON type and no body/,
  'Nest on Fastify': /JSON type and no body/,
  // The plugin files a nameless part under "undefined".
  'Fastify, keyValues': /JSON type and no body|nameless/,
  // Nest takes busboy's errors for the server's unless one of its own interceptors met them.
  'Nest on Fastify, attached parts': /JSON type and no body|^multipart (cut off|with no boundary)/,
};

function faultyPaths(style: Setup['errors'], body: any): string[] {
  if (style === 'nest') return body.message.map((message: string) => message.split(/:? /)[0]);
  return (style === 'hono' ? body.error : body.issues).map(({ path }: Issue) => path.join('.'));
}

describe.each(SETUPS)('$name', ({ name, errors, start }) => {
  let server: Running;
  beforeAll(async () => void (server = await start()));
  afterAll(() => server.close());

  const isInReach = ([title]: [string, ...unknown[]]) => !OUT_OF_REACH[name]?.test(title);

  async function expectStillServing() {
    expect((await send(server, '/orders', json(ORDER))).status).toBe(200);
  }

  test.each(GOOD.filter(isInReach))('binds %s', async (_, request, order) => {
    const { body } = await send(server, '/orders', request);
    expect(body).toEqual({ isOrder: true, scans: [], ...order });
  });

  test.each([1, 2])('binds a form with %i uploads', async (count) => {
    const names = ['a.txt', 'b.txt'].slice(0, count);
    const files = names.map((file): [string, File] => ['scans', textFile(file, `in ${file}`)]);
    const { body } = await send(server, '/orders', multipart(FORM, ...files));
    const scans = names.map((file) => ({
      text: `in ${file}`,
      ...(name.includes('keyValues')
        ? { name: 'scans', type: '' }
        : { name: file, type: 'text/plain' }),
    }));
    expect(body).toEqual({ isOrder: true, ...ORDER, scans });
  });

  test.each([
    ['../../x.txt', 'x.txt'],
    ['résumé 日本.txt', 'résumé 日本.txt'],
  ])('binds an upload that was sent as %s', async (sent, bound) => {
    const { body } = await send(
      server,
      '/orders',
      multipart('title=a', ['scans', textFile(sent, 'a')]),
    );
    expect(body.scans[0].name).toBe(name.includes('keyValues') ? 'scans' : bound);
  });

  test.each([
    ['', { page: 1, open: true, tags: [] }],
    ['?page=2&open=false&tags=a', { page: 2, open: false, tags: ['a'] }],
    ['?tags[]=a&tags[]=b&page=', { page: 1, open: true, tags: ['a', 'b'] }],
  ])('binds route parameters and the query "%s"', async (query, filter) => {
    const { body } = await send(server, `/shops/12/orders${query}`);
    expect(body).toEqual({ shop: 12, ...filter });
  });

  test.each(BAD.filter(isInReach))('names every fault in %s', async (_, path, request, paths) => {
    const { status, type, body } = await send(server, path, request);
    expect(status).toBe(400);
    expect(faultyPaths(errors, body)).toEqual(paths);
    expect(type).toBe(errors === 'problem' ? 'application/problem+json' : 'application/json');
    // sValidator itself sends the input back.
    if (errors !== 'hono') expect(JSON.stringify(body)).not.toContain('secret');
  });

  test.each(BROKEN.filter(isInReach))(
    'refuses %s, and goes on serving',
    async (_, request, status, cause) => {
      const answer = await send(server, '/orders', request);
      expect(answer.status).toBe(status);
      const isBareLimit = errors === 'issues' && status === 413;
      expect(JSON.stringify(answer.body)).toMatch(isBareLimit ? /bytes/ : cause);
      if (errors === 'problem') expect(answer.body).toMatchObject({ type: 'about:blank', status });
      await expectStillServing();
    },
  );

  test.each([
    ['application/json', '{"title":"a"}'],
    ['application/x-www-form-urlencoded', 'title=a'],
    ['multipart/form-data; boundary=b', `${part('scans', '; filename="a.txt"')}\r\nabc`],
  ])('outlives a client that hangs up in the middle of %s', async (type, body) => {
    expect(await hangUp(server, '/orders', { type, body, length: 500 })).toMatch(/^HTTP\/1.1 400/);
    await expectStillServing();
  });

  test('refuses an oversized body that announces no length', async () => {
    const body = new Blob([JSON.stringify({ title: HUGE })]).stream();
    const request = { ...typed('application/json', body), duplex: 'half' };
    expect((await send(server, '/orders', request)).status).toBe(413);
    await expectStillServing();
  });

  test('tells forms from JSON among requests that overlap', async () => {
    const kinds = [
      [urlencoded('title=a&lines[0][sku]=a&lines[0][qty]=2'), 200],
      [json({ title: 'a', lines: [{ sku: 'a', qty: '2' }] }), 400],
      [multipart('title=a&lines[0][sku]=a&lines[0][qty]=2'), 200],
    ] as const;
    const requests = Array.from({ length: 10 }, () => kinds).flat();
    const answers = await Promise.all(requests.map(([init]) => send(server, '/orders', init)));
    expect(answers.map(({ status }) => status)).toEqual(requests.map(([, status]) => status));
  });
});
