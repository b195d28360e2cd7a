import { parse } from 'dotenv';
import { normalizeText } from '../decode-text.js';
import { faultAt, PROBLEMS } from '../problems.js';
import type { Variable } from '../source.js';

const ASSIGNMENT = /^([ \t]*(?:export[ \t]+)?)([\w.-]+)(?:[ \t]*=|:[ \t])[ \t]*/;
const IGNORED = /^\s*(?:#|$)/;
/** dotenv cuts `pass#word` short, and a shell does not. */
const GLUED_HASH = /^(?!\s*["'`])(?:[^#]*[^\s#])?#/;

/**
 * Parses a `.env` file. dotenv reads each value, but it skips what it cannot read and tells no
 * positions, so the statements are found here and handed to it one at a time.
 */
export function parseDotenv(text: string, file: string): Variable[] {
  const variables = new Map<string, Variable>();
  const lines = normalizeText(text).split('\n');
  for (let index = 0; index < lines.length; index++) {
    const first = lines[index]!;
    if (IGNORED.test(first)) continue;
    const line = index + 1;
    const [head, lead = '', name = ''] = ASSIGNMENT.exec(first) ?? [];
    const keyLocation = { file, line, column: lead.length + 1 };
    if (!head) throw faultAt(keyLocation, PROBLEMS.notAssignment);
    const earlier = variables.get(name)?.keyLocation.line;
    if (earlier) throw faultAt(keyLocation, PROBLEMS.duplicateVariable(earlier), [name]);

    const location = { file, line, column: head.length + 1 };
    const last = lastLineOf(lines, index, head.length);
    if (last === undefined) throw faultAt(location, PROBLEMS.openQuote, [name]);
    const raw = [first.slice(head.length), ...lines.slice(index + 1, last + 1)].join('\n');
    if (GLUED_HASH.test(first.slice(head.trimEnd().length))) {
      throw faultAt(location, PROBLEMS.gluedHash, [name]);
    }
    const value = parse(`VALUE=${raw}`, { fast: true }).VALUE ?? '';
    variables.set(name, { name, text: value, location, keyLocation, isLiteral: raw[0] === "'" });
    index = last;
  }
  return [...variables.values()];
}

/** The line on which a value ends: a later one if it is quoted and runs on. */
function lastLineOf(lines: string[], first: number, start: number): number | undefined {
  const quote = lines[first]![start];
  if (quote !== '"' && quote !== "'" && quote !== '`') return first;
  const opening = lines[first]!.slice(start + 1);
  const closing = new RegExp(`(?<!\\\\)${quote}`);
  // A Windows path may end in a backslash, which then does not escape the quote.
  if (closing.test(opening) || opening.trimEnd().endsWith(quote)) return first;
  for (let index = first + 1; index < lines.length; index++) {
    const at = lines[index]!.search(closing);
    if (at >= 0) return IGNORED.test(lines[index]!.slice(at + 1)) ? index : undefined;
  }
  return undefined;
}
