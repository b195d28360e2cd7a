import { SchemaError } from 'fieldtag';
import { interpolate } from 'fieldtag/data';
import { describe, expect, it } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { cyclic, User } from './support.js';

describe('interpolate', () => {
  const data = {
    a: { b: ['x', 'y'] },
    n: 7,
    zero: 0,
    no: false,
    blank: '',
    none: null,
    at: new Date(0),
    'abs:getit': 'colon',
    'a|}': 'odd',
    again: '${n} $&',
  };

  it.each([
    ['${a.b.0}${ a.b[-1] }', 'xy'],
    ['${zero|d} ${no|d} [${blank|d}]', '0 false []'],
    ['${none|d} ${missing.deep|a|b} [${missing|}]', 'd a|b []'],
    ['${at}', '1970-01-01T00:00:00.000Z'],
    ['${a}', '{"b":["x","y"]}'],
    ['${abs:getit} ${"a|}"}', 'colon odd'],
    ['${again}', '${n} $&'],
    ['$ {n} $n $$ }', '$ {n} $n $$ }'],
    ['$${n} $$${n} $$$${n}', '${n} $7 $${n}'],
    ['${missing:%03d|5} ${missing|5:%03d} ${n|5:%03d} ${missing:%d|n/a}', '005 005 007 n/a'],
    ['${constructor|-}${__proto__|-}${a.toString|-}', '---'],
  ])('fills %s', (template, expected) => expect(interpolate(template, data)).toBe(expected));

  it.each<[string, unknown, string]>([
    ['%02d', 7, '07'],
    ['%05d', -42, '-0042'],
    ['%+d', '7', '+7'],
    ['%.3d', -7, '-007'],
    ['%-4d', 7, '7   '],
    ['%d', 2n ** 64n, '18446744073709551616'],
    ['%04X', 255, '00FF'],
    ['%b', 5, '101'],
    ['%o', 8, '10'],
    ['%7.2f', 3.14159, '   3.14'],
    ['%.1f', 1e21, '1000000000000000000000.0'],
    ['%.2e', 1234.5, '1.23e+03'],
    ['%.1e', 2 ** 60, '1.2e+18'],
    ['%4s', 'ab', '  ab'],
    ['%.2s', '🙂🙂🙂', '🙂🙂'],
  ])('formats %s', (format, n, expected) => {
    expect(interpolate(`\${n:${format}}`, { n })).toBe(expected);
  });

  it('takes the first source that has the value', () => {
    expect(
      interpolate('${a}${b}', { a: 1, b: null }, undefined, new Map([['b', 2]]), { a: 3 }),
    ).toBe('12');
  });

  it('enters a model, and writes a whole one without its secrets', () => {
    expect(interpolate('${address.zip_code}', new User())).toBe('0089');
    expect(interpolate('${user}', { user: new User() })).not.toContain('secret');
  });

  it('reports every missing or unfit value', () => {
    expect(faultsOf(() => interpolate('${a.b} ${n:%d} ${f}', { n: 1.5, f: () => 1 }))).toEqual([
      'required a.b',
      'invalid_type n',
      'invalid_type f',
    ]);
    expect(faultsOf(() => interpolate('${a}', { a: cyclic() }))).toEqual(['cycle a.inner.self']);
  });

  it.each(['${n', '${"n}', '${}', '${ |x}'])('refuses the template %s', (template) => {
    expect(faultsOf(() => interpolate(template, data))).toEqual(['syntax']);
  });

  it('refuses a malformed path as the programmer’s mistake', () => {
    expect(() => interpolate('${a[}', data)).toThrow(SchemaError);
  });
});
