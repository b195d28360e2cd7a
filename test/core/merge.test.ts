import fc from 'fast-check';
import { clone, decode, field, merge, mergeAll, mergeInto, SchemaError, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

class Room {
  @field(t.int) number!: number;
  @field(t.int) beds = 1;
}
class Hotel {
  @field('hotel_name', String) name = '';
  @field([Room], { mergeBy: 'number' }) rooms: Room[] = [];
}
class Money {
  amount = 5;
}

describe('clone', () => {
  test('keeps classes and built-in kinds, and shares only other classes', () => {
    const original = {
      hotel: decode(Hotel, { rooms: [{ number: 1 }] }),
      set: new Set([new Date(1)]),
      buffer: Buffer.from('a'),
      floats: new Float64Array([1.5]),
      url: new URL('https://example.com'),
      bare: Object.create(null),
      money: new Money(),
    };
    const copy = clone(original);
    expect(copy).toStrictEqual(original);
    const shared = Object.keys(original).filter(
      (key) => (copy as any)[key] === (original as any)[key],
    );
    expect(shared).toEqual(['money']);
    original.buffer[0] = 0;
    expect(copy.buffer.toString()).toBe('a');
  });

  test('keeps cycles and shared references, among few objects or many', () => {
    for (const size of [1, 500]) {
      const root: any = { items: Array.from({ length: size }, () => ({})) };
      for (const item of root.items) item.root = root;
      root.last = root.items.at(-1);
      const copy = clone(root);
      expect(
        copy.items.at(-1).root === copy && copy.last === copy.items.at(-1) && copy !== root,
      ).toBe(true);
    }
  });

  test('takes any depth', () => {
    let list: any = null;
    for (let i = 0; i < 100_000; i++) list = { next: list };
    let length = 0;
    for (let [a, b] = [clone(list), list]; a && a !== b; [a, b] = [a.next, b.next]) length++;
    expect(length).toBe(100_000);
  });

  test('keeps a field that lives in a #private member', () => {
    class Safe {
      #code = 0;
      @field(Number) get code() {
        return this.#code;
      }
      set code(value) {
        this.#code = value;
      }
    }
    expect(clone(decode(Safe, { code: 7 })).code).toBe(7);
  });
});

describe('merge', () => {
  const left = { a: 1, list: [1, 2], inner: { x: 1 } };
  const right = { a: 2, list: [2, 3], inner: { y: null }, none: undefined };

  test.each([
    [{}, { a: 2, list: [2, 3], inner: { x: 1, y: null } }],
    [{ deep: false }, { a: 2, list: [2, 3], inner: { y: null } }],
    [{ onConflict: 'keep' }, { a: 1, list: [1, 2], inner: { x: 1, y: null } }],
    [
      { onConflict: 'collect' },
      {
        a: [1, 2],
        list: [
          [1, 2],
          [2, 3],
        ],
        inner: { x: 1, y: null },
      },
    ],
    [{ arrays: 'append' }, { a: 2, list: [1, 2, 2, 3], inner: { x: 1, y: null } }],
    [{ arrays: 'union' }, { a: 2, list: [1, 2, 3], inner: { x: 1, y: null } }],
  ] as const)('%j', (options, result) => {
    expect(merge(left, right, options)).toStrictEqual(result);
    expect(mergeInto(clone(left), right, options)).toStrictEqual(result);
  });

  test('lists by position, by deep equality and by key', () => {
    expect(merge([{ a: 1 }, 2, 3], [{ b: 1 }, undefined], { arrays: 'index' })).toEqual([
      { a: 1, b: 1 },
      2,
      3,
    ]);
    expect(
      merge(
        [{ a: 1, b: 2 }],
        [
          { b: 2, a: 1 },
          { a: '1', b: 2 },
        ],
        { arrays: 'union' },
      ),
    ).toHaveLength(2);
    const options = { arrays: { by: 'id' }, onConflict: (a: number, b: number) => a + b };
    expect(
      merge(
        [{ id: 1, n: 1 }, { n: 0 }],
        [{ id: 1, n: 2 }, { id: 2, n: 3 }, { id: 2, n: 4 }, { n: 0 }],
        options,
      ),
    ).toEqual([{ id: 1, n: 3 }, { n: 0 }, { id: 2, n: 7 }, { n: 0 }]);
  });

  test("each item's key is asked for once, which keeps a keyed merge linear", () => {
    let asked = 0;
    const rows = Array.from({ length: 2000 }, (_, i) => [{ id: 0, parts: [{ id: i }] }]);
    const [merged] = mergeAll(rows, {
      arrays: { by: (item: { id: number }) => (asked++, item.id) },
    });
    expect(merged!.parts).toHaveLength(2000);
    expect(asked).toBe(4000);
  });

  test('a function gets the path, and collect stays flat over many values', () => {
    expect(
      merge(
        { a: [{ b: 1 }] },
        { a: [{ b: 2 }] },
        { arrays: 'index', onConflict: (_a, _b, path) => path },
      ),
    ).toEqual({ a: [{ b: ['a', 0, 'b'] }] });
    expect(mergeAll([{ a: 1 }, { a: 2 }, { a: 3 }], { onConflict: 'collect' })).toEqual({
      a: [1, 2, 3],
    });
    expect(mergeAll([])).toEqual({});
  });

  test('error names each conflict, and leaves a target as it was', () => {
    const target = { same: 1, a: 1, list: [1], inner: { b: 1 } };
    const source = { added: 1, same: 1, list: [2], a: 2, inner: { b: 2 } };
    const action = () => mergeInto(target, source, { onConflict: 'error', arrays: 'append' });
    expect(faultsOf(action)).toEqual(['conflict a', 'conflict inner.b']);
    expect(target).toStrictEqual({ same: 1, a: 1, list: [1], inner: { b: 1 } });
  });

  test('maps, sets and models', () => {
    expect(merge(new Map([[1, { a: 1 }]]), new Map([[1, { b: 2 }]]))).toEqual(
      new Map([[1, { a: 1, b: 2 }]]),
    );
    expect(merge({ s: new Set([1]) }, { s: new Set([1, 2]) }, { arrays: 'union' }).s).toEqual(
      new Set([1, 2]),
    );
    const hotel = decode(Hotel, { rooms: [{ number: 1 }] });
    const other = decode(Hotel, {
      hotel_name: 'H',
      rooms: [{ number: 2 }, { number: 1, beds: 3 }],
    });
    expect(merge(hotel, other)).toStrictEqual(
      decode(Hotel, { hotel_name: 'H', rooms: [{ number: 1, beds: 3 }, { number: 2 }] }),
    );
    expect(merge(hotel, other, { arrays: 'replace' })).toStrictEqual(other);
  });

  test('an object that stands in two places is merged in one of them only', () => {
    const shared = { x: 1 };
    expect(merge({ a: shared, b: shared }, { a: { x: 2 } })).toEqual({ a: { x: 2 }, b: { x: 1 } });
  });

  test('mergeInto keeps identities', () => {
    const target = { inner: { x: 1 } };
    const { inner } = target;
    expect(mergeInto(target, { inner: { y: 2 } })).toBe(target);
    expect(inner).toEqual({ x: 1, y: 2 });
    expect(mergeInto([1, 2], [3])).toEqual([3]);
    expect(faultsOf(() => mergeInto(target, [1]))).toEqual(['conflict']);
  });

  test('a cycle is kept on one side, and is an issue on both', () => {
    const loop: any = {};
    loop.self = loop;
    const { kept } = merge({}, { kept: loop });
    expect(kept.self === kept && kept !== loop).toBe(true);
    expect(faultsOf(() => merge(loop, loop))).toEqual(['cycle self']);
  });

  test('a misspelled option is refused', () => {
    expect(() => merge({}, {}, { arrays: 'concat' as any })).toThrow(SchemaError);
    expect(() => merge({}, {}, { onConflict: 'left' as any })).toThrow(SchemaError);
  });
});

test('the one-pass merge of plain data gives what the general one does', () => {
  const key = fc.constantFrom('a', 'b', '7', '__proto__', 'constructor');
  const { data } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, null, undefined, new Date(0)),
      fc.array(tie('value'), { maxLength: 2 }),
      tie('data'),
    ),
    data: fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
  }));
  const objectsIn = (value: any): unknown[] =>
    typeof value === 'object' && value ? [value, ...Object.values(value).flatMap(objectsIn)] : [];
  fc.assert(
    fc.property(data, data, (left, right) => {
      const merged = merge(left, right);
      expect(JSON.stringify(merged)).toBe(JSON.stringify(merge(left, right, {})));
      expect(
        objectsIn(merged).filter((object) => objectsIn([left, right]).includes(object)),
      ).toEqual([]);
    }),
  );
});
