import fc from 'fast-check';
import {
  attempt,
  bindForm,
  clone,
  configure,
  decode,
  diff,
  encode,
  field,
  get,
  merge,
  patch,
  set,
  toForm,
} from 'fieldtag';
import { afterAll, expect, test } from 'vitest';
import { awkwardText, damaged, instances, spelledOut } from '../support/models.js';

const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

function expectSame(actual: unknown, expected: unknown) {
  expect(spelledOut(actual)).toEqual(spelledOut(expected));
}

/** Every object that can be reached from a value. */
function objectsIn(value: any, found = new Set<object>()) {
  if (typeof value !== 'object' || value === null || found.has(value)) return found;
  found.add(value);
  for (const child of value instanceof Map || value instanceof Set
    ? value.values()
    : Object.values(value))
    objectsIn(child, found);
  return found;
}

function expectApart(a: unknown, b: unknown) {
  const others = objectsIn(b);
  expect([...objectsIn(a)].filter((object) => others.has(object))).toEqual([]);
}

const withDamage = instances.chain((sample) =>
  damaged(viaJson(encode(sample.second))).map((input) => ({ ...sample, input })),
);

afterAll(() => configure({ codegen: process.env.FIELDTAG_CODEGEN !== 'off' }));

test('decode undoes encode', () => {
  fc.assert(
    fc.property(instances, ({ type, first }) =>
      expectSame(decode(type, viaJson(encode(first))), first),
    ),
  );
});

test('bindForm undoes toForm', () => {
  fc.assert(
    fc.property(instances, ({ type, first }) => {
      expectSame(bindForm(type, toForm(first), { unknown: 'error' }), first);
      expectSame(bindForm(type, toForm(first).toString()), first);
    }),
  );
});

test('patching with a diff gives the other value, and a second time changes nothing', () => {
  fc.assert(
    fc.property(instances, ({ first, second }) => {
      const target = clone(first);
      const changes = viaJson(diff(first, second));
      patch(target, changes, { unknown: 'error' });
      expectSame(target, second);
      expect(patch(target, changes)).toEqual([]);
    }),
  );
});

test('a patch of plain data gives what RFC 7396 defines', () => {
  const isObject = (value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value);
  const apply = (target: any, changes: any): unknown => {
    if (!isObject(changes)) return changes;
    const members = new Map(Object.entries(isObject(target) ? target : {}));
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) members.delete(name);
      else members.set(name, apply(members.get(name), value));
    }
    return Object.fromEntries(members);
  };
  const documents = fc
    .object({
      key: fc.constantFrom('a', 'b', '__proto__'),
      values: [fc.constant(null), fc.nat(2)],
      maxDepth: 3,
    })
    .map(viaJson);
  fc.assert(
    fc.property(documents, documents, (target, changes) => {
      const expected = apply(viaJson(target), changes);
      patch(target, changes);
      expectSame(target, expected);
    }),
  );
});

test('get finds what set put, by keys and by quoted text', () => {
  const keys = fc.array(fc.oneof(awkwardText, fc.nat(3)), { maxLength: 4 });
  fc.assert(
    fc.property(keys, fc.jsonValue(), (path, value) => {
      const text = path
        .map((key) =>
          typeof key === 'number' ? `[${key}]` : `."${key.replace(/["\\]/g, '\\$&')}"`,
        )
        .join('');
      const data = set({}, ['root', ...path], value);
      expectSame(get(data, `root${text}`), value);
    }),
  );
});

test("get finds a model that set put into a model's field", () => {
  fc.assert(
    fc.property(instances, ({ type, first }) => {
      class Holder {}
      (field as any)('tag name', [type])(Holder.prototype, 'items');
      expectSame(get(set(new Holder(), 'tag name[0]', first), 'items[-1]'), first);
    }),
  );
});

test('a clone is equal and independent, and so is a merge', () => {
  fc.assert(
    fc.property(instances, ({ first, second }) => {
      const before = spelledOut([first, second]);
      expectSame(clone(first), first);
      expectApart(clone(first), first);
      expectApart(merge(first, second, { arrays: 'union' }), [first, second]);
      expectSame(merge(first, first), first);
      expect(spelledOut([first, second])).toEqual(before);
    }),
  );
});

test('any input gives a value or a MappingError, and a refused patch changes nothing', () => {
  fc.assert(
    fc.property(withDamage, fc.boolean(), ({ type, first, input }, coerce) => {
      const [inputBefore, before] = [spelledOut(input), spelledOut(first)];
      for (const result of [
        attempt(() => decode(type, input, { coerce })),
        attempt(() => bindForm(type, input as object)),
      ]) {
        if (result.success) expectApart(result.data, input);
        if (result.success) expect(attempt(() => encode(result.data)).error).toBeUndefined();
      }
      if (!attempt(() => patch(first, input, { coerce })).success)
        expect(spelledOut(first)).toEqual(before);
      expect(spelledOut(input)).toEqual(inputBefore);
    }),
  );
});

test('generated code and the interpreter agree, issues included', () => {
  const options = fc.record({
    coerce: fc.boolean(),
    ignoreCase: fc.boolean(),
    unknown: fc.constantFrom('ignore' as const, 'error' as const),
  });
  fc.assert(
    fc.property(withDamage, options, ({ type, first, input }, chosen) => {
      const [generated, interpreted] = [true, false].map((codegen) => {
        configure({ codegen });
        return [
          () => decode(type, input, chosen),
          () => bindForm(type, input as object, chosen),
          () => JSON.stringify(encode(first)),
          () => encode(Object.assign(clone(first), { p0: input })),
        ].map((job: () => unknown) => {
          const { data, error } = attempt(job);
          return error?.issues ?? spelledOut(data);
        });
      });
      expect(generated).toEqual(interpreted);
    }),
  );
});
