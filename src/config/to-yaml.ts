import { encodeIn, type EncodeOptions } from '../codec/encode.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { isList, isObject } from '../support/objects.js';
import { portableNumber } from './portable-number.js';

// js-yaml's writer tests each text with patterns that overflow on a few million characters.
// `encode` gives only JSON's kinds of value, and these few forms cover them.

/** The options of {@link toYaml}. */
export type ToYamlOptions = Omit<EncodeOptions, 'native'>;

const YAML_VIEW = DEFAULT_VIEW.with({ tag: 'yaml' });

/** Text that starts like a word cannot be a number or a date in either version. */
const NOT_PLAIN = /^(?![\p{L}/])|[^\p{L}\p{M}\p{N} _./@:+,()=?&-]|: |[: ]$/u;
/** The words that some reader takes for a value, `e5` among them. */
const KEYWORD =
  /^(?:[yYnN]|yes|Yes|YES|no|No|NO|on|On|ON|off|Off|OFF|true|True|TRUE|false|False|FALSE|null|Null|NULL|[eE][-+]?\d+)$/;
/** What a literal block would not keep exactly. */
const NOT_BLOCK = /^(?![\p{L}\p{N}\p{P}])|[^\p{L}\p{M}\p{N}\p{P}\p{S} \n]| \n| $|\n\n$/u;
/** Characters that YAML 1.1 takes for line breaks, or that neither version allows unescaped. */
const UNSAFE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
/** A longer key needs a `?` before it. */
const LONGEST_KEY = 1024;

/**
 * Writes a value as YAML that any YAML 1.1 or 1.2 reader reads back the same. Like `encode`,
 * it leaves `writeOnly` fields out unless it is `trusted`.
 */
export function toYaml(value: unknown, options?: ToYamlOptions): string {
  return `${write(encodeIn(YAML_VIEW, value, options), '')}\n`;
}

/** A value whose lines, after the first, start with `indent`. */
function write(value: unknown, indent: string): string {
  if (typeof value === 'string') return inline(value);
  if (typeof value === 'number') return portableNumber(value);
  if (!isObject(value)) return String((value as boolean | undefined) ?? null);
  const inner = `${indent}  `;
  const lines = isList(value)
    ? value.map((item) => `- ${write(item, inner)}`)
    : Object.entries(value).map(([key, item]) => pair(inline(key), item, indent));
  return lines.join(`\n${indent}`) || (isList(value) ? '[]' : '{}');
}

function pair(key: string, value: unknown, indent: string): string {
  const inner = `${indent}  `;
  const text = (typeof value === 'string' && block(value, inner)) || write(value, inner);
  if (key.length > LONGEST_KEY) return `? ${key}\n${indent}: ${text}`;
  const startsBelow = isObject(value) && text !== '[]' && text !== '{}';
  return startsBelow ? `${key}:\n${inner}${text}` : `${key}: ${text}`;
}

function inline(text: string): string {
  if (!NOT_PLAIN.test(text) && !KEYWORD.test(text)) return text;
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(UNSAFE, escape);
}

function block(text: string, indent: string): string | undefined {
  if (!text.includes('\n') || NOT_BLOCK.test(text)) return undefined;
  const hasLastBreak = text.endsWith('\n');
  const lines = `\n${hasLastBreak ? text.slice(0, -1) : text}`.replace(/\n(?!\n)/g, `\n${indent}`);
  return `${hasLastBreak ? '|' : '|-'}${lines}`;
}
