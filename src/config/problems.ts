import { didYouMean } from '../errors/english.js';
import type { Issue, IssueLocation } from '../errors/issue.js';
import { errorOf, type MappingError } from '../errors/mapping-error.js';
import { Refusal, refusal } from '../errors/refusal.js';

/** All that configuration can find wrong, by name. None quotes a value, which may be a secret. */
export const PROBLEMS = {
  // Files
  missingFile: refusal(
    'missingFile',
    'required',
    'config',
    'expected a file, but it was not found',
  ),
  folder: refusal(
    'folder',
    'invalid_value',
    'config',
    'expected a readable file, but it is a folder',
  ),
  forbiddenFile: refusal(
    'forbiddenFile',
    'invalid_value',
    'config',
    'expected a readable file, but permission was denied',
  ),
  unreadableFile: (errorCode: string) =>
    refusal(
      'unreadableFile',
      'invalid_value',
      'config',
      `expected a readable file, but ${errorCode}`,
      { errorCode },
    ),
  legacyEncoding: refusal(
    'legacyEncoding',
    'syntax',
    'config',
    'expected UTF-8 or UTF-16 text, but this looks like a legacy code page such as Windows-1252. Save the file as UTF-8',
  ),
  mixedEncodings: refusal(
    'mixedEncodings',
    'syntax',
    'config',
    'expected text in one encoding, but found a zero byte, as when UTF-16 is appended to UTF-8. Save the file as UTF-8',
  ),
  brokenEncoding: (name: string) =>
    refusal(
      'brokenEncoding',
      'syntax',
      'config',
      `expected valid ${name} text. Save the file as UTF-8`,
      { name },
    ),
  singleValue: refusal(
    'singleValue',
    'syntax',
    'config',
    'expected "key: value" lines, got a single value',
  ),
  secondDocument: refusal(
    'secondDocument',
    'syntax',
    'config',
    'expected one document, but a second one starts here',
  ),
  unpickedDocument: refusal(
    'unpickedDocument',
    'syntax',
    'config',
    "expected one document, but a second one starts here; pick with the file's document option, or use readDocuments",
  ),
  missingDocument: (length: number) =>
    refusal(
      'missingDocument',
      'required',
      'config',
      `expected a document that the document option picks, among ${length}`,
      { length },
    ),

  // YAML and JSON
  invalidText: (name: string) =>
    refusal('invalidText', 'syntax', 'config', `expected valid ${name}`, { name }),
  tabIndent: refusal('tabIndent', 'syntax', 'config', 'expected spaces as indentation, got a tab'),
  oddIndent: refusal(
    'oddIndent',
    'syntax',
    'config',
    'expected plain spaces as indentation, got a special one',
  ),
  oddSpace: refusal(
    'oddSpace',
    'syntax',
    'config',
    'expected a plain space after ":", got a special one such as a no-break space',
  ),
  misaligned: refusal(
    'misaligned',
    'syntax',
    'config',
    'expected the items of a collection to line up, and brackets to be closed',
  ),
  unindented: refusal(
    'unindented',
    'syntax',
    'config',
    'expected a closing quote or bracket before this line, or more indentation if the value goes on',
  ),
  openQuote: refusal('openQuote', 'syntax', 'config', 'expected a closing quote'),
  openBracket: (name: string) =>
    refusal(
      'openBracket',
      'syntax',
      'config',
      `expected valid ${name}, with every bracket closed`,
      { name },
    ),
  missingComma: refusal(
    'missingComma',
    'syntax',
    'config',
    'expected a comma or a closing bracket; quote a value that holds brackets',
  ),
  badEscape: refusal(
    'badEscape',
    'syntax',
    'config',
    'expected a known escape after "\\"; write a Windows path in single quotes',
  ),
  reservedStart: refusal(
    'reservedStart',
    'syntax',
    'config',
    'expected quotes around a value that starts with a reserved character',
  ),
  twoKeys: refusal(
    'twoKeys',
    'syntax',
    'config',
    'expected one key on a line; check the indentation, or quote a value that holds ": "',
  ),
  missingColon: refusal(
    'missingColon',
    'syntax',
    'config',
    'expected "key: value"; check for a missing colon or space',
  ),
  strayText: refusal(
    'strayText',
    'syntax',
    'config',
    'expected no more text here; check the quotes, commas and indentation',
  ),
  badDirective: refusal(
    'badDirective',
    'syntax',
    'config',
    'expected a valid %YAML or %TAG line, and "---" after it',
  ),
  badAnchor: refusal(
    'badAnchor',
    'syntax',
    'config',
    'expected one named anchor or alias; quote a value that starts with "&" or "*"',
  ),
  badTag: refusal(
    'badTag',
    'syntax',
    'config',
    'expected a tag and a value that fits it; quote a value that starts with "!"',
  ),
  bareWord: refusal(
    'bareWord',
    'syntax',
    'config',
    'expected a JSON value; text and keys need double quotes',
  ),
  textAroundJson: refusal(
    'textAroundJson',
    'syntax',
    'config',
    'expected valid JSON, and no other text around it',
  ),
  complexKey: refusal('complexKey', 'syntax', 'config', 'expected a key that is text'),
  badMerge: refusal(
    'badMerge',
    'syntax',
    'config',
    'expected a map, or a list of maps, after "<<"',
  ),
  unknownAnchor: refusal(
    'unknownAnchor',
    'syntax',
    'config',
    'expected an earlier anchor for this alias; quote a value that starts with "*"',
  ),
  aliasCycle: refusal(
    'aliasCycle',
    'cycle',
    'config',
    'expected an alias that is not inside its own anchor',
  ),
  duplicateKey: (line: number) =>
    refusal(
      'duplicateKey',
      'duplicate_key',
      'key',
      `expected each key once, but this duplicates line ${line}`,
      { line },
    ),
  manyAliased: (limit: number) =>
    refusal('manyAliased', 'limit', 'size', `expected aliases to repeat at most ${limit} values`, {
      limit,
    }),
  manyValues: (limit: number) =>
    refusal(
      'manyValues',
      'limit',
      'size',
      `expected at most about ${limit} keys and values`,
      { limit },
      { limit: 'bytes' },
    ),
  parserDepth: refusal(
    'parserDepth',
    'limit',
    'size',
    'expected no more levels of nesting than the parser can hold',
    {},
    { limit: 'depth' },
  ),
  unresolvedTag: refusal(
    'unresolvedTag',
    'invalid_type',
    'config',
    'expected a value with no tag, or a tag that yamlTags resolves; quote a value that starts with "!"',
  ),

  // Variables
  notAssignment: refusal('notAssignment', 'syntax', 'config', 'expected NAME=value, or a comment'),
  gluedHash: refusal(
    'gluedHash',
    'syntax',
    'config',
    'expected quotes around a value that holds "#", or a space before a comment',
  ),
  duplicateVariable: (line: number) =>
    refusal(
      'duplicateVariable',
      'duplicate_key',
      'key',
      `expected each variable once, but this duplicates line ${line}`,
      { line },
    ),
  unknownVariable: (suggestion: string | undefined) =>
    refusal(
      'unknownVariable',
      'unknown_key',
      'key',
      `is not a known variable${didYouMean(suggestion)}`,
      { suggestion },
    ),
  variableOnly: refusal('variableOnly', 'unknown_key', 'key', 'can be set by a variable only'),

  // Expansion
  unsetVariable: (name: string) =>
    refusal('unsetVariable', 'required', 'config', `expected the variable ${name} to be set`, {
      name,
    }),
  emptyVariable: (name: string) =>
    refusal(
      'emptyVariable',
      'required',
      'config',
      `expected the variable ${name} not to be empty`,
      { name },
    ),
  unsetAfterDollar: refusal(
    'unsetAfterDollar',
    'required',
    'config',
    'expected the variable that follows "$" to be set; write "$$" for a dollar sign',
  ),
  badReference: refusal(
    'badReference',
    'syntax',
    'config',
    'expected ${NAME} or ${NAME:-default} after "${"; write "$$" for a dollar sign',
  ),
  variableCycle: refusal(
    'variableCycle',
    'cycle',
    'config',
    'expected a variable that does not depend on itself',
  ),
  longExpansion: (limit: number) =>
    refusal(
      'longExpansion',
      'limit',
      'size',
      `expected variables to add at most ${limit} bytes`,
      { limit },
      { limit: 'bytes' },
    ),
};

/** The same fault, in a file whose format was only guessed. */
export function withGuessedFormat(
  { code, message, reason, expected, params }: Refusal,
  guessedFormat: string,
): Refusal {
  const text = `${message}. The file was read as ${guessedFormat}, going by its name; its format option can say otherwise`;
  return new Refusal(code, text, reason, expected, { ...params, guessedFormat });
}

/** An error about one place in a file. */
export function faultAt(
  location: IssueLocation,
  problem: Refusal,
  path?: Issue['path'],
): MappingError {
  return errorOf(problem, path, location);
}
