import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { bindForm, clone, decode, diff, encode, field, patch, t } from 'fieldtag';
import type * as Vitest from 'vitest';
import { filledForm, summaryOf, Upload, uploads } from './upload.js';

// Jest's globals, which have the same shape as Vitest's, and what its configuration adds.
declare const test: typeof Vitest.test, expect: typeof Vitest.expect, jest: typeof Vitest.vi;
declare const PRINTED: Record<string, unknown>, UPLOADED: unknown;

test.each(['jobs', 'peers'] as const)('%s', async (name) => {
  const log = jest.spyOn(console, 'log').mockImplementation(() => {});
  await import(`./${name}.js`);
  expect(JSON.parse(log.mock.lastCall![0])).toEqual(PRINTED[name]);
});

test('an upload', async () => {
  expect(summaryOf(bindForm(Upload, filledForm()))).toEqual(UPLOADED);
  // jsdom has no Request.
  if (!('document' in globalThis)) expect(await uploads()).toEqual([UPLOADED, UPLOADED]);
});

test.each([
  ['faked', () => jest.useRealTimers(), () => jest.useFakeTimers()],
  ['faked anew', () => jest.useFakeTimers(), () => jest.useFakeTimers()],
  ['restored', () => jest.useFakeTimers(), () => jest.useRealTimers()],
])('timers are %s between the declaration of a Date and its use', (_, before, after) => {
  before();
  class Visit {
    @field(Date) at = new Date(5);
  }
  const early = new Visit();
  after();
  expect(encode(decode(Visit, { at: early.at }))).toEqual({ at: '1970-01-01T00:00:00.005Z' });
  expect(patch(early, { at: new Date(5) })).toEqual([]);
});

test("values that Node.js made, outside the test's realm", () => {
  class Row {
    @field(Date) at!: Date;
    @field(t.map(String, Number)) stock!: Map<string, number>;
    @field(t.set(Number)) sizes!: Set<number>;
    @field(Uint8Array) bytes!: Uint8Array;
  }
  const made = { at: new Date(5), stock: new Map([['a', 1]]), sizes: new Set([2]) };
  const foreign = {
    ...deserialize(serialize(made)),
    bytes: readFileSync('package.json').subarray(0, 1),
  };
  expect(foreign.at).not.toBeInstanceOf(Object);

  const written = { at: '1970-01-01T00:00:00.005Z', stock: { a: 1 }, sizes: [2], bytes: 'ew==' };
  const row = Object.assign(new Row(), foreign);
  expect(encode(decode(Row, foreign))).toEqual(written);
  expect(encode(row)).toEqual(written);
  expect(diff(row, decode(Row, written))).toEqual({});
  for (const name of Object.keys(foreign)) expect(clone(row)[name]).not.toBe(row[name]);
});
