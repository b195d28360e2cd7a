import * as is from 'class-validator';
import fc from 'fast-check';
import { field, formState, model, SchemaError, t } from 'fieldtag';
import { expect, test } from 'vitest';
import { submit } from './submit.js';

/** A class with the one field `x`. */
function holderOf(type: any, options = {}, ...constraints: PropertyDecorator[]): any {
  class Holder {}
  for (const decorate of [(field as any)(type, options), ...constraints])
    decorate(Holder.prototype, 'x');
  return Holder;
}
const holding = (Holder: any, x: unknown) => Object.assign(new Holder(), { x });

@model({ key: 'id' })
class Author {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String, { writeOnly: true }) password!: string;
}
const author = (id: number) => Object.assign(new Author(), { id, password: 'secret' });
const SIZES = t.enum(['s', 'm']);
const optional = { optional: true };

test.each<[string, any, unknown, object]>([
  [
    'text',
    holderOf(String, {}, is.Length(2, 9), is.MaxLength(5)),
    'ab',
    { type: 'text', value: 'ab', required: true, minLength: 2, maxLength: 5 },
  ],
  ['lines', holderOf(String, optional), 'a\nb', { type: 'textarea', value: 'a\nb' }],
  [
    'an address',
    holderOf(String, optional, is.IsEmail()),
    'a@example.com',
    { type: 'email', value: 'a@example.com' },
  ],
  [
    'an address that a browser refuses',
    holderOf(String, optional, is.IsEmail()),
    'é@example.com',
    { type: 'text', value: 'é@example.com' },
  ],
  [
    'a number',
    holderOf(Number, optional, is.Min(0.5)),
    1.25,
    { type: 'number', value: '1.25', min: 0.5, step: 'any' },
  ],
  [
    'an integer',
    holderOf(t.int, optional, is.IsPositive(), is.Max(9)),
    2,
    { type: 'number', value: '2', min: 1, max: 9, step: 1 },
  ],
  [
    'a multiple',
    holderOf(t.int, optional, is.IsDivisibleBy(5), is.Min(1)),
    10,
    { type: 'number', value: '10', min: 5, step: 5 },
  ],
  [
    'a price',
    holderOf(Number, optional, is.IsNumber({ maxDecimalPlaces: 2 }), is.Min(0.07)),
    1,
    { type: 'number', value: '1', min: 0.07, step: 0.01 },
  ],
  [
    'a conditional rule',
    holderOf(
      String,
      {},
      is.ValidateIf(() => false),
      is.MinLength(3),
    ),
    'a',
    { type: 'text', value: 'a' },
  ],
  [
    'a rule in a group, when none is named',
    holderOf(String, optional, is.MinLength(1, { groups: ['new'] }), is.MaxLength(3)),
    'a',
    { type: 'text', value: 'a', minLength: 1, maxLength: 3 },
  ],
  ['a day', holderOf(t.day, optional), '2031-03-04', { type: 'date', value: '2031-03-04' }],
  [
    'a decimal',
    holderOf(t.decimal, optional),
    '9.50',
    { type: 'number', value: '9.50', step: 'any' },
  ],
  ['JSON', holderOf(t.json([t.int]), optional), [1, 2], { type: 'textarea', value: '[1,2]' }],
  [
    'JSON with a secret',
    holderOf(t.json(Author), optional),
    author(2),
    { type: 'textarea', value: '{"id":2}' },
  ],
  ['a ticked box', holderOf(Boolean), true, { type: 'checkbox', value: 'true', checked: true }],
  [
    'an unticked box',
    holderOf(Boolean),
    false,
    { type: 'checkbox', value: 'true', checked: false },
  ],
  [
    'three states',
    holderOf(Boolean, { nullable: true }),
    false,
    { type: 'select', value: 'false', options: ['', 'true', 'false'] },
  ],
  [
    'an enum',
    holderOf(SIZES),
    'm',
    { type: 'select', value: 'm', options: ['s', 'm'], required: true },
  ],
  [
    'an unchosen enum',
    holderOf(SIZES, { nullable: true }),
    null,
    { type: 'select', value: '', options: ['', 's', 'm'] },
  ],
  [
    '@IsIn',
    holderOf(t.int, optional, is.IsIn([1, 2])),
    2,
    { type: 'select', value: '2', options: ['', '1', '2'] },
  ],
  [
    'a set',
    holderOf(t.set(SIZES), {}, is.ArrayNotEmpty()),
    new Set(['m']),
    { type: 'select', multiple: true, value: ['m'], options: ['s', 'm'], required: true },
  ],
  [
    'separated words',
    holderOf([String], { separator: ',' }),
    ['a', 'b'],
    { type: 'text', value: 'a,b' },
  ],
  [
    'a ref',
    holderOf(Author, { ref: true }),
    author(2),
    { type: 'select', value: '2', options: ['2'], required: true },
  ],
  [
    'refs',
    holderOf([Author], { ref: true }),
    [author(2), author(3)],
    { type: 'select', multiple: true, value: ['2', '3'], options: ['2', '3'] },
  ],
  [
    'a file',
    holderOf([File]),
    [new File(['x'], 'a.txt')],
    { type: 'file', value: '', multiple: true },
  ],
  [
    'a password',
    holderOf(String, { writeOnly: true }),
    'secret',
    { type: 'password', value: '', required: true },
  ],
  ['a readOnly field', holderOf(t.int, { readOnly: true }), 7, { type: 'hidden', value: '7' }],
  [
    'a member that the enum has lost',
    holderOf(SIZES),
    'xl',
    { type: 'select', value: 'xl', options: ['s', 'm', 'xl'], required: true },
  ],
  [
    "a driver's text for a number",
    holderOf(Number, optional),
    '9.50',
    { type: 'number', value: '9.50', step: 'any' },
  ],
  [
    'untyped data',
    holderOf(t.unknown, optional),
    { a: 1 },
    { name: 'x[$json]', type: 'textarea', value: '{"a":1}' },
  ],
])('the control of %s', (_, Holder, value, expected) => {
  expect(formState(Holder, holding(Holder, value)).control('x')).toStrictEqual({
    name: 'x',
    errors: [],
    ...expected,
  });
});

