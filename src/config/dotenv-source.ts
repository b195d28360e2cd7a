import { parse } from 'dotenv';
import { normalizeText } from './read-text.js';
import { faultAt, mapSource, type MapSource } from './source.js';

const ASSIGNMENT = /^([ \t]*(?:export[ \t]+)?)([\w.-]+)(?:[ \t]*=|:[ \t])[ \t]*/;
const IGNORED = /^\s*(?:#|$)/;

/**
 * Parses a `.env` file. dotenv reads each value, but it skips what it cannot read and tells no
 * positions, so the statements are found here and handed to it one at a time.
 */
export function parseDotenv(text: string, file: string): MapSource {
  const variables = mapSource({ file, line: 1, column: 1 });
  const lines = normalizeText(text).split('\n');
  for (let index = 0; index < lines.length; index++) {
    const first = lines[index]!;
    if (IGNORED.test(first)) continue;
    const line = index + 1;
    const [head, lead = '', name = ''] = ASSIGNMENT.exec(first) ?? [];
    const keyLocation = { file, line, column: lead.length + 1 };
    if (!head) throw faultAt(keyLocation, 'syntax', 'expected NAME=value, or a comment');
    const earlier = variables.entries.get(name)?.keyLocation?.line;
    if (earlier) {
      throw faultAt(
        keyLocation,
        'duplicate_key',
        `expected each variable once, but this duplicates line ${earlier}`,
        [name],
      );
    }

    const location = { file, line, column: head.length + 1 };
    const last = lastLineOf(lines, index, head.length);
    if (last === undefined) throw faultAt(location, 'syntax', 'expected a closing quote', [name]);
    const raw = [first.slice(head.length), ...lines.slice(index + 1, last + 1)].join('\n');
    const value = parse(`VALUE=${raw}`, { fast: true }).VALUE ?? '';
    variables.entries.set(name, {
      source: { kind: 'scalar', text: value, value, location },
      keyLocation,
    });
    index = last;
  }
  return variables;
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
