import fc from 'fast-check';
import { MappingError, SchemaError } from 'fieldtag';
import { interpolate } from 'fieldtag/data';
import { expect, it } from 'vitest';
import { cyclic, User } from './support.js';

const source = {
  a: { a: [1.5, 'x'] },
  n: -7,
  f: 1e300,
  d: new Date(NaN),
  u: new User(),
  c: cyclic(),
};
const junk = fc.string({
  unit: fc.constantFrom(...'anfduc019.[]*"\'\\|:%-+ ${}sxe', '${', '__proto__', '\ud800'),
});
const format = fc.stringMatching(/^:%[-+0 ]{0,3}\d{0,4}(\.\d{1,3})?[sdfexXobq]$/);
const placeholder = fc
  .tuple(
    fc.oneof(fc.constantFrom(...Object.keys(source), 'a.a.0'), junk),
    fc.oneof(
      fc.constant(''),
      format,
      junk.map((fallback) => `|${fallback}`),
    ),
  )
  .map(([path, tail]) => `\${${path}${tail}}`);
const template = fc
  .array(fc.oneof(junk, placeholder), { maxLength: 4 })
  .map((parts) => parts.join(''));

it('any template gives text, a MappingError or a SchemaError', () => {
  fc.assert(
    fc.property(template, (text) => {
      try {
        return typeof interpolate(text, source) === 'string';
      } catch (error) {
        if (error instanceof MappingError || error instanceof SchemaError) return true;
        throw error;
      }
    }),
  );
});

it('a value is never expanded again', () => {
  fc.assert(
    fc.property(template, (value) => {
      expect(interpolate('<${value}>', { value }, source)).toBe(`<${value}>`);
    }),
  );
});
