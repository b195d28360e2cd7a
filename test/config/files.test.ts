import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { attempt, t } from 'fieldtag';
import { loadConfig, parseYaml, readConfig } from 'fieldtag/config';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { issuesOf } from '../support/issues.js';
import { App } from './models.js';
import { folder, placesOf, save } from './support.js';

const read = (name: string, content: string | Uint8Array): unknown =>
  readConfig(save(name, content));
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const utf32 = (text: string): Buffer =>
  Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)!).buffer);

describe.each([
  ['a.yaml', 'name: Zoë 🙂\ncache:\n  ttl: 5s\n'],
  ['a.json', '{\n  "name": "Zoë 🙂",\n  "cache": {"ttl": "5s"}\n}\n'],
  ['.env', 'NAME=Zoë 🙂\nCACHE_TTL=5s\n'],
])('%s as people save it', (name, text) => {
  it.each<[string, string | Uint8Array]>([
    ['clean', text],
    ['with a byte-order mark', `\ufeff${text}`],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['with no last line break', text.trimEnd()],
    ['with blank lines and trailing spaces', `\n${text.replaceAll('\n', ' \t\n\n')}`],
    ['in UTF-16LE', utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['in UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['in UTF-16LE with no mark', utf16(text)],
    ['in UTF-16BE with no mark', utf16(text).swap16()],
    ['in UTF-32LE', utf32(`\ufeff${text}`)],
    ['in UTF-32BE', utf32(`\ufeff${text}`).swap32()],
  ])('%s', (_, content) => {
    const app = loadConfig(App, { files: [save(name, content)] });
    expect([app.name, app.cache.ttl]).toEqual(['Zoë 🙂', 5000]);
  });

  it.each(['', '\n \n', '\ufeff'])('is no layer when it holds only %j', (content) => {
    expect(loadConfig(App, { files: [save(name, content)] })).toEqual(loadConfig(App));
  });
});

describe('YAML', () => {
  it.each([
    '---\na: 1',
    '# note\n--- # note\na: 1 # note\n...\n',
    '%YAML 1.1\n---\n<<: {a: 1}',
    '---\na: 1\n---\n',
    '  a:\t1',
  ])('reads %j', (text) => expect(read('a.yml', text)).toEqual({ a: 1 }));

  it('lets own keys beat merged ones, and an earlier merge a later one', () => {
    const text = 'x: &x {a: 1, b: 1}\ny: &y {b: 2, c: 2}\nz: {a: 0, <<: [*x, *y], "<<": 3}';
    expect(read('a.yaml', text)).toHaveProperty('z', { a: 0, b: 1, c: 2, '<<': 3 });
  });

  it('reads brackets that close under their key, and keeps all text and places', () => {
    const text = 'a: [\n  1, # ]\n]\nb: |\n  ]\n  x\n  }\nc:\n  - {\n    d: "\n    ]"\n  }\n';
    expect(read('a.yaml', text)).toEqual({ a: [1], b: ']\nx\n}\n', c: [{ d: ' ]' }] });
    expect(placesOf(() => read('a.yaml', `${text}e: @`))).toEqual(['syntax @ a.yaml:13:4']);
    expect(placesOf(() => read('a.yaml', `${text}a: 1`))).toEqual([
      'duplicate_key a @ a.yaml:13:1',
    ]);
  });

  it('keeps control characters', () => {
    expect(read('a.yaml', 'a: x\x1b\x93\nb: "\x1b"')).toEqual({ a: 'x\x1b\x93', b: '\x1b' });
  });

  it("prints nothing, whatever a parser's debugging variables say", () => {
    vi.stubEnv('LOG_STREAM', '1').stubEnv('LOG_TOKENS', '1');
    const spies = [vi.spyOn(console, 'log'), vi.spyOn(console, 'dir')];
    onTestFinished(() => void vi.unstubAllEnvs().restoreAllMocks());
    expect(read('a.yaml', 'a: secret')).toEqual({ a: 'secret' });
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });

  it('keeps keys as they were typed', () => {
    expect(Object.keys(read('a.yaml', '007: a\n1.0: b\nnull: c\nno: d') as object)).toEqual([
      '007',
      '1.0',
      'null',
      'no',
    ]);
  });
});

describe('JSON', () => {
  it.each([
    '// note\n{"a": /* "x" */ "//b/*c*/" // it\'s\n}/* end */',
    '\t{\n\t"a":\t"//b/*c*/"\n\t}',
    '{"a":"//b/*c*/",}',
    '{"a"\n:\n"\\/\\/b/*c*\\u002f"}',
    "{'a': '//b/*c*/'}",
    '\n/* note */ {\n"a": "//b/*c*/"\n}',
  ])('reads %j', (text) => expect(read('a.jsonc', text)).toEqual({ a: '//b/*c*/' }));

  it('agrees with JSON.parse', () => {
    const indent = fc.constantFrom('', '  ', '\t');
    const keys = fc.oneof(fc.string({ unit: 'binary' }), fc.constant('<<'));
    const data = fc.dictionary(keys, fc.jsonValue({ stringUnit: 'binary' }));
    fc.assert(
      fc.property(data, indent, (value, space) => {
        const text = JSON.stringify(value, null, space);
        const asDouble = (_: string, item: unknown) =>
          typeof item === 'bigint' ? Number(item) : item;
        expect(JSON.stringify(read('a.json', text), asDouble)).toBe(JSON.stringify(value));
      }),
    );
  });
});

describe('.env', () => {
  it.each([
    ['A=b c # note', 'b c'],
    ['export A = b', 'b'],
    ['A="b # c" # note', 'b # c'],
    ["A=' b '", ' b '],
    ['A="b\\nc"', 'b\nc'],
    ['A="b\r\n# c\r\nD=e"', 'b\n# c\nD=e'],
    ["A='C:\\new\\'", 'C:\\new\\'],
    ['A=${HOME}=x', '${HOME}=x'],
    ['A= # note', ''],
  ])('reads %j', (text, A) => expect(read('.env', text)).toEqual({ A }));

  it.each(['.env', '.env.local', 'prod.env', '.ENV'])('is known by the name %s', (name) => {
    expect(read(name, 'A=1')).toEqual({ A: '1' });
  });
});

describe('what cannot be read for sure', () => {
  const mixed = Buffer.concat([Buffer.from('A=1\n'), utf16('B=2\n')]);
  it.each<[string, string | Uint8Array, string, RegExp]>([
    ['a.yaml', Buffer.from('b: Zoë', 'latin1'), 'syntax @ a.yaml:1:6', /code page/],
    ['.env', Buffer.from('A=1\r\nB=é', 'latin1'), 'syntax @ .env:2:3', /code page/],
    ['.env', mixed, 'syntax @ .env:2:2', /one encoding/],
    ['a.yaml', utf16('\ufeffa: 1').subarray(0, -1), 'syntax @ a.yaml:1:1', /valid UTF-16/],
    ['a.yaml', 'a:\n\tb: 1', 'syntax @ a.yaml:2:1', /tab/],
    ['a.yaml', 'a:\n\u00a0\u00a0b: 1', 'syntax @ a.yaml:2:1', /plain spaces/],
    ['a.yaml', 'a:\n  b: 1\n  "b": 2', 'duplicate_key a.b @ a.yaml:3:3', /line 2/],
    ['a.json', '{"a": 1,\n"a": 2}', 'duplicate_key a @ a.json:2:1', /line 1/],
    ['.env', 'A=1\nA=2', 'duplicate_key A @ .env:2:1', /line 1/],
    ['a.yaml', 'a: 1\n---\nb: 2', 'syntax @ a.yaml:2:1', /one document/],
    ['a.yaml', 'a:\u00a01\nb: 2', 'syntax @ a.yaml:1:1', /no-break space/],
    ['a.json', 'note\n{"a": 1}', 'syntax @ a.json:1:1', /valid JSON/],
    ['a.yaml', 'port:80', 'syntax @ a.yaml:1:1', /key: value/],
    ['a.yaml', 'a: "C:\\Users"', 'syntax @ a.yaml:1:7', /single quotes/],
    ['a.yaml', 'a: !env', 'syntax @ a.yaml:1:4', /tag/],
    ['a.yaml', 'a: *none', 'syntax a @ a.yaml:1:4', /anchor/],
    ['a.yaml', 'a: &x [*x]', 'cycle a.0 @ a.yaml:1:8', /own anchor/],
    ['a.yaml', '<<: 1', 'syntax @ a.yaml:1:1', /a map/],
    ['a.yaml', 'a: {{ name }}', 'syntax a @ a.yaml:1:5', /key that is text/],
    ['a.yaml', 'a: b: c', 'syntax @ a.yaml:1:4', /one key on a line/],
    ['a.yaml', 'a: 1\n  b: 2', 'syntax @ a.yaml:1:4', /one key on a line/],
    ['a.yaml', 'a:\n  b: 1\n c: 2', 'syntax @ a.yaml:3:1', /line up/],
    ['a.yaml', 'a: 1\nport:80\nb: 2', 'syntax @ a.yaml:2:1', /missing colon or space/],
    ['a.yaml', 'a: "x\nb: 2', 'syntax @ a.yaml:2:1', /closing quote/],
    ['a.yaml', 'a: |\n  {\n }', 'syntax @ a.yaml:3:1', /line up/],
    ['a.yaml', 'a: @x', 'syntax @ a.yaml:1:4', /reserved character/],
    ['a.yaml', 'a: [${B}]', 'syntax @ a.yaml:1:6', /quote a value that holds brackets/],
    ['a.json', '{"a":}', 'syntax @ a.json:1:6', /JSON value/],
    ['a.json', '{a: 1}', 'syntax @ a.json:1:2', /double quotes/],
    ['a.json', '{"a": 1 /* open', 'syntax @ a.json:1:7', /JSON/],
    ['.env', 'A=1\nno equals sign', 'syntax @ .env:2:1', /NAME=value/],
    ['.env', 'A="open\nB="b"', 'syntax A @ .env:1:3', /closing quote/],
    ['.env', 'A=pass#word', 'syntax A @ .env:1:3', /quotes/],
    ['.env', 'A=#fff', 'syntax A @ .env:1:3', /quotes/],
  ])('%s, case %#, gets its cause and place', (name, content, place, cause) => {
    expect(placesOf(() => read(name, content))).toEqual([place]);
    expect(() => read(name, content)).toThrow(cause);
  });

  it('a missing file and a folder', () => {
    expect(placesOf(() => readConfig(join(folder, 'none.yaml')))).toEqual(['required @ none.yaml']);
    expect(() => readConfig({ path: folder, optional: true })).toThrow(/a folder/);
  });

  it('gets a located issue, whatever the text', () => {
    const pieces = [...'ab1:-,[]{}"\'#&*!|>%?=\\/\t\n\n  ', ': ', '<<: ', '---\n', '&x ', '*x '];
    const tags = ['set', 'omap', 'pairs', 'binary', 'timestamp', 'merge', 'str', 'map', 'null'];
    const unit = fc.constantFrom(...pieces, ...tags.map((tag) => `!!${tag} `));
    const names = fc.constantFrom('a.yaml', 'a.json', '.env');
    fc.assert(
      fc.property(names, fc.string({ unit }), (name, text) => {
        const { error } = attempt(() => read(name, text));
        expect(error?.issues.every(({ location }) => location!.line! >= 1) ?? true).toBe(true);
      }),
    );
  });
});

describe('limits', () => {
  const limitOf = (action: () => unknown): unknown[] =>
    issuesOf(action).map(({ code, limit }) => limit ?? code);

  it('refuses runaway aliases', () => {
    const levels = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`);
    expect(() => read('a.yaml', ['a0: &a0 x', ...levels].join('\n'))).toThrow(/aliases/);
    const long = `a: &a ${'x'.repeat(1_000_000)}\nb: [${'*a,'.repeat(200)}]`;
    expect(() => read('a.yaml', long)).toThrow(/aliases/);
  });

  it('allows an anchor to be used a thousand times', () => {
    const text = `- &a {b: 1}\n${'- {<<: *a}\n'.repeat(1000)}`;
    expect(parseYaml([t.record(t.int)], text)).toHaveLength(1001);
  });

  it('refuses a file or a text that is too large', () => {
    expect(limitOf(() => read('a.yaml', Buffer.alloc(10 * 1024 * 1024 + 1, '#')))).toEqual([
      'bytes',
    ]);
    const files = [save('a.yaml', 'port: 12')];
    expect(loadConfig(App, { files, limits: { bytes: 8 } }).port).toBe(12);
    expect(limitOf(() => loadConfig(App, { files, limits: { bytes: 7 } }))).toEqual(['bytes']);
    expect(limitOf(() => parseYaml(String, 'éé', { limits: { bytes: 3 } }))).toEqual(['bytes']);
  });

  it.each([
    ['brackets', (depth: number) => '['.repeat(depth) + ']'.repeat(depth)],
    ['dashes', (depth: number) => `${'- '.repeat(depth)}x`],
    ['braces', (depth: number) => `${'{a: '.repeat(depth)}x${'}'.repeat(depth)}`],
  ])('keeps to the depth in %s', (_, nest) => {
    expect(parseYaml(t.unknown, nest(256))).toBeTypeOf('object');
    expect(limitOf(() => parseYaml(t.unknown, nest(257)))).toEqual(['depth']);
    expect(limitOf(() => parseYaml(t.unknown, nest(500_000)))).toEqual(['depth']);
    const limits = { depth: 1e6 };
    expect(limitOf(() => parseYaml(t.unknown, nest(20_000), { limits }))).toEqual(['depth']);
  });

  it('refuses a megabyte of closing brackets at the first', () => {
    expect(placesOf(() => read('a.yaml', ']'.repeat(1e6)))).toEqual(['syntax @ a.yaml:1:1']);
  });

  it.each(['0,', '{},'])('refuses 10 MB of %s before parsing it', (item) => {
    expect(limitOf(() => read('a.json', `[${item.repeat(1e7 / item.length)}]`))).toEqual(['bytes']);
  });

  it('loads 6 MB of JSON in a heap of 512 MB', () => {
    const servers = Array.from({ length: 150_000 }, (_, i) => ({ name: `server-${i}`, port: i }));
    const file = save('a.json', JSON.stringify({ servers }));
    const program = `import { readConfig } from './src/config/index.ts';
      console.log(readConfig(process.argv[1]).servers.at(-1).name);`;
    const flags = ['--max-old-space-size=512', '--import=tsx', '--input-type=module'];
    const output = execFileSync(process.execPath, [...flags, '-e', program, file]);
    expect(String(output)).toBe('server-149999\n');
  });

  it('counts the depth that aliases add', () => {
    const levels = Array.from({ length: 300 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}]`);
    expect(limitOf(() => read('a.yaml', ['a0: &a0 x', ...levels].join('\n')))).toEqual(['depth']);
  });
});