test.each([
  /^[a-z0-9-]+$/,
  /\d/,
  /^a|b$/,
  /^[\w.+-]+@[^/(]+$/,
  /[+--]|[{}|]/,
  /^[\p{L} '-]*$/u,
  /(a)\1/,
])('the pattern of %s takes what the server takes', (expression) => {
  const { pattern } = formState(holderOf(String, {}, is.Matches(expression))).control('x');
  const browsers = new RegExp(`^(?:${pattern})$`, 'v');
  const texts = fc.string({ unit: fc.constantFrom(..."aab1-+,.@/({ é'"), maxLength: 4 });
  fc.assert(fc.property(texts, (text) => browsers.test(text) === expression.test(text)));
});

test('several patterns all hold, and one that ignores case is left to the server', () => {
  const Holder = holderOf(String, {}, is.Matches(/\d/), is.Matches(/[A-Z]/), is.Matches(/x/i));
  const browsers = new RegExp(`^(?:${formState(Holder).control('x').pattern})$`, 'v');
  expect(['a1B', 'a1', 'aB'].map((text) => browsers.test(text))).toEqual([true, false, false]);
});

test.each([
  ['2031-07-04T08:15:00Z', { type: 'datetime-local', value: '2031-07-04T10:15' }],
  ['2031-07-04T08:15:42Z', { type: 'datetime-local', value: '2031-07-04T10:15:42', step: 1 }],
  [
    '2031-07-04T08:15:00.007Z',
    { type: 'datetime-local', value: '2031-07-04T10:15:00.007', step: 0.001 },
  ],
  ['2031-10-26T00:30:00Z', { type: 'datetime-local', value: '2031-10-26T02:30' }],
  ['2031-10-26T01:30:00Z', { type: 'text', value: '2031-10-26T02:30+01:00' }],
  ['+012000-01-01T00:00:00Z', { type: 'text', value: '+012000-01-01T00:00:00.000Z' }],
])('%s is shown on the clock of Berlin, and comes back the same', (iso, expected) => {
  const [Holder, options] = [holderOf(Date, optional), { timeZone: 'Europe/Berlin' }];
  const form = formState(Holder, holding(Holder, new Date(iso)), options);
  const again = formState(Holder, submit(form), options);
  expect(form.control('x')).toEqual({ name: 'x', errors: [], ...expected });
  expect(again.control('x')).toEqual(form.control('x'));
  expect(again.data).toEqual({ x: new Date(iso) });
});

test('an epoch is edited as a date, and is still read as a number', () => {
  const [Holder, options] = [holderOf(t.epoch('s')), { timeZone: 'Europe/Berlin' }];
  const x = new Date('2031-07-04T08:15:42Z');
  const form = formState(Holder, holding(Holder, x), options);
  expect(form.control('x')).toMatchObject({ type: 'datetime-local', value: '2031-07-04T10:15:42' });
  for (const sent of [submit(form), `x=${x.getTime() / 1000}`])
    expect(formState(Holder, sent, options).data).toEqual({ x });
});

test('untyped text keeps its line breaks', () => {
  const Holder = holderOf(t.unknown);
  const x = 'one\ntwo';
  expect(formState(Holder, submit(formState(Holder, holding(Holder, x)))).data).toEqual({ x });
});

test('a list of epochs takes a single date', () => {
  const Holder = holderOf([t.epoch('s')]);
  const x = [new Date('2031-07-04T08:15:00Z')];
  expect(formState(Holder, submit(formState(Holder, holding(Holder, x)))).data).toEqual({ x });
});

test('the bounds of a date are whole steps inside those of the server', () => {
  const Holder = holderOf(
    Date,
    {},
    is.MinDate(() => new Date('2031-01-01T10:00:30Z')),
    is.MaxDate(new Date('2031-07-01T10:00:30Z')),
  );
  expect(formState(Holder, null, { timeZone: 'Europe/Berlin' }).control('x')).toMatchObject({
    min: '2031-01-01T11:01',
    max: '2031-07-01T12:00',
  });
});

@model({ naming: 'snake_case' })
class Line {
  @field(t.int, { aliases: ['price'] }) unitPrice!: number;
}
class Invoice {
  @field([Line], { tags: { form: 'rows' } }) lineItems: Line[] = [];
}

test.each(
  [
    'lineItems[0].unitPrice',
    'rows[0][unit_price]',
    'rows.0.price',
    'rows_0_unit_price',
    'ROWS[0].Unit_Price',
    '.lineItems[0]."unit_price"',
    [['lineItems', 0, 'unitPrice']],
  ].map((path) => [path].flat()),
)('the path %j finds its control', (path) => {
  const form = formState(Invoice, 'rows.0.price=much');
  expect(form.control(path)).toMatchObject({
    name: 'rows.0.price',
    value: 'much',
    errors: [expect.any(String)],
  });
  expect(formState(Invoice).control(path).name).toBe('rows[0][unit_price]');
});

test("a path that names no field is the program's mistake", () => {
  expect(() => formState(Invoice).control('rows[0].cost')).toThrow(SchemaError);
  expect(() => formState(Invoice).rows('rows[0]')).toThrow('is not a list');
});
