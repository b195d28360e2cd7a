import fc from 'fast-check';
import { attempt, SchemaError } from 'fieldtag';
import { flatten, join, split, unflatten } from 'fieldtag/data';
import { describe, expect, it } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';
import { awkwardText, dataOf, User } from './support.js';

describe('flatten', () => {
  it('keeps nulls, empty containers and lists in lists', () => {
    expect(flatten({ a: { b: [7, [8]] }, c: null, d: [], e: {} })).toStrictEqual({
      'a.b.0': 7,
      'a.b.1.0': 8,
      c: null,
      d: [],
      e: {},
    });
  });

  it('escapes a separator, and a key that would pass for the first index', () => {
    expect(flatten({ 'tar.gz': { 0: 1 } })).toEqual({ 'tar\\.gz.\\0': 1 });
    expect(flatten({ 'tar.gz': [1] }, { separator: '/' })).toEqual({ 'tar.gz/0': 1 });
  });

  it('writes types into the keys', () => {
    expect(flatten({ a: { b: [7, 1.5, true, '7', null] } }, { typed: true })).toEqual({
      'int:a.b.0': '7',
      'float:a.b.1': '1.5',
      'bool:a.b.2': 'true',
      'string:a.b.3': '7',
      'null:a.b.4': '',
    });
  });

  it('writes a model under its outside names, with empty fields and without secrets', () => {
    expect(flatten([new User()])).toEqual({
      '0.name': 'Jo',
      '0.visits': 0,
      '0.address.zip_code': '0089',
    });
  });

  it('enters maps and sets, unless keys would be lost', () => {
    expect(flatten(new Map([[7, new Set(['a'])]]))).toEqual({ '7.0': 'a' });
    const twins = new Map<unknown, number>().set(1, 1).set('1', 2);
    expect(faultsOf(() => flatten({ twins }))).toEqual(['duplicate_key twins']);
    expect(faultsOf(() => flatten({ a: new Map([[{ id: 1 }, 1]]) }))).toEqual(['invalid_type a']);
  });

  it('refuses a leaf that has no typed text', () => {
    expect(faultsOf(() => flatten({ a: [/x/] }, { typed: true }))).toEqual(['invalid_type a.0']);
  });

  it('copies leaves, and so does unflatten', () => {
    const data = { at: new Date(0) };
    for (const copy of [flatten(data), unflatten(data) as typeof data]) {
      expect(copy).toEqual(data);
      expect(copy.at).not.toBe(data.at);
    }
  });

  it.each(['', '\\', '1'])('refuses the separator %j', (separator) => {
    expect(() => flatten({}, { separator })).toThrow(SchemaError);
  });
});

describe('unflatten', () => {
  const leaves = fc.oneof(
    awkwardText,
    fc.double(),
    fc.integer(),
    fc.bigInt(),
    fc.date({ noInvalidDate: true }),
    fc.uint8Array(),
    fc.constantFrom(null, undefined, true, false, new URL('https://example.com')),
  );

  describe.each(['.', '/', '__', ':', '->', 'aba', '🙂'])('with %s', (separator) => {
    it.each([false, true])('undoes flatten for any keys (typed: %s)', (typed) => {
      fc.assert(
        fc.property(dataOf(leaves), (data) => {
          const options = { separator, typed };
          expect(unflatten(flatten(data, options), options)).toEqual(data);
        }),
      );
    });
  });

  it('makes a list only of indexes with no gaps', () => {
    expect(unflatten({ 'a.1': 'y', 'a.0': 'x', 'b.4000000000': 'z' })).toEqual({
      a: ['x', 'y'],
      b: { 4000000000: 'z' },
    });
  });

  it('refuses a key that is both a value and a container, in either order', () => {
    expect(faultsOf(() => unflatten({ a: 1, 'a.b': 2 }))).toEqual(['conflict a.b']);
    expect(faultsOf(() => unflatten({ 'a.b': 2, a: {} }))).toEqual(['conflict a']);
  });

  it('refuses typed text that does not fit', () => {
    const flat = { 'int:a': 'x', 'what:b': '1', c: '1', 'int:d': 1 };
    expect(faultsOf(() => unflatten(flat, { typed: true }))).toEqual([
      'invalid_type int:a',
      'syntax what:b',
      'syntax c',
      'invalid_type int:d',
    ]);
  });

  it('reaches no prototype', () => {
    const data = unflatten({ '__proto__.polluted': 1, 'constructor.prototype.polluted': 1 });
    expect(Object.keys(data as object)).toEqual(['__proto__', 'constructor']);
    expect('polluted' in {}).toBe(false);
  });

  it('keeps to the depth limit', () => {
    expect(issuesOf(() => unflatten({ ['a.'.repeat(100_000)]: 1 }))).toMatchObject([
      { limit: 'depth' },
    ]);
  });
});

describe('join and split', () => {
  it('write and read pairs', () => {
    expect(join({ a: { b: 1 }, c: [true, 'x=y'] })).toBe('a.b=1&c.0=true&c.1=x=y');
    expect(split('a.b=1&c.0=true&c.1=x=y&')).toEqual({ a: { b: '1' }, c: ['true', 'x=y'] });
    expect(join(new User(), ': ', '; ')).toBe('name: Jo; visits: 0; address.zip_code: 0089');
    expect([join({}), split('')]).toEqual(['', {}]);
  });

  it('join refuses all that would not read back', () => {
    expect(faultsOf(() => join({ a: 'x&y', 'b=': 1, c: null, d: [] }))).toEqual([
      'invalid_value a',
      'invalid_value b=',
      'invalid_type c',
      'invalid_type d',
    ]);
  });

  it('split refuses a part with no value, and a repeated key', () => {
    expect(faultsOf(() => split('a=1&secret&a=2'))).toEqual(['syntax 1', 'duplicate_key a']);
  });

  it.each([
    ['', '&'],
    ['=', ''],
    ['=', '='],
  ])('refuse the separators %j and %j', (inner, outer) => {
    expect(() => join({}, inner, outer)).toThrow(SchemaError);
    expect(() => split('', inner, outer)).toThrow(SchemaError);
  });

  it.each([
    ['=', '&'],
    [':', '::'],
    ['->', '--'],
    ['.', '/'],
  ])('split undoes join with %j and %j, or join refuses', (inner, outer) => {
    let joined = 0;
    const objects = fc.dictionary(awkwardText, dataOf(awkwardText), { maxKeys: 2 });
    fc.assert(
      fc.property(objects, (data) => {
        const text = attempt(() => join(data, inner, outer)).data;
        if (text === undefined) return;
        if (text !== '') joined++;
        expect(split(text, inner, outer)).toEqual(data);
      }),
    );
    expect(joined).toBeGreaterThan(10);
  });
});
