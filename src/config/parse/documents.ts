import type { Limits } from '../../errors/issue.js';
import { limitOf } from '../../errors/limits.js';
import type { Refusal } from '../../errors/refusal.js';
import { isStackOverflow } from '../../errors/run.js';
import { normalizeText } from '../decode-text.js';
import { locatorOf, type Locator } from '../located.js';
import { faultAt, PROBLEMS } from '../problems.js';
import { isUnsaid, unsaidSource, type Source } from '../source.js';
import { isTooDense, mostValues } from './density.js';
import { EventCursor } from './event-cursor.js';
import { eventsOf } from './events.js';
import { blankComments } from './json-comments.js';
import { SourceBuilder, type Document } from './source-builder.js';

/** How to parse a text. */
export interface ParseOptions {
  readonly file?: string;
  readonly isJson?: boolean;
  readonly limits?: Limits | undefined;
  /** Only its keys count here: these tags need no value. */
  readonly yamlTags?: object | undefined;
}

/** The documents of a text, but for the empty ones. */
export interface Parsed {
  readonly documents: Document[];
  readonly locate: Locator;
}

/** Parses YAML, or JSON with comments. */
export function parseDocuments(input: string, options: ParseOptions): Parsed {
  const { file, isJson = false, limits, yamlTags = {} } = options;
  const text = isJson ? blankComments(normalizeText(input)) : normalizeText(input);
  const locate = locatorOf(text, file);
  const most = mostValues(limitOf(limits, 'bytes'));
  if (isTooDense(text, most)) throw faultAt(locate(0), PROBLEMS.manyValues(most));

  const maxDepth = limitOf(limits, 'depth');
  const knowsTag = (tag: string): boolean => Object.hasOwn(yamlTags, tag);
  const documents: Document[] = [];
  try {
    const cursor = new EventCursor(eventsOf(text, isJson, maxDepth, locate), text);
    const builder = new SourceBuilder(cursor, text, { locate, isJson, maxDepth, knowsTag });
    while (!cursor.isDone) {
      const document = builder.readDocument();
      if (!isUnsaid(document.source)) documents.push(document);
    }
  } catch (error) {
    // A depth limit can be raised past what the call stack holds.
    throw isStackOverflow(error) ? faultAt(locate(0), PROBLEMS.parserDepth) : error;
  }
  return { documents, locate };
}

/** The source of a text that must not have several documents. */
export function onlyDocument(
  { documents: [first, second], locate }: Parsed,
  ifSeveral: Refusal = PROBLEMS.secondDocument,
): Source {
  if (second) throw faultAt(locate(second.start), ifSeveral);
  return first?.source ?? unsaidSource({ locate, offset: 0 });
}
