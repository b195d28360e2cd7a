import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { attempt, t } from 'fieldtag';
import { parseYaml } from 'fieldtag/config';
import { expect, test } from 'vitest';
import { isScalar, LineCounter, parse, parseDocument, stringify, type YAMLMap } from 'yaml';

// The `yaml` package is a second, independent parser.

const WORDS = '~ null True no 0x1F 0o17 007 -1 +.5 1e3 1. .inf 1_0 1:30 a:b a#b -a'.split(' ');
const text = fc.oneof(
  fc.constantFrom(...WORDS),
  fc.string({ unit: fc.constantFrom(...'ab é🙂\n\n:#-,"\'\\[]{}|>&*!', '\n]', '\n}', '---') }),
);
const key = fc.stringMatching(/^[a-m][a-z./-]{0,5}$/);
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, text, fc.integer(), fc.double({ noNaN: true, min: 0.1, max: 0.9 })),
    fc.array(tie('data'), { maxLength: 4 }),
    fc.dictionary(key, tie('data'), { maxKeys: 4, noNullPrototype: true }),
  ),
}));
const style = fc.record({
  indent: fc.integer({ min: 2, max: 4 }),
  indentSeq: fc.boolean(),
  lineWidth: fc.constantFrom(0, 20),
  minContentWidth: fc.constant(5),
  collectionStyle: fc.constantFrom('any', 'flow'),
  defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL'),
  defaultKeyType: fc.constantFrom('PLAIN', 'QUOTE_DOUBLE'),
  directives: fc.boolean(),
} as const);
/** The other package cannot read back all that it writes. */
function written(value: object, options: object): string {
  const yaml = stringify(value, options);
  const document = parseDocument(yaml, { logLevel: 'silent' });
  fc.pre(document.errors.length === 0 && isDeepStrictEqual(document.toJS(), value));
  return yaml;
}

test('documents in any style read as the other parser reads them', () => {
  fc.assert(
    fc.property(data, data, style, (a, b, options) => {
      // An object that stands twice is written with an anchor and an alias.
      const yaml = written({ a, b, again: a }, options);
      expect(parseYaml(t.unknown, yaml)).toEqual(parse(yaml));
    }),
  );
});

test('so do they beside brackets that close under their key', () => {
  const block = data.map((value) => stringify({ block: value }, { blockQuote: 'literal' }));
  fc.assert(
    fc.property(data, block, (value, rest) => {
      const lines = JSON.stringify([value], null, 2);
      const yaml = `first: ${lines} # note\n${rest}last: &x ${lines}\ncopy: *x`;
      expect(parseYaml(t.unknown, yaml)).toEqual(parse(yaml));
    }),
  );
});

test.each(['1.1', '1.2'])('unquoted scalars of YAML %s have the same values', (version) => {
  for (const word of [...WORDS, '0b11', '-0644', 'Off', '1_000.5', '2030-04-05']) {
    // The other parser takes this for a number, though YAML 1.1 asks for a point.
    if (version === '1.1' && word === '1e3') continue;
    const yaml = `%YAML ${version}\n---\n- ${word}`;
    expect([word, parseYaml(t.unknown, yaml)]).toEqual([word, parse(yaml)]);
  }
});

test('an issue points where the other parser finds the value', () => {
  fc.assert(
    fc.property(fc.array(text, { minLength: 1 }), style, (values, options) => {
      const yaml = written(Object.fromEntries(values.map((v, i) => [`k${i}`, `x${v}`])), options);
      const lineCounter = new LineCounter();
      const { items } = parseDocument(yaml, { lineCounter }).contents as YAMLMap;
      const expected = items.map(({ value }) => {
        const { line, col } = lineCounter.linePos(isScalar(value) ? value.range![0] : 0);
        return { line, column: col };
      });
      const { error } = attempt(() => parseYaml(t.record(t.int), yaml));
      expect(error!.issues.map(({ location }) => location)).toEqual(expected);
    }),
  );
});
