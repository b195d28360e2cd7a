import { Readable } from 'node:stream';
import { attempt, bindRequest, field, type Options } from 'fieldtag';
import { describe, expect, test } from 'vitest';

class Note {
  @field(String) text = '';
  @field(Boolean) pinned = true;
  @field(File, { optional: true }) scan?: File;
}

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';

function post(type: string | undefined, body: any, headers = {}) {
  const all = { ...(type && { 'content-type': type }), ...headers };
  return new Request('http://localhost/', {
    method: 'POST',
    headers: all,
    body,
    duplex: 'half',
  } as RequestInit);
}

async function codesOf(request: Request, options?: Options) {
  const { error } = await attempt(() => bindRequest(Note, request, options));
  return error?.issues.map(({ code }) => code);
}

test('GET and HEAD bind the query', async () => {
  for (const method of ['GET', 'HEAD']) {
    expect(await bindRequest(Note, new Request('http://localhost/?text=a#b', { method }))).toEqual({
      text: 'a',
      pinned: true,
    });
  }
});

test.each([
  ['JSON', JSON_TYPE, '{"text":"é€"}', true],
  ['JSON with a byte-order mark', 'Application/Merge-Patch+JSON', '\ufeff{"text":"é€"}', true],
  [
    'JSON in UTF-16',
    `${JSON_TYPE}; charset="UTF-16LE"`,
    Buffer.from('{"text":"é€"}', 'utf16le'),
    true,
  ],
  [
    'JSON in Windows-1252',
    `${JSON_TYPE};charset=windows-1252`,
    Buffer.from('{"text":"\xe9\x80"}', 'latin1'),
    true,
  ],
  ['a form', FORM, 'text=%C3%A9€', false],
  ['a form in Windows-1252', `${FORM}; charset=ISO-8859-1`, 'text=%E9%80', false],
])('%s', async (_, type, body, pinned) => {
  expect(await bindRequest(Note, post(type, body))).toEqual({ text: 'é€', pinned });
});

test('a form in Shift_JIS, whose second bytes may be letters', async () => {
  expect((await bindRequest(Note, post(`${FORM}; charset=shift_jis`, 'text=%83A+b'))).text).toBe(
    'ア b',
  );
});

test('multipart with a file, and with an unused file input', async () => {
  const form = new FormData();
  form.set('text', 'a');
  form.set('scan', new File(['bytes'], 'é.txt'));
  const note = await bindRequest(Note, post(undefined, form));
  expect([note.text, note.scan!.name, await note.scan!.text()]).toEqual(['a', 'é.txt', 'bytes']);

  const unused =
    '--b\r\nContent-Disposition: form-data; name="scan"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n\r\n--b--\r\n';
  expect(
    (await bindRequest(Note, post('multipart/form-data; boundary=b', unused))).scan,
  ).toBeUndefined();
});

describe('multipart', () => {
  const MULTIPART = 'multipart/form-data; boundary="b"';
  const part = (disposition: string, content: string, ...headers: string[]) =>
    ['--b', `Content-Disposition: form-data${disposition}`, ...headers, '', content, ''].join(
      '\r\n',
    );
  const bytes = (...parts: string[]) => Buffer.from(`${parts.join('')}--b--\r\n`, 'latin1');
  const bound = (...parts: string[]) => bindRequest(Note, post(MULTIPART, bytes(...parts)));

  test.each([
    ['an unquoted name', [part('; name=text', '\xc3\xa9')]],
    ['a preamble', ['Ignore this.\r\n', part('; name="text"', '\xc3\xa9')]],
    [
      'other letter cases and spaces',
      [part(';NAME = "text"', '\xc3\xa9').replace('Content', 'content')],
    ],
    ['an encoded name', [part('; name="=?utf-8?B?dGV4dA==?="', '\xc3\xa9')]],
    ['a charset', [part('; name="text"', '\xe9', 'Content-Type: text/plain; charset=ISO-8859-1')]],
    [
      'a _charset_ field',
      [part('; name="text"', '\xe9'), part('; name="_charset_"', 'windows-1252')],
    ],
    ['base64', [part('; name="text"', 'w6k=', 'Content-Transfer-Encoding: base64')]],
  ])('text with %s', async (_, parts) => {
    expect((await bound(...parts)).text).toBe('é');
  });

  test.each([
    ['filename=a.txt', 'a.txt'],
    [`filename="=?utf-8?B?w6kudHh0?="; filename*=utf-8''%C3%A9+.txt`, 'é+.txt'],
    [`filename*=ISO-8859-1'fr'%E9.txt`, 'é.txt'],
    ['filename="\xe9.txt"', 'é.txt'],
    ['filename="a%22b; 100%.txt"', 'a"b; 100%.txt'],
    ['filename="a\\"b\\".txt"', 'a"b".txt'],
    ['filename="../../x.txt"', 'x.txt'],
    ['filename="C:\\Users\\jo\\x.txt"', 'x.txt'],
    [`filename*=utf-8''..%2F..%2Fx.txt`, 'x.txt'],
    ['filename="a/.."', ''],
  ])('the upload %s is named %j', async (parameter, name) => {
    const { scan } = await bound(part(`; name=scan; ${parameter}`, '\xff\r\n'));
    expect(scan!.name).toBe(name);
    expect(new Uint8Array(await scan!.arrayBuffer())).toEqual(new Uint8Array([255, 13, 10]));
  });

  test('a part with no name is refused', async () => {
    await expect(bound(part('', 'a'))).rejects.toThrow('a usable name');
  });

  test('the result is the same wherever the chunks end, and no cut-off body passes', async () => {
    const text = `${'é'.repeat(600)}\r\n-b`;
    const body = Buffer.from(
      `${part('; name=text', text)}${part('; name=scan; filename=a', 'b')}--b--`,
    );
    for (let at = 1000; at < body.length; at++) {
      const [start, end] = [body.subarray(0, at), body.subarray(at)];
      const note = await bindRequest(Note, post(MULTIPART, Readable.from([start, end])));
      expect([note.text, await note.scan!.text()]).toEqual([text, 'b']);
      expect(await codesOf(post(MULTIPART, start))).toEqual(['syntax']);
    }
  });

  test.each([
    ['bytes', { bytes: 5000 }],
    ['formFields', { formFields: 5 }],
  ])('reading stops at limits.%s', async (limit, limits) => {
    let pulled = 0;
    const endless = new ReadableStream({
      pull(controller) {
        pulled++;
        controller.enqueue(Buffer.from(part('; name=text', 'a'.repeat(1000))));
      },
    });
    const { error } = await attempt(() => bindRequest(Note, post(MULTIPART, endless), { limits }));
    expect(error!.issues).toMatchObject([{ limit }]);
    expect(pulled).toBeLessThan(10);
  });
});

