import { bindForm, bindQuery, decode, encode, field, model, patch, SchemaError, t } from 'fieldtag';
import { loadConfig } from 'fieldtag/config';
import { bind } from 'fieldtag/express';
import qs from 'qs';
import { expect, test } from 'vitest';
import { issuesOf } from '../support/issues.js';

// The mistakes of a first day, which a compiler that checks no types lets through.

class Event {
  @field(Date, { optional: true }) at?: Date;
  @field(Boolean) open = false;
}

function decodeWith(...args: unknown[]) {
  class Dto {}
  (field as any)(...args)(Dto.prototype, 'value');
  return decode(Dto, {});
}

test.each<[() => unknown, string]>([
  [() => decodeWith({ Draft: 'draft' }), 't.enum(YourEnum)'],
  [() => decodeWith(Number, { default: 3 }), 'A default is an initializer'],
  [
    () => decodeWith(Number, { optinal: true }),
    'Dto.value: @field has no option "optinal"; did you mean "optional"?',
  ],
  [() => decodeWith(String, 'name'), "write @field('name', String)"],
  [() => loadConfig(Event, { file: 'a.yaml' } as any), 'did you mean "files"?'],
  [() => loadConfig(Event, 'a.yaml' as any), 'loadConfig expects an object'],
  [() => bind(Event as any), 'It takes params, query, body'],
  [() => encode(Event, new Event() as any), 'with no class before it'],
  [() => patch(Promise.resolve(new Event()), {}), 'await'],
])('%# is a SchemaError that says %2$j', (action, message) => {
  expect(action).toThrow(SchemaError);
  expect(action).toThrow(message);
});

test('a misspelled option of @model', () => {
  @model({ nameing: 'snake_case' } as any)
  class Named extends Event {}
  expect(() => decode(Named, {})).toThrow('did you mean "naming"?');
});

test('JSON that is sent as a form says so, instead of setting nothing', () => {
  for (const input of ['{"open":true}', qs.parse('{"open":true,"list":[1]}')]) {
    expect(issuesOf(() => bindForm(Event, input))).toMatchObject([
      { code: 'syntax', message: expect.stringContaining('application/json') },
    ]);
  }
});

test('a date that looks right is told what is wrong with it', () => {
  const messageFor = (text: string) => issuesOf(() => bindQuery(Event, `at=${text}`))[0]!.message;
  expect(messageFor('2031-02-30')).toContain('that exist');
  expect(messageFor('2031-01-02T10:00:00+01:00')).toContain('%2B');
});

test("a short value is hidden from a custom type's message without mangling it", () => {
  const failing = (message: string) =>
    t.custom({
      decode: () => {
        throw new Error(message);
      },
      encode: String,
    });
  const messageFor = (message: string) => issuesOf(() => decode(failing(message), 'a'))[0]!.message;
  expect(['expected a price', 'no price: a', '"a" is no price'].map(messageFor)).toEqual([
    'expected a price',
    'no price: …',
    '"…" is no price',
  ]);
});

test("coerce reads a database's 0 and 1 as booleans", () => {
  expect(decode([Boolean], [0, 1], { coerce: true })).toEqual([false, true]);
  expect(issuesOf(() => decode(Boolean, 2, { coerce: true }))).toHaveLength(1);
});
