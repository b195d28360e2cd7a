import {
  boolCoreTag,
  boolYaml11Tag,
  floatCoreTag,
  floatYaml11Tag,
  intCoreTag,
  intYaml11Tag,
  NOT_RESOLVED,
  nullCoreTag,
  timestampTag,
  type ScalarTagDefinition,
} from 'js-yaml';

/** The rules by which a document's unquoted scalars are read. */
export type Dialect = 'yaml' | 'yaml-1.1' | 'json';

/** What stands for a text that the rules, or its tag, do not allow. */
export const INVALID = NOT_RESOLVED;

const KEYWORDS = new Map<string, null | boolean>([
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
]);
const INTEGER = /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/;
const FLOAT = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const JSON_LITERAL = /^(?:null|true|false|-?(?:0|[1-9]\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?)$/;
const NOT_DECIMAL = /^[-+]?(?:0[box]|\.inf|\.nan)/i;
/** Parsing a `BigInt` takes more than linear time, so a longer integer stays text. */
const MOST_DIGITS = 4096;

/** The value of an unquoted scalar that has no tag. */
export function plainValue(text: string, dialect: Dialect): unknown {
  if (dialect === 'yaml-1.1') return firstOf(text, YAML_1_1, text);
  if (dialect === 'json' && !JSON_LITERAL.test(text)) return INVALID;
  // A number starts with a digit, a sign or a point, which all come before the letters.
  if (!(text.charCodeAt(0) <= 57)) {
    const keyword = text.length <= 5 ? KEYWORDS.get(text) : undefined;
    return keyword === undefined ? text : keyword;
  }
  if (INTEGER.test(text)) return exactInteger(text, Number(text));
  return FLOAT.test(text) ? Number(text) : firstOf(text, [floatCoreTag], text);
}

/** Whether only YAML reads this value from this text, where a form would read another or none. */
export function isYamlNotation(text: string, value: unknown, dialect: Dialect): boolean {
  if (typeof value === 'boolean') return dialect === 'yaml-1.1';
  if (typeof value !== 'number' && typeof value !== 'bigint') return false;
  return NOT_DECIMAL.test(text) || (dialect === 'yaml-1.1' && Number(text) !== value);
}

const YAML_1_1 = [nullCoreTag, boolYaml11Tag, intYaml11Tag, floatYaml11Tag, timestampTag];

type Resolver = (text: string, dialect: Dialect) => unknown;

const byVersion =
  (core: ScalarTagDefinition, older: ScalarTagDefinition): Resolver =>
  (text, dialect) =>
    firstOf(text, dialect === 'yaml-1.1' ? [older, core] : [core], INVALID);

/** The tags that YAML defines for scalars, by what follows `!!`. */
export const SCALAR_TAGS = new Map<string, Resolver>([
  ['str', (text) => text],
  ['merge', (text) => text],
  ['null', byVersion(nullCoreTag, nullCoreTag)],
  ['bool', byVersion(boolCoreTag, boolYaml11Tag)],
  ['int', byVersion(intCoreTag, intYaml11Tag)],
  ['float', byVersion(floatCoreTag, floatYaml11Tag)],
  ['timestamp', byVersion(timestampTag, timestampTag)],
  ['binary', (text) => new Uint8Array(Buffer.from(text, 'base64'))],
]);

function firstOf(text: string, tags: ScalarTagDefinition[], otherwise: unknown): unknown {
  for (const tag of tags) {
    const value = tag.resolve(text, false, tag.tagName);
    if (value === NOT_RESOLVED) continue;
    if (tag === intCoreTag) return exactInteger(text, value as number);
    if (tag !== intYaml11Tag) return value;
    return exactInteger(
      text.replaceAll('_', '').replace(/(?<=^[-+]?0)(?=\d)/, 'o'),
      value as number,
    );
  }
  return otherwise;
}

/** An integer is a bigint only where a number would lose digits. */
function exactInteger(text: string, value: number): number | bigint | string {
  if (Number.isSafeInteger(value)) return value === 0 ? 0 : value;
  if (text.length > MOST_DIGITS) return text;
  const places = text.replace(/^[-+]/, '').split(':');
  const size = places.reduce((sum, place) => sum * 60n + BigInt(place), 0n);
  return value < 0 ? -size : size;
}
