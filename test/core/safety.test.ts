import {
  attempt,
  bindForm,
  clone,
  decode,
  diff,
  encode,
  field,
  get,
  getAll,
  merge,
  mergeInto,
  patch,
  set,
  t,
  toForm,
  unset,
} from 'fieldtag';
import { afterEach, describe, expect, test } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';

class Tree {
  @field(() => Tree, { optional: true }) next?: Tree;
  @field([Number], { optional: true }) list?: number[];
  @field(t.unknown, { optional: true }) any?: unknown;
  @field(t.record(t.unknown), { optional: true }) record?: Record<string, unknown>;
}

function nested(depth: number, key = 'next') {
  let value: any = {};
  for (let i = 1; i < depth; i++) value = { [key]: value };
  return value;
}

describe('prototypes', () => {
  const hostile = () =>
    JSON.parse('{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}');

  afterEach(() => {
    for (const prototype of [Object.prototype, Array.prototype, Tree.prototype])
      expect(prototype).not.toHaveProperty('polluted');
  });

  test.each([
    ['decode', () => decode(Tree, { ...hostile(), record: hostile() }).record],
    ['t.unknown', () => decode(t.unknown, hostile())],
    ['encode', () => encode(hostile())],
    ['clone', () => clone(hostile())],
    ['merge', () => merge({}, hostile())],
    ['mergeInto', () => mergeInto({}, hostile())],
    ['diff', () => diff({}, hostile())],
    ['patch', () => ((target) => (patch(target, hostile()), target))({})],
    ['set', () => set(set({}, '__proto__.polluted', 1), 'constructor.prototype.polluted', 1)],
  ])('%s keeps such keys as ordinary data', (_, action) => {
    const result = action();
    expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
    expect(JSON.stringify(result)).toBe(JSON.stringify(hostile()));
  });

  test.each([
    '__proto__',
    'constructor',
    'constructor.prototype',
    'toString',
    'list.__proto__',
    'list.map',
  ])('the path %s reaches nothing', (path) => {
    for (const data of [{ list: [] }, decode(Tree, { list: [] })]) {
      expect([get(data, path), getAll(data, path), unset(data, path)]).toEqual([
        undefined,
        [],
        false,
      ]);
    }
    expect(attempt(() => set(decode(Tree, { list: [] }), `${path}.polluted`, 1)).success).toBe(
      false,
    );
  });

  test('a form, a patch and a merge cannot change a class', () => {
    const tree = bindForm(
      Tree,
      '__proto__[polluted]=1&constructor.prototype.polluted=1&any[__proto__][polluted]=1&next.__proto__.polluted=1',
    );
    patch(tree, hostile());
    mergeInto(tree, hostile());
    expect(Object.keys(tree)).toEqual(['next', 'list', 'any', 'record']);
    expect(Object.keys(tree.any as object)).toEqual(['__proto__']);
  });

  test('a key in a list of keys cannot be a list that prints as __proto__', () => {
    expect(() => set({}, [['__proto__'] as any, 'polluted'], 1)).toThrow('list of keys');
  });

  test('byField takes any name', () => {
    const { error } = attempt(() => decode(t.record(Number), hostile()));
    expect(Object.keys(error!.byField())).toEqual(['__proto__', 'constructor']);
  });
});

test.each([
  '"]; throw 1; //',
  "'`${1}`\\",
  '\u2028\n*/',
  '__proto__',
  'constructor',
  'toString',
  '',
  '0',
  'a[b].c',
])('the name %j is only a name', (name) => {
  class Odd {
    @field(name, t.enum([name, 'x'])) value!: string;
  }
  Object.defineProperty(Odd, 'name', { value: name });
  const odd = decode(Odd, Object.fromEntries([[name, name]]));
  expect(Object.entries(encode(odd))).toEqual([[name, name]]);
  expect(bindForm(Odd, toForm(odd))).toEqual(odd);
  expect(issuesOf(() => decode(Odd, {}))).toMatchObject([{ code: 'required', path: [name] }]);
});

describe('limits', () => {
  const deepJobs: [string, (depth: number) => unknown][] = [
    ['decode', (depth) => decode(Tree, nested(depth))],
    ['t.unknown', (depth) => decode(t.unknown, nested(depth))],
    ['encode', (depth) => encode(nested(depth))],
    ['patch', (depth) => patch(nested(depth), nested(depth))],
    ['patch of a model', (depth) => patch(new Tree(), nested(depth))],
    ['diff', (depth) => diff(nested(depth), nested(depth))],
    ['merge', (depth) => merge(nested(depth), nested(depth))],
    ['set', (depth) => set({}, Array(depth).fill('a'), 1)],
    ['a form key', (depth) => bindForm(Tree, `${'next.'.repeat(depth - 1)}any=1`)],
    ['a parsed form', (depth) => bindForm(Tree, nested(depth))],
  ];

  test.each(deepJobs)('%s takes 256 levels and no more', (_, job) => {
    expect(attempt(() => job(256)).success).toBe(true);
    for (const depth of [258, 100_000]) {
      expect(issuesOf(() => job(depth))).toMatchObject([{ code: 'limit', limit: 'depth' }]);
    }
  });

  test('a depth limit past the call stack is still an issue', () => {
    expect(faultsOf(() => decode(Tree, nested(200_000), { limits: { depth: Infinity } }))).toEqual([
      'limit',
    ]);
  });

  test('form fields', () => {
    const form = (count: number) => Array(count).fill('list=1').join('&');
    expect(bindForm(Tree, form(10_000)).list).toHaveLength(10_000);
    for (const input of [
      form(10_001),
      new URLSearchParams(form(10_001)),
      { list: Array(10_001).fill('1') },
    ]) {
      expect(issuesOf(() => bindForm(Tree, input))).toMatchObject([{ limit: 'formFields' }]);
    }
  });

  test('keys that are costly to resolve count against the limit on fields', () => {
    const form = Array.from({ length: 50 }, (_, i) => `${'next_'.repeat(200)}x${i}=1`).join('&');
    expect(issuesOf(() => bindForm(Tree, form, { limits: { formFields: 100 } }))).toMatchObject([
      { limit: 'formFields' },
    ]);
  });

  test('issues stop at the limit, and the last one says so', () => {
    const codes = (count: number, issues?: number) =>
      issuesOf(() => decode(Tree, { list: Array(count).fill('x') }, { limits: { issues } })).map(
        ({ code }) => code,
      );
    expect(codes(100)).toEqual(Array(100).fill('invalid_type'));
    expect(codes(1_000_000)).toEqual([...Array(99).fill('invalid_type'), 'limit']);
    expect(codes(5, 1)).toEqual(['invalid_type']);
  });

  test('no index allocates', () => {
    const sparse = Object.assign([], { 4_000_000_000: '1' });
    expect(bindForm(Tree, { list: sparse }).list).toEqual([1]);
    expect(issuesOf(() => decode(Tree, { list: sparse }))).toHaveLength(100);
    expect(faultsOf(() => set({}, 'a[4000000000]', 1))).toEqual(['limit a.4000000000']);
  });

  test('a limit that is no number is refused', () => {
    expect(() => decode(Tree, {}, { limits: { depth: NaN } })).toThrow('limits.depth');
  });
});
