import assert from 'node:assert/strict';

/** A value as a comment would show it: with no class names, and no `undefined` properties. */
function asShown(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asShown);
  if (Object.prototype.toString.call(value) !== '[object Object]') return value;
  const entries = Object.entries(value as object).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, asShown(item)]));
}

/** What a line `actual; // => shown` in the docs stands for. */
export function assertShown(actual: unknown, shown: unknown) {
  assert.deepEqual(asShown(actual), asShown(shown));
}
