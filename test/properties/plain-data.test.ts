import fc from 'fast-check';
import { get, patch, set } from 'fieldtag';
import assert from 'node:assert/strict';
import { test } from 'vitest';
import { anyDice } from '../support/generator/dice.js';
import { awkwardText } from '../support/generator/scalars.js';
import { viaJson } from '../support/generator/values.js';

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
      assert.deepEqual(target, expected);
    }),
  );
});

test('get finds what set put, by keys and by quoted text', () => {
  const keys = fc.array(fc.oneof(anyDice.map(awkwardText), fc.nat(3)), { maxLength: 4 });
  fc.assert(
    fc.property(keys, fc.jsonValue().map(viaJson), (path, value) => {
      const text = path
        .map((key) =>
          typeof key === 'number' ? `[${key}]` : `."${key.replace(/["\\]/g, '\\$&')}"`,
        )
        .join('');
      const data = set({}, ['root', ...path], value);
      assert.deepEqual(get(data, `root${text}`), value);
    }),
  );
});
