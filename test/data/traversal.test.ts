import fc from 'fast-check';
import { field, t } from 'fieldtag';
import {
  autotype,
  compact,
  flatten,
  join,
  mapLeaves,
  SKIP,
  stringify,
  toXml,
  walk,
} from 'fieldtag/data';
import { describe, expect, it } from 'vitest';
import { faultsOf, issuesOf } from '../support/issues.js';
import { Address, awkwardText, cyclic, dataOf, nested, User } from './support.js';

const same = (data: unknown): unknown => mapLeaves(data, (value) => value);

describe('walk', () => {
  function visits(data: unknown, skipped?: string): string[] {
    const seen: [(string | number)[], boolean][] = [];
    walk(data, (_, path, isLeaf) => {
      seen.push([path, isLeaf]);
      return skipped !== undefined && path.at(-1) === skipped ? SKIP : undefined;
    });
    return seen.map(([path, isLeaf]) => path.join('.') + (isLeaf ? '!' : ''));
  }

  it('visits parents first, with nulls, empty containers and lists in lists', () => {
    const data = { a: [[1], []], b: null, c: new Date() };
    expect(visits(data)).toEqual(['', 'a', 'a.0', 'a.0.0!', 'a.1', 'b!', 'c!']);
  });

  it('prunes at SKIP', () => {
    expect(visits({ a: { b: 1 }, c: 2 }, 'a')).toEqual(['', 'a', 'c!']);
    expect(visits(cyclic(), 'self')).toEqual(['', 'inner', 'inner.self']);
  });

  it('enters maps, sets and models, and no other class', () => {
    const data = new Map([['k', new Set([new Address(), new URL('https://example.com')])]]);
    expect(visits(data)).toEqual(['', 'k', 'k.0', 'k.0.zip!', 'k.1!']);
  });
});

describe('mapLeaves', () => {
  it('replaces leaves, and keeps the shape', () => {
    const data = { a: [[1], []], b: null, c: {} };
    expect(mapLeaves(data, (_, path) => path)).toEqual({ a: [[['a', 0, 0]], []], b: ['b'], c: {} });
  });

  it('keeps the kinds of containers', () => {
    const data = new Map([[7, new Set([new Address()])]]);
    const address = Object.assign(new Address(), { zip: 'x' });
    expect(mapLeaves(data, () => 'x')).toStrictEqual(new Map([[7, new Set([address])]]));
  });

  it('goes through the accessors of a model', () => {
    class Guarded {
      #code = 'a';
      @field(String) get code(): string {
        return this.#code;
      }
      set code(code: string) {
        this.#code = code;
      }
    }
    const original = new Guarded();
    expect([(mapLeaves(original, () => 'b') as Guarded).code, original.code]).toEqual(['b', 'a']);
  });

  it('copies any data', () => {
    const data = dataOf(fc.constantFrom(null, undefined, 0, ''));
    fc.assert(fc.property(data, (value) => void expect(same(value)).toEqual(value)));
  });
});

describe('compact', () => {
  it('drops what is empty, also what becomes so', () => {
    const data = {
      a: null,
      b: ' \n',
      c: [[], { d: undefined }],
      e: [0, '', [false]],
      f: new Map(),
    };
    expect(compact(data)).toStrictEqual({ e: [0, [false]] });
  });

  it('keeps the outermost container', () => {
    expect([compact({ a: '' }), compact([null]), compact('')]).toEqual([{}, [], undefined]);
  });

  it('does not bring back the default of a field that it drops', () => {
    const user = compact(Object.assign(new User(), { name: '' })) as User;
    expect(user).toBeInstanceOf(User);
    expect([user.name, user.visits]).toEqual([undefined, 0]);
  });
});

describe('autotype and stringify', () => {
  it('convert both ways', () => {
    const text = ['true', '-12', '2.5', '1e+21', '2030-04-05T10:00:00.000Z', null, [[]]];
    const typed = [true, -12, 2.5, 1e21, new Date('2030-04-05T10:00Z'), null, [[]]];
    expect(autotype(text)).toEqual(typed);
    expect(stringify(typed)).toEqual(text);
  });

  it.each([
    '007',
    '2.50',
    '+1',
    ' 1',
    '',
    '1e3',
    '0x1F',
    'NaN',
    'Infinity',
    'TRUE',
    'null',
    '9007199254740993',
    '2030-04-05',
  ])('leave %j as text', (text) => expect(autotype(text)).toBe(text));

  it('lose nothing of any text', () => {
    const numeric = fc.string({ unit: fc.constantFrom(...'0019.-+e') });
    const dates = fc.date({ noInvalidDate: true }).map((date) => date.toISOString());
    const data = dataOf(fc.oneof(awkwardText, numeric, dates, fc.double().map(String)));
    fc.assert(fc.property(data, (value) => void expect(stringify(autotype(value))).toEqual(value)));
  });

  it('write bigints, bytes, URLs and values with a toJSON', () => {
    class Money {
      toJSON = (): string => '5.00';
    }
    const data = [1n, new Uint8Array([1, 2]), new URL('https://example.com'), new Money()];
    expect(stringify(data)).toEqual(['1', 'AQI=', 'https://example.com/', '5.00']);
  });

  it('refuse an invalid date', () => {
    expect(faultsOf(() => stringify({ at: new Date(NaN) }))).toEqual(['invalid_value at']);
  });
});

describe.each([same, compact, autotype])('the copy of helper %#', (copy) => {
  it('shares nothing with its input', () => {
    class Holder {
      @field(t.unknown) held = [new Date(0)];
      undeclared = [1];
    }
    const data = { holder: new Holder(), bytes: new Uint8Array(1) };
    const { holder, bytes } = copy(data) as typeof data;
    expect({ holder, bytes }).toStrictEqual(data);
    expect(holder.held[0]).not.toBe(data.holder.held[0]);
    expect(holder.undeclared).not.toBe(data.holder.undeclared);
    expect(bytes).not.toBe(data.bytes);
  });

  it('keeps __proto__ as a key', () => {
    const result = copy(JSON.parse('{"__proto__": {"a": "b"}}')) as object;
    expect(Object.entries(result)).toEqual([['__proto__', { a: 'b' }]]);
  });
});

describe.each<[string, (data: any) => unknown]>([
  ['walk', (data) => walk(data, () => {})],
  ['mapLeaves', same],
  ['compact', compact],
  ['autotype', autotype],
  ['stringify', stringify],
  ['flatten', flatten],
  ['join', join],
  ['toXml', toXml],
])('%s', (_, helper) => {
  it('names a cycle', () => {
    expect(faultsOf(() => helper(cyclic()))).toEqual(['cycle inner.self']);
    const user = new User();
    user.friend = user;
    expect(faultsOf(() => helper({ user }))).toEqual(['cycle user.friend']);
  });

  it('takes one object in two places', () => {
    const shared = { a: 1 };
    expect(helper([shared, shared])).toEqual(helper([{ a: 1 }, { a: 1 }]));
  });

  it('keeps to the depth limit', () => {
    expect(() => helper(nested(256))).not.toThrow();
    expect(issuesOf(() => helper(nested(257)))).toMatchObject([{ limit: 'depth' }]);
    expect(issuesOf(() => helper(nested(100_000)))).toMatchObject([{ limit: 'depth' }]);
  });
});
