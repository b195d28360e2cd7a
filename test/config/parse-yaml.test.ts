import { field, t, type TypeSpec } from 'fieldtag';
import { parseYaml } from 'fieldtag/config';
import { describe, expect, it } from 'vitest';
import { App, Cache } from './models.js';
import { placesOf } from './support.js';

describe('parseYaml', () => {
  const either = t.union(String, Number, Boolean);
  it.each<[string, TypeSpec, unknown]>([
    ['0089', String, '0089'],
    ['2.50', String, '2.50'],
    ['1e3', String, '1e3'],
    ['True', String, 'True'],
    ['"null"', String, 'null'],
    ['|\n  a\n  b\n', String, 'a\nb\n'],
    ['yes', Boolean, true],
    ['OFF', Boolean, false],
    ['0089', t.int, 89],
    ['"12"', t.int, 12],
    ['0x1F', t.int, 31],
    ['0o17', Number, 15],
    ['0x1F', BigInt, 31n],
    ['9007199254740993', BigInt, 9007199254740993n],
    ['1h30m', t.duration, 5_400_000],
    ['2030-04-05', Date, new Date('2030-04-05T00:00Z')],
    ['!!binary |\n  AQ\n  I=', Uint8Array, new Uint8Array([1, 2])],
    ['1.0', t.enum(['1.0', '2.0']), '1.0'],
    ['80', either, 80],
    ['"80"', either, '80'],
    ['0089', either, '0089'],
    ['true', either, true],
    ['0089', t.custom({ decode: (text) => [text], encode: String }), ['0089']],
    ['{1: a}', t.map(t.int, String), new Map([[1, 'a']])],
    ['{v: 1.0}', t.tagged('v', { '1.0': Cache }), new Cache()],
    ['!!omap [a: 1]', t.unknown, [{ a: 1 }]],
    ['a', [String], ['a']],
    ['{a: 1, b: "1", c: [~, yes]}', t.unknown, { a: 1, b: '1', c: [null, 'yes'] }],
    ['', [String], []],
    ['# none', t.record(String), {}],
    ['a:', t.record(Cache), { a: new Cache() }],
  ])('reads %j by the declared type (%#)', (text, type, expected) => {
    expect(parseYaml(type, text)).toStrictEqual(expected);
  });

  it.each<[string, TypeSpec]>([
    ['.inf', Number],
    ['.nan', Number],
    ['1_000', t.int],
    ['1,5', Number],
    ['9007199254740993', Number],
    ['null', String],
    ['03/04/2031', Date],
  ])('refuses %j (%#)', (text, type) => {
    expect(placesOf(() => parseYaml(t.record(type), `a: ${text}`))).toEqual([
      expect.stringMatching(/^invalid_\w+ a @ 1:4$/),
    ]);
  });

  it('reads an empty text and empty sections as the defaults', () => {
    const defaults = Object.assign(new App(), { cache: new Cache() });
    expect(parseYaml(App, '')).toEqual(defaults);
    expect(parseYaml(App, 'cache:\nports:\nquotas:\nstore:\nproxy:')).toEqual(defaults);
  });

  it('replaces a default whole, as decode does', () => {
    class Quotas {
      @field(t.record(t.int)) of: Record<string, number> = { a: 1 };
    }
    expect(parseYaml(Quotas, 'of: {b: 2}').of).toEqual({ b: 2 });
  });

  it('reads a required section under an alias or in another letter case', () => {
    class Holder {
      @field(Cache, { aliases: ['memo'] }) cache!: Cache;
    }
    expect(parseYaml(Holder, 'memo: {ttl: 5}').cache.ttl).toBe(5);
    expect(parseYaml(Holder, 'CACHE: {ttl: 5}', { ignoreCase: true }).cache.ttl).toBe(5);
  });

  it('takes a time zone', () => {
    const date = parseYaml(Date, '2030-01-05 10:00', { timeZone: 'Asia/Tokyo' });
    expect(date).toEqual(new Date('2030-01-05T01:00Z'));
  });
});
