import { Document, Scalar, visit, type ScalarTag } from 'yaml';
import { encodeIn, type EncodeOptions } from '../codec/encode.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { portableNumber } from './portable-number.js';

/** The options of {@link toYaml}. */
export type ToYamlOptions = Omit<EncodeOptions, 'native'>;

const YAML_VIEW = DEFAULT_VIEW.with({ tag: 'yaml' });

/** Text that starts like a word cannot be a number or a date in either version. The library quotes the keywords. */
const PLAIN = /^[\p{L}/][\p{L}\p{M}\p{N} _./@:+,()=?&-]*$/u;
/** Lines that a literal block keeps exactly. */
const BLOCK = /^[\p{L}\p{N}\p{P}][\p{L}\p{M}\p{N}\p{P}\p{S} \n]*$/u;
/** Characters that YAML 1.1 takes for line breaks, or that neither version allows unescaped. */
const UNSAFE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

/** Takes the numbers over that the library would write in a way that YAML 1.1 reads as text. */
const PORTABLE_FLOAT: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  test: /^-?\d\.\d+e[+-]\d+$/,
  identify: (value) => typeof value === 'number' && /e|^-0\.0$/.test(portableNumber(value)),
  resolve: Number,
  stringify: ({ value }) => portableNumber(value as number),
};

/**
 * Writes a value as YAML that any YAML 1.1 or 1.2 reader reads back the same. Like `encode`,
 * it leaves `writeOnly` fields out unless it is `trusted`.
 */
export function toYaml(value: unknown, options?: ToYamlOptions): string {
  const document = new Document(encodeIn(YAML_VIEW, value, options) ?? null, {
    compat: 'yaml-1.1',
    aliasDuplicateObjects: false,
    customTags: (tags) => [PORTABLE_FLOAT, ...tags],
  });
  visit(document, {
    Scalar(place, node) {
      if (typeof node.value !== 'string' || PLAIN.test(node.value)) return;
      const isBlock =
        place === 'value' &&
        node.value.includes('\n') &&
        BLOCK.test(node.value) &&
        !/ $|\n\n$/m.test(node.value);
      node.type = isBlock ? Scalar.BLOCK_LITERAL : Scalar.QUOTE_DOUBLE;
    },
  });
  return document
    .toString({ lineWidth: 0, doubleQuotedAsJSON: true, singleQuote: false })
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
