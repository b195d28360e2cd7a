import { symlinkSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { Transform } from 'class-transformer';
import { MinLength, registerDecorator } from 'class-validator';
import {
  bindForm,
  bindQuery,
  bindRequest,
  decode,
  diff,
  encode,
  field,
  getAs,
  mapTo,
  merge,
  mergeInto,
  model,
  patch,
  set,
  standardSchema,
  t,
  toForm,
  unset,
  MappingError,
  type Message,
  type MessageDetails,
  type TypeSpec,
} from 'fieldtag';
import {
  loadConfig,
  parseYaml,
  readConfig,
  readDocuments,
  toYaml,
  type LoadConfigOptions,
} from 'fieldtag/config';
import {
  flatten,
  interpolate,
  join,
  split,
  stringify,
  toXml,
  unflatten,
  walk,
} from 'fieldtag/data';
import { folder, save } from '../config/support.js';

class Masked {
  @field([String]) @Transform(() => ['**'], { toPlainOnly: true }) keys = ['a'];
}

type Options = { message?: Message };

/** A reason, and a call that raises it. One with no parameter takes no options. */
export type Fault = [MessageDetails['reason'], (options: Options) => unknown];

@model({ key: 'id' })
class Author {
  @field(t.int, { readOnly: true }) id = 1;
  @field(String) @MinLength(2) name = 'Ann';
}
class Book {
  @field(() => Author, { ref: true }) author = new Author();
  @field(() => Author) editor = new Author();
  @field([() => Author], { mergeBy: 'id' }) readers = [new Author()];
  @field(t.tagged('kind', { author: Author }), { optional: true }) owner?: Author;
}
class Open {
  @field(t.int) port = 1;
  @field(t.record(Number), { rest: true }) rest: Record<string, number> = {};
}
class Loose {
  @field(t.unknown) data: unknown = null;
}
class Secret {
  @field(String, { tags: { yaml: '-', env: 'key' } }) key = '';
}
class Awaited {
  @field(t.int) count = 0;
}
registerDecorator({
  target: Awaited,
  propertyName: 'count',
  validator: { validate: async () => true },
});

const cyclic: Record<string, unknown> = {};
cyclic.self = cyclic;
const nested = (depth: number) => Array.from({ length: depth }).reduce<unknown>((a) => ({ a }), 1);
const throwing = t.custom({ decode: () => JSON.parse('{'), encode: String });

const read = (type: TypeSpec, input: unknown, more?: object) => (o: Options) =>
  decode(type, input, { ...o, ...more });
const form = (type: TypeSpec, input: string, more?: object) => (o: Options) =>
  bindForm(type, input, { ...o, ...more });
const post = (type: string, body: BodyInit, headers?: object) => (o: Options) =>
  bindRequest(
    Author,
    new Request('http://localhost', {
      method: 'POST',
      body,
      headers: { 'content-type': type, ...headers },
      duplex: 'half',
    } as RequestInit),
    o,
  );
const parts = (...lines: string[]) => post('multipart/form-data; boundary=b', lines.join('\r\n'));
const yaml = (text: string, more?: object) => (o: Options) =>
  parseYaml(t.unknown, text, { ...o, ...more });
const load =
  (options: LoadConfigOptions, type: TypeSpec = Open) =>
  (o: Options) =>
    loadConfig(type, { env: {}, ...options, ...o });
const file = (
  name: string,
  content: string | Uint8Array,
  more?: LoadConfigOptions,
  type?: TypeSpec,
) => load({ files: [save(name, content)], ...more }, type);
const expanded = (text: string, env = {}, more = {}) =>
  file('a.yaml', `port: "${text}"`, { expand: true, env, ...more });

const loop = joinPath(folder, 'loop.yaml');
symlinkSync(loop, loop);
const JSON_TYPE = 'application/json';
const aliases = Array.from(
  { length: 9 },
  (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]`,
);

export const FAULTS: Fault[] = [
  ['missing', read(String, undefined)],
  ['missing', () => getAs({}, 'a', String)],
  ['missing', (o) => unset(new Author(), 'name', o)],
  ['wrongType', read(String, 1)],
  ['wrongType', (o) => mapTo(Author, { name: {} }, o)],
  ['wrongType', (o) => patch(new Author(), 1, o)],
  ['wrongType', (o) => bindForm(Author, 1 as never, o)],
  ['malformed', (o) => bindQuery(Open, 'port=x', o)],
  ['malformed', read(Date, 'x')],
  ['malformed', file('a.yaml', 'port: x')],
  [
    'malformed',
    async (o) => {
      const { issues = [] } = await standardSchema(URL, o)['~standard'].validate('x');
      throw new MappingError(issues as never);
    },
  ],
  ['noUnionMember', read(t.union(String, Date), true)],
  ['noUnionShape', read(t.union(t.tuple(String), t.tuple(Date)), [])],
  ['constraint', read(Author, { name: 'a' })],
  ['constraint', read(Author, { name: 'a' }, { async: true })],
  ['custom', read(throwing, 'x')],

  ['notInEnum', read(t.enum(['a']), 'b')],
  ['notInEnum', read(Book, { owner: { kind: 'b' } })],
  ['notFinite', read(Number, NaN)],
  ['notWhole', read(t.int, 1.5)],
  ['notExact', read(t.int, 1e20)],
  ['manyDigits', read(BigInt, '1'.repeat(5000))],
  ['noSuchDate', read(Date, '2031-02-30')],
  ['invalidDate', () => stringify({ a: new Date(NaN) })],
  ['lostPlus', read(Date, '2031-02-03T10:00:00  02:00')],
  ['leapSecond', read(Date, '2031-02-03T23:59:60Z')],
  ['endOfDay', read(Date, '2031-02-03T24:00')],
  ['namedZone', read(Date, '2031-02-03T10:00 PST')],
  ['fileAsText', form(t.record(File), 'a=b')],

  ['unknownKey', read(Author, { nam: 1 }, { unknown: 'error' })],
  ['twoSpellings', read(Author, { NAME: 'aa', Name: 'bb' }, { ignoreCase: true })],
  ['twoValues', form(Author, 'name=aa&name=bb')],
  ['equalKeys', read(t.map(Number, Number), { '1': 1, '1.0': 2 })],
  ['valueAndKeys', form(Book, 'editor=1&editor[name]=Bo')],
  ['valueAndKeys', () => unflatten({ a: 1, 'a.b': 2 })],
  ['wrongLength', read(t.tuple(String), [])],
  ['listGap', read([String], [undefined])],
  ['unresolvedRef', read(Book, { author: 2 }, { resolve: async () => undefined, async: true })],

  ['tooDeep', read(t.unknown, nested(300))],
  ['tooDeep', form(t.unknown, 'a[b][c][d]=1', { limits: { depth: 2 } })],
  ['tooDeep', () => flatten(nested(300))],
  ['manyFields', form(Author, 'a=1&b=2', { limits: { formFields: 1 } })],
  ['manyBytes', yaml('a: 1', { limits: { bytes: 1 } })],
  ['manyIssues', read([String], [1, 2, 3], { limits: { issues: 2 } })],
  ['manyContainers', post(JSON_TYPE, `[${'[],'.repeat(1_100_000)}1]`)],
  ['muchMemory', (o) => bindForm([URL], { '[$json]': `[${'"a:",'.repeat(900_000)}"a:"]` }, o)],
  ['stackOverflow', read(t.unknown, nested(50_000), { limits: { depth: Infinity } })],
  ['cycle', (o) => encode(cyclic, o)],
  ['cycle', (o) => toYaml(cyclic, o)],
  ['cycle', (o) => toForm(Object.assign(new Loose(), { data: cyclic }), o)],
  ['cycle', () => walk(cyclic, () => undefined)],
  ['cycle', () => toXml(cyclic)],

  ['notJson', (o) => encode({ a: Promise.resolve() }, o)],
  ['fileAsJson', (o) => encode({ a: new File([], 'a') }, o)],
  [
    'keyNotText',
    (o) =>
      encode(new Map([[{}, 1]]), {
        ...o,
        as: t.map(t.custom({ decode: String, encode: () => ({}) }), Number),
      }),
  ],
  [
    'sameKeyText',
    () =>
      flatten(
        new Map<unknown, number>([
          [1, 1],
          ['1', 2],
        ]),
      ),
  ],
  ['restShadowsField', (o) => encode(Object.assign(new Open(), { rest: { port: 1 } }), o)],
  [
    'restShadowsField',
    (o) => diff(new Open(), Object.assign(new Open(), { rest: { port: 1 } }), o),
  ],
  ['notVariant', (o) => encode(Object.assign(new Book(), { owner: new Open() }), o)],

  ['targetNotObject', (o) => patch([], {}, o)],
  ['notTwoObjects', (o) => diff([], {}, o)],
  ['otherKey', (o) => patch(new Book(), { editor: { id: 2 } }, o)],
  ['otherKey', (o) => mergeInto(new Author(), { id: 2 }, o)],
  [
    'repeatedItem',
    (o) => patch(new Book(), { readers: [{ id: 1 }, { id: 1 }] }, { ...o, arrays: 'sync' }),
  ],
  ['maskSentBack', (o) => patch(new Masked(), { keys: ['**', 'b'] }, o)],
  ['unknownItem', (o) => patch(new Book(), { readers: [{ id: 2 }] }, { ...o, arrays: 'sync' })],
  [
    'changedMeanwhile',
    (o) => {
      const target = new Awaited();
      const patching = patch(target, { count: 1 }, { ...o, async: true });
      target.count = 2;
      return patching;
    },
  ],
  ['valuesDiffer', (o) => merge({ a: 1 }, { a: 2 }, { ...o, onConflict: 'error' })],
  ['kindsDiffer', (o) => mergeInto({}, [], o)],
  ['notField', (o) => set(new Author(), 'nam', 1, o)],
  ['lockedField', (o) => set(new Author(), 'id', 2, o)],
  [
    'reservedKey',
    (o) =>
      set(
        new (class {
          run() {}
        })(),
        'run',
        1,
        o,
      ),
  ],
  ['notContainer', (o) => set({ a: 1 }, 'a.b', 1, o)],
  ['notIndex', (o) => set([], 'a', 1, o)],
  ['indexOutOfRange', (o) => set(new Book(), 'readers[5]', {}, o)],
  ['indexTooFar', (o) => set([], '[4000000000]', 1, o)],
  ['throughRef', (o) => set(new Book(), 'author.name', 'Bo', o)],
  ['missingParent', (o) => set(new Book(), 'owner.name', 'Bo', o)],

  ['unindexedItem', form(Book, 'readers[][name]=Bo')],
  ['jsonAsForm', form(Author, '{"name":"Bo"}')],
  ['badJsonKey', form(t.unknown, 'a[$json]={')],

  ['contentType', post('text/plain', 'a')],
  ['unknownCharset', post(`${JSON_TYPE}; charset=nope`, '{}')],
  ['wrongCharset', post(JSON_TYPE, new Uint8Array([0x22, 0xff, 0x22]))],
  ['compressedBody', post(JSON_TYPE, '{}', { 'content-encoding': 'gzip' })],
  [
    'cutOffBody',
    (o) => post(JSON_TYPE, new ReadableStream({ pull: (body) => body.error(new Error()) }))(o),
  ],
  ['cutOffJson', post(JSON_TYPE, '{')],
  ['badJson', post(JSON_TYPE, '{a}')],
  ['badBoundary', post('multipart/form-data', 'a')],
  ['badMultipart', parts('--b', 'a')],
  ['badPartName', parts('--b', 'Content-Disposition: form-data', '', 'a', '--b--')],
  ['longPartHeaders', parts('--b', `A: ${'a'.repeat(20_000)}`, '', 'a', '--b--')],

  ['notText', () => join({ a: null })],
  ['notTypedText', () => flatten({ a: Symbol() }, { typed: true })],
  ['unknownPrefix', () => unflatten({ 'what:a': '1' }, { typed: true })],
  ['keysNotText', () => flatten(new Map([[null, 1]]))],
  ['longKeys', () => flatten({ ['k'.repeat(5_000_000)]: Array.from({ length: 100 }, () => 1) })],
  ['holdsSeparator', () => join({ a: 'b&c' })],
  ['missingSeparator', () => split('a')],
  ['repeatedKey', () => split('a=1&a=2')],
  ['openPlaceholder', () => interpolate('${a')],
  ['emptyPlaceholder', () => interpolate('${}')],
  ['unfilledPlaceholder', () => interpolate('${a}', {})],

  ['missingFile', () => readConfig(joinPath(folder, 'none.yaml'))],
  ['folder', () => readDocuments(folder)],
  ['unreadableFile', load({ files: [loop] })],
  ['legacyEncoding', file('a.yaml', Buffer.from('a: é', 'latin1'))],
  ['mixedEncodings', file('a.yaml', 'a: 1\nb\0')],
  ['brokenEncoding', file('a.yaml', new Uint8Array([0xff, 0xfe, 0x61]))],
  ['singleValue', file('a.conf', 'a')],
  ['secondDocument', yaml('a: 1\n---\na: 2')],
  ['unpickedDocument', file('a.yaml', 'a: 1\n---\na: 2')],
  ['missingDocument', load({ files: [{ path: save('a.yaml', 'a: 1'), document: 3 }] })],
  ['invalidText', file('a.json', '{"a": 1}: : 2')],
  ['tabIndent', yaml('a:\n\tb: 1')],
  ['oddIndent', yaml('a:\n\u00a0\u00a0b: 1')],
  ['oddSpace', yaml('a: 1\nb:\u00a02\nc: 3')],
  ['misaligned', yaml('a:\n    b: 1\n    c: [1]\n  d: 2')],
  ['unindented', yaml('a:\n  b: "x\nc: 1')],
  ['openQuote', yaml('a: "x')],
  ['openBracket', yaml('a: [1')],
  ['missingComma', yaml('a: ["b" "c"]')],
  ['badEscape', yaml('a: "\\q"')],
  ['reservedStart', yaml('a: @b')],
  ['twoKeys', yaml('a: b: c')],
  ['missingColon', yaml('a: 1\nb\nc: 2')],
  ['strayText', yaml('a: "b" c')],
  ['badDirective', yaml('%YAML 9\n---\na: 1')],
  ['badAnchor', yaml('a: & b')],
  ['badTag', yaml('a: !!int b')],
  ['bareWord', file('a.json', '{"a": b}')],
  ['textAroundJson', file('a.json', '{} b')],
  ['complexKey', yaml('[a]: 1')],
  ['badMerge', yaml('<<: 1')],
  ['unknownAnchor', yaml('a: *b')],
  ['aliasCycle', yaml('a: &a [*a]')],
  ['duplicateKey', yaml('a: 1\na: 2')],
  ['manyAliased', yaml(['a0: &a0 1', ...aliases].join('\n'))],
  ['manyValues', yaml(`[${'{},'.repeat(3_000_000)}]`)],
  ['parserDepth', yaml('['.repeat(50_000), { limits: { depth: Infinity } })],
  ['unresolvedTag', file('a.yaml', 'port: !Ref a')],
  ['notAssignment', file('.env', 'a b')],
  ['gluedHash', file('.env', 'A=b#c')],
  ['duplicateVariable', file('.env', 'A=1\nA=2')],
  ['unknownVariable', load({ env: { APP_NAM: 'a' }, envPrefix: 'APP', unknown: 'error' }, Author)],
  ['variableOnly', file('a.yaml', 'key: a', { unknown: 'error' }, Secret)],
  ['unsetVariable', expanded('${A}')],
  ['emptyVariable', expanded('${A:?}', { A: '' })],
  ['unsetAfterDollar', expanded('$A')],
  ['badReference', expanded('${')],
  ['variableCycle', file('.env', 'PORT=${A}\nA=${PORT}', { expand: true })],
  ['longExpansion', expanded('$A', { A: '1'.repeat(200) }, { limits: { bytes: 100 } })],
];