test.each([
  [undefined, undefined],
  [JSON_TYPE, undefined],
  [JSON_TYPE, ''],
  ['text/plain', ''],
])('no body unticks nothing, as %s', async (type, body) => {
  expect((await bindRequest(Note, post(type, body))).pinned).toBe(true);
});

test.each([
  [JSON_TYPE, '{"text":', 'syntax'],
  [JSON_TYPE, Buffer.from([0x22, 0xe9, 0x22]), 'syntax'],
  [JSON_TYPE, '{"pinned":"true"}', 'invalid_type'],
  [`${JSON_TYPE}; charset=klingon`, '{}', 'unsupported_media_type'],
  ['text/plain', 'a', 'unsupported_media_type'],
  [undefined, new Uint8Array(1), 'unsupported_media_type'],
  ['multipart/form-data', 'a', 'syntax'],
  [
    'multipart/form-data; boundary=b',
    '--b\r\nContent-Disposition: form-data; name="text"\r\n\r\na',
    'syntax',
  ],
])('%s with %j is %s', async (type, body, code) => {
  expect(await codesOf(post(type, body))).toEqual([code]);
});

test('a syntax error does not quote the body', async () => {
  const { error } = await attempt(() => bindRequest(Note, post(JSON_TYPE, '{"text": hunter2}')));
  expect(error!.message).toMatch(/^expected valid JSON[^"]*$/);
  expect(error!.message).not.toContain('hunter2');
});

test('reading stops at the byte limit', async () => {
  let pulled = 0;
  const endless = new ReadableStream({
    pull(controller) {
      pulled++;
      controller.enqueue(new Uint8Array(1000));
    },
  });
  expect(await codesOf(post(JSON_TYPE, endless), { limits: { bytes: 5000 } })).toEqual(['limit']);
  expect(pulled).toBeLessThan(10);
  expect(await codesOf(post(JSON_TYPE, '{}'), { limits: { bytes: 2 } })).toBeUndefined();
});

test('a stream that breaks off, a compressed body and too many parts', async () => {
  const broken = new ReadableStream({ pull: (controller) => controller.error(new Error('reset')) });
  expect(await codesOf(post(JSON_TYPE, broken))).toEqual(['syntax']);
  expect(await codesOf(post(JSON_TYPE, '{}', { 'content-encoding': 'gzip' }))).toEqual([
    'unsupported_media_type',
  ]);
  const form = new FormData();
  for (const name of 'abc') form.set(name, '');
  expect(await codesOf(post(undefined, form), { limits: { formFields: 2 } })).toEqual(['limit']);
  expect(await codesOf(post(undefined, form), { limits: { formFields: 3 } })).toBeUndefined();
});

test('a large body that nests too deeply is refused before it is parsed, whatever its strings hold', async () => {
  const padding = JSON.stringify('\\"['.repeat(30_000));
  expect(await codesOf(post(JSON_TYPE, `{"text":${padding}}`))).toBeUndefined();
  expect(await codesOf(post(JSON_TYPE, `{"text":${padding},"x":${'['.repeat(300)}`))).toEqual([
    'limit',
  ]);
});

test('a form in a legacy charset keeps to the limit on fields', async () => {
  const request = post(`${FORM}; charset=latin1`, 'a=%E9&'.repeat(3));
  expect(await codesOf(request, { limits: { formFields: 2 } })).toEqual(['limit']);
});

test('limits.bytes bounds the objects and lists in JSON, and raising it raises their number', async () => {
  const body = `{"x":[${'[],'.repeat(1_100_000)}0]}`;
  await expect(bindRequest(Note, post(JSON_TYPE, body))).rejects.toMatchObject({
    issues: [{ limit: 'bytes', message: 'expected at most 1048576 objects and lists' }],
  });
  expect(await codesOf(post(JSON_TYPE, body), { limits: { bytes: 12e6 } })).toBeUndefined();
});
