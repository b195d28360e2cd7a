import type { Refusal } from '../../errors/refusal.js';
import { PROBLEMS } from '../problems.js';
import { INVALID, plainValue } from './scalars.js';

/** What a word processor or a web page leaves in place of a space. YAML takes it for a letter. */
export const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/;

/** What is wrong, and the offset to point at. */
type Diagnosis = [Refusal, number];

/** The parser's reasons that need no look at the text. */
const BY_REASON: [RegExp, Refusal][] = [
  [/^tab characters/, PROBLEMS.tabIndent],
  [/quoted scalar$/, PROBLEMS.openQuote],
  [/^missed comma/, PROBLEMS.missingComma],
  [/^expected the node content/, PROBLEMS.strayText],
  [/^(a line break is expected|repeat of|bad explicit)/, PROBLEMS.reservedStart],
  [/^(tag |named tag|undeclared tag|duplication of a tag)|verbatim tag$/, PROBLEMS.badTag],
  [/directive|^unacceptable YAML|^there is a previously/, PROBLEMS.badDirective],
  [/anchor|alias/, PROBLEMS.badAnchor],
];

/**
 * Puts a parser's error in the project's words, as its own can quote the file. The parser tells
 * where it gave up, which is often past the mistake, so the text before that is looked at too.
 */
export function diagnose(reason: string, text: string, at: number, isJson: boolean): Diagnosis {
  if (/escape sequence|hexadecimal/.test(reason)) {
    return [PROBLEMS.badEscape, text.lastIndexOf('\\', at - 1)];
  }
  const known = BY_REASON.find(([pattern]) => pattern.test(reason))?.[1];
  if (isJson) return diagnoseJson(reason, text, at, known);
  if (known === PROBLEMS.badTag || known === PROBLEMS.badAnchor) {
    return [known, startOfWord(text, at)];
  }
  if (known) return [known, at];
  if (reason.endsWith('flow collection')) return [PROBLEMS.openBracket('YAML'), at];

  const lineStart = startOfLine(text, at);
  const before = text.slice(lineStart, at);
  const tab = /^ *\t/.exec(before);
  if (tab) return [PROBLEMS.tabIndent, lineStart + tab[0].length - 1];
  if (reason === 'deficient indentation') return [PROBLEMS.unindented, at];
  if (reason.includes('multiline key')) return missingColon(text, lineAbove(text, lineStart));
  if (/^(expected ':'|a whitespace character)/.test(reason)) return missingColon(text, lineStart);
  if (text[at] === ':') return strayColon(text, at, lineStart);
  if (/[@`%,]/.test(text.charAt(at))) return [PROBLEMS.reservedStart, at];
  const startsLine = before.trim() === '' && !/[\]}]/.test(text.charAt(at));
  return startsLine ? [PROBLEMS.misaligned, lineStart] : [PROBLEMS.strayText, at];
}

function diagnoseJson(reason: string, text: string, at: number, known?: Refusal): Diagnosis {
  const first = text.search(/\S/);
  if (!/[[{]/.test(text.charAt(first))) return [PROBLEMS.textAroundJson, first];
  if (reason.startsWith('end of the stream')) return [PROBLEMS.textAroundJson, at];
  if (!reason.endsWith('flow collection')) return [known ?? PROBLEMS.invalidText('JSON'), at];
  // A bare word, such as a comment that is never closed, may have swallowed the closing bracket.
  const tail = Math.max(...[...',:[]{}"\''].map((mark) => text.lastIndexOf(mark))) + 1;
  const word = text.slice(tail).trim();
  return word !== '' && plainValue(word, 'json') === INVALID
    ? [PROBLEMS.bareWord, text.indexOf(word, tail)]
    : [PROBLEMS.openBracket('JSON'), at];
}

/** A colon where no key can end: after another on its line, or after a value that ran on from above. */
function strayColon(text: string, at: number, lineStart: number): Diagnosis {
  const sameLine = valueAfterKey(text.slice(lineStart, at));
  if (sameLine !== undefined) return [PROBLEMS.twoKeys, lineStart + sameLine];
  const above = lineAbove(text, lineStart);
  const value = valueAfterKey(text.slice(above, lineStart));
  return value === undefined ? missingColon(text, above) : [PROBLEMS.twoKeys, above + value];
}

function valueAfterKey(line: string): number | undefined {
  const match = /:[ \t\n]+/.exec(line);
  return match ? match.index + match[0].length : undefined;
}

function missingColon(text: string, lineStart: number): Diagnosis {
  const start = firstLetter(text, lineStart);
  const [, afterColon = ''] = /^[^\n:]*:(.)/.exec(text.slice(start)) ?? [];
  return [ODD_SPACE.test(afterColon) ? PROBLEMS.oddSpace : PROBLEMS.missingColon, start];
}

function firstLetter(text: string, lineStart: number): number {
  return lineStart + /^[ \t]*/.exec(text.slice(lineStart))![0].length;
}

function startOfWord(text: string, at: number): number {
  return Math.max(text.lastIndexOf(' ', at - 1) + 1, startOfLine(text, at));
}

export function startOfLine(text: string, at: number): number {
  return at <= 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
}

/** The start of the nearest line above that is not blank. */
function lineAbove(text: string, lineStart: number): number {
  return startOfLine(text, text.slice(0, lineStart).trimEnd().length);
}
