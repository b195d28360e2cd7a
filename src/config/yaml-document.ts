import {
  Composer,
  isScalar,
  Lexer,
  LineCounter,
  Parser,
  type CollectionTag,
  type Document,
  type YAMLError,
} from 'yaml';
import type { IssueLocation } from '../errors/issue.js';
import { limitIssue } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { faultAt } from './source.js';

/** A parsed file, and the way from an offset in it to a location. */
export interface ParsedYaml {
  readonly root: Document.Parsed['contents'];
  readonly locate: (offset: number) => IssueLocation;
}

/** The parser's own messages can quote the file, which may hold a secret. */
const MESSAGES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'expected spaces as indentation, got a tab',
  BAD_INDENT: 'expected the items of a collection to line up, and brackets to be closed',
  BAD_DQ_ESCAPE: 'expected a known escape after "\\"; write a Windows path in single quotes',
  BAD_SCALAR_START: 'expected quotes around a value that starts with a reserved character',
  BLOCK_AS_IMPLICIT_KEY:
    'expected one key on a line; check the indentation, or quote a value that holds ": "',
  MULTILINE_IMPLICIT_KEY: 'expected "key: value"; check for a missing colon or space',
  TAG_RESOLVE_FAILED: 'expected a standard tag or none; quote a value that starts with "!"',
  UNEXPECTED_TOKEN: 'expected no more text here; check the quotes, commas and indentation',
};
/** The parser's messages under these codes are about the syntax alone. */
const QUOTES_NOTHING = new Set<YAMLError['code']>([
  'ALIAS_PROPS',
  'BLOCK_IN_FLOW',
  'KEY_OVER_1024_CHARS',
  'MISSING_CHAR',
  'MULTIPLE_ANCHORS',
  'MULTIPLE_TAGS',
]);
/** What a word processor or a web page leaves in place of a space. YAML takes it for a letter. */
export const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/;
const BARE_WORD_IN_JSON = 'expected a JSON value; text and keys need double quotes';
/** Read as the list that it is written as. The library's own check of its keys is quadratic. */
const ORDERED_MAP: CollectionTag = { tag: 'tag:yaml.org,2002:omap', collection: 'seq' };
/** The parser's stack also holds the document and the scalar being read. */
const STACK_OVERHEAD = 3;

/** Parses YAML, or JSON as the subset that it is, into one document. */
export function parseDocument(
  text: string,
  file: string | undefined,
  isJson: boolean,
  maxDepth: number,
): ParsedYaml {
  const lines = new LineCounter();
  const locate = (offset: number): IssueLocation => {
    const { line, col: column } = lines.linePos(offset);
    return { ...(file !== undefined && { file }), line, column };
  };
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);

  // Fed by hand, so that runaway nesting is refused before the whole file has been parsed.
  function* tokens(): ReturnType<Parser['parse']> {
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length <= maxDepth + STACK_OVERHEAD) continue;
      const location = locate(parser.offset);
      throw new MappingError([{ ...limitIssue('depth', maxDepth), location }]);
    }
    yield* parser.end();
  }

  // The library's check for duplicate keys is quadratic, so they are found later, with the merges.
  const options = {
    uniqueKeys: false,
    intAsBigInt: true,
    schema: isJson ? 'json' : 'core',
    customTags: [ORDERED_MAP],
  };
  let root: ParsedYaml['root'] = null;
  for (const document of new Composer(options).compose(tokens(), true, text.length)) {
    const unknownTag = document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    const error =
      document.errors.find(({ code }) => code === 'TAB_AS_INDENT') ??
      document.errors[0] ??
      unknownTag;
    if (error?.code === 'RESOURCE_EXHAUSTION') {
      const issue = limitIssue('depth', maxDepth);
      const message = 'expected no more levels of nesting than the parser can hold';
      throw new MappingError([{ ...issue, message, location: locate(error.pos[0]) }]);
    }
    if (error) throw faultAt(locate(error.pos[0]), 'syntax', describe(error, text, isJson));
    const { contents } = document;
    if (!contents || (isScalar(contents) && contents.value === null && !contents.source)) continue;
    if (root) {
      throw faultAt(
        locate(document.range[0]),
        'syntax',
        'expected one document, but a second one starts here',
      );
    }
    root = contents;
  }
  return { root, locate };
}

function describe({ code, message, pos }: YAMLError, text: string, isJson: boolean): string {
  if (code === 'MULTILINE_IMPLICIT_KEY') {
    if (isJson) return 'expected valid JSON, and no other text around it';
    const colon = text.indexOf(':', pos[0]);
    if (colon >= 0 && colon < pos[1] && ODD_SPACE.test(text.charAt(colon + 1))) {
      return 'expected a plain space after ":", got a special one such as a no-break space';
    }
  }
  if (isJson && code === 'TAG_RESOLVE_FAILED') return BARE_WORD_IN_JSON;
  const cause = QUOTES_NOTHING.has(code) ? `: ${message}` : '';
  return MESSAGES[code] ?? `expected valid ${isJson ? 'JSON' : 'YAML'}${cause}`;
}
