import type { Issue, IssueCode, IssueLocation } from '../errors/issue.js';
import { MappingError } from '../errors/mapping-error.js';

/** An issue that has no place yet. */
export type Problem = Omit<Issue, 'path' | 'location'>;

const problem = (code: IssueCode, message: string): Problem => ({ code, message });
const syntax = (message: string): Problem => problem('syntax', message);

/** All that configuration can find wrong, by name. None quotes a value, which may be a secret. */
export const PROBLEMS = {
  // Files
  missingFile: problem('required', 'expected a file, but it was not found'),
  folder: problem('invalid_value', 'expected a readable file, but it is a folder'),
  forbiddenFile: problem('invalid_value', 'expected a readable file, but permission was denied'),
  unreadableFile: (cause: string) =>
    problem('invalid_value', `expected a readable file, but ${cause}`),
  legacyEncoding: syntax(
    'expected UTF-8 or UTF-16 text, but this looks like a legacy code page such as Windows-1252. Save the file as UTF-8',
  ),
  mixedEncodings: syntax(
    'expected text in one encoding, but found a zero byte, as when UTF-16 is appended to UTF-8. Save the file as UTF-8',
  ),
  brokenEncoding: (encoding: string) =>
    syntax(`expected valid ${encoding} text. Save the file as UTF-8`),
  guessedFormat: (cause: Problem, format: string) =>
    syntax(
      `${cause.message}. The file was read as ${format}, going by its name; its format option can say otherwise`,
    ),
  singleValue: syntax('expected "key: value" lines, got a single value'),
  secondDocument: syntax('expected one document, but a second one starts here'),
  unpickedDocument: syntax(
    "expected one document, but a second one starts here; pick with the file's document option, or use readDocuments",
  ),
  missingDocument: (count: number) =>
    problem('required', `expected a document that the document option picks, among ${count}`),

  // YAML and JSON
  invalidText: (format: string) => syntax(`expected valid ${format}`),
  tabIndent: syntax('expected spaces as indentation, got a tab'),
  oddIndent: syntax('expected plain spaces as indentation, got a special one'),
  oddSpace: syntax('expected a plain space after ":", got a special one such as a no-break space'),
  misaligned: syntax('expected the items of a collection to line up, and brackets to be closed'),
  unindented: syntax(
    'expected a closing quote or bracket before this line, or more indentation if the value goes on',
  ),
  openQuote: syntax('expected a closing quote'),
  openBracket: (format: string) => syntax(`expected valid ${format}, with every bracket closed`),
  missingComma: syntax('expected a comma or a closing bracket; quote a value that holds brackets'),
  badEscape: syntax('expected a known escape after "\\"; write a Windows path in single quotes'),
  reservedStart: syntax('expected quotes around a value that starts with a reserved character'),
  twoKeys: syntax(
    'expected one key on a line; check the indentation, or quote a value that holds ": "',
  ),
  missingColon: syntax('expected "key: value"; check for a missing colon or space'),
  strayText: syntax('expected no more text here; check the quotes, commas and indentation'),
  badDirective: syntax('expected a valid %YAML or %TAG line, and "---" after it'),
  badAnchor: syntax(
    'expected one named anchor or alias; quote a value that starts with "&" or "*"',
  ),
  badTag: syntax('expected a tag and a value that fits it; quote a value that starts with "!"'),
  bareWord: syntax('expected a JSON value; text and keys need double quotes'),
  textAroundJson: syntax('expected valid JSON, and no other text around it'),
  complexKey: syntax('expected a key that is text'),
  badMerge: syntax('expected a map, or a list of maps, after "<<"'),
  unknownAnchor: syntax(
    'expected an earlier anchor for this alias; quote a value that starts with "*"',
  ),
  aliasCycle: problem('cycle', 'expected an alias that is not inside its own anchor'),
  duplicateKey: (line: number) =>
    problem('duplicate_key', `expected each key once, but this duplicates line ${line}`),
  manyAliased: (most: number) =>
    problem('limit', `expected aliases to repeat at most ${most} values`),
  manyValues: (most: number): Problem => ({
    ...problem('limit', `expected at most about ${most} keys and values`),
    limit: 'bytes',
  }),
  parserDepth: {
    ...problem('limit', 'expected no more levels of nesting than the parser can hold'),
    limit: 'depth',
  } satisfies Problem,
  unresolvedTag: problem(
    'invalid_type',
    'expected a value with no tag, or a tag that yamlTags resolves; quote a value that starts with "!"',
  ),

  // Variables
  notAssignment: syntax('expected NAME=value, or a comment'),
  gluedHash: syntax('expected quotes around a value that holds "#", or a space before a comment'),
  duplicateVariable: (line: number) =>
    problem('duplicate_key', `expected each variable once, but this duplicates line ${line}`),
  unknownVariable: (suggestion: string) =>
    problem('unknown_key', `is not a known variable${suggestion}`),
  variableOnly: problem('unknown_key', 'can be set by a variable only'),

  // Expansion
  unsetVariable: (name: string) => problem('required', `expected the variable ${name} to be set`),
  emptyVariable: (name: string) =>
    problem('required', `expected the variable ${name} not to be empty`),
  unsetAfterDollar: problem(
    'required',
    'expected the variable that follows "$" to be set; write "$$" for a dollar sign',
  ),
  badReference: syntax(
    'expected ${NAME} or ${NAME:-default} after "${"; write "$$" for a dollar sign',
  ),
  variableCycle: problem('cycle', 'expected a variable that does not depend on itself'),
  longExpansion: (most: number): Problem => ({
    ...problem('limit', `expected variables to add at most ${most} bytes`),
    limit: 'bytes',
  }),
};

/** An error about one place in a file. */
export function faultAt(
  location: IssueLocation,
  problem: Problem,
  path: Issue['path'] = [],
): MappingError {
  return new MappingError([{ ...problem, path, location }]);
}
