import { decode, encode, field, t } from 'fieldtag';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

class User {
  @field('user_name', String) name = 'Jo';
  @field(String, { writeOnly: true }) password = 'p';
  undeclared = 'x';
}
class Sample {
  @field(Date) at = new Date(0);
  @field(BigInt) big = 5n;
  @field(Uint8Array) bytes = new Uint8Array([1]);
  @field(t.duration) wait = 5_400_000;
}

test('models are found inside lists, maps and plain wrappers', () => {
  const user = { user_name: 'Jo' };
  const value = {
    list: [new User()],
    map: new Map([[1, new User()]]),
    set: new Set([new User()]),
    none: undefined,
  };
  expect(encode(value)).toStrictEqual({ list: [user], map: { 1: user }, set: [user] });
});

test('values are JSON-safe, or copies of themselves under native', () => {
  const sample = new Sample();
  expect(encode(sample)).toEqual({
    at: '1970-01-01T00:00:00.000Z',
    big: '5',
    bytes: 'AQ==',
    wait: '1h30m',
  });
  const native = encode(sample, { native: true });
  expect(native).toEqual({ ...sample, wait: '1h30m' });
  expect(native.at).not.toBe(sample.at);
  expect(native.bytes).not.toBe(sample.bytes);
});

test('as writes a row, or a list of rows, as a model', () => {
  const row = { name: 'Al', password: 'p', other: 1 };
  expect(encode(row, { as: User })).toEqual({ user_name: 'Al' });
  expect(encode([row, null], { as: User })).toEqual([{ user_name: 'Al' }, null]);
  expect(encode({ at: '2031-03-04 05:06:07' }, { as: Sample })).toEqual({
    at: '2031-03-04T05:06:07.000Z',
  });
});

test('a subclass shows the declared fields only, less those that it hides', () => {
  class Admin extends User {
    @field(String) token = 't';
  }
  class Shy extends User {
    @field(String, { writeOnly: true }) override name = 'n';
  }
  class Team {
    @field([User]) members = [new Admin(), new Shy()];
  }
  expect(encode(new Team())).toEqual({ members: [{ user_name: 'Jo' }, {}] });
  expect(encode(new Admin())).toEqual({ user_name: 'Jo', token: 't' });
});

test.each([[null], [''], [0], [false], [[]], [{}], [new Set()], [new Map()]])(
  'omitEmpty leaves out %o',
  (value) => {
    class Sparse {
      @field(t.unknown, { omitEmpty: true }) gone = value;
      @field(t.unknown, { omitEmpty: true }) kept = [value];
    }
    expect(Object.keys(encode(new Sparse()))).toEqual(['kept']);
  },
);

test('a value that does not fit is an issue, never NaN or an invalid date', () => {
  const sample = Object.assign(new Sample(), { at: new Date(NaN), wait: NaN, big: 'x' });
  expect(faultsOf(() => encode({ sample, n: NaN, f: () => 1 }))).toEqual([
    'invalid_value sample.at',
    'invalid_type sample.big',
    'invalid_value sample.wait',
    'invalid_value n',
    'invalid_type f',
  ]);
});

test('a cycle is an issue at its place, and a shared object is none', () => {
  class Node {
    @field([() => Node]) next: Node[] = [];
  }
  const [root, leaf] = [new Node(), new Node()];
  root.next = [leaf, leaf];
  expect(encode(root)).toEqual({ next: [{ next: [] }, { next: [] }] });
  leaf.next = [root, root];
  expect(faultsOf(() => encode(root))).toEqual(['cycle next.0.next.0']);
  const loop: any = {};
  loop.self = loop;
  expect(faultsOf(() => encode(loop))).toEqual(['cycle self']);
  expect(faultsOf(() => decode(t.unknown, loop))).toEqual(['cycle self']);
});

test('another class is written by its toJSON', () => {
  class Id {
    toJSON() {
      return 'id-1';
    }
  }
  expect(encode({ id: new Id() })).toEqual({ id: 'id-1' });
});
