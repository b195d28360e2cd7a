import { EVENT_ID, parseEvents, YAMLException, type Event } from 'js-yaml';
import * as say from '../../errors/english.js';
import { countUpTo, type Locator } from '../located.js';
import { faultAt, PROBLEMS } from '../problems.js';
import { diagnose } from './diagnose.js';

/** The parser also counts a scalar as a level, and each try at reading a value as a key. */
const DEPTH_OVERHEAD = 4;
/** What the parser refuses in a scalar: control characters, and halves of a surrogate pair. */
const UNPRINTABLE = /(?![\t\n\x85])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;
/** The comments and line breaks before a document that is all in brackets. */
const BEFORE_BRACKETS = /(?<=^|(?:^|\n)---)(?:[ \t]*(?:#[^\n]*)?\n){1,1000}(?= +[[{])/g;
/** The indentation of a line that starts with a closing bracket. */
const BEFORE_CLOSING = /\n *(?=[\]}])/g;
const BLOCK_HEADER = /(?:^|\s)[|>][-+\d]{0,2}(?:[ \t]+#[^\n]*)?$/;

/**
 * The events of a YAML text, or of JSON as the subset that it is. js-yaml refuses a few forms that
 * people write and most parsers take. For those it is given a mended copy, but the events that
 * come back point into `text`, so no value is changed.
 */
export function eventsOf(
  text: string,
  isJson: boolean,
  maxDepth: number,
  locate: Locator,
): Event[] {
  const parse = (input: string): Event[] | YAMLException => {
    try {
      return parseEvents(input, { maxDepth: maxDepth + DEPTH_OVERHEAD });
    } catch (error) {
      if (error instanceof YAMLException) return error;
      throw error;
    }
  };

  let result = parse(text);
  if (Array.isArray(result)) return result;
  const { mended, added } = mend(text);
  if (mended !== text) result = parse(mended);
  const original = (offset: number): number => offset - countUpTo(added, offset - 1);
  if (Array.isArray(result)) {
    if (added.length === 0) return result;
    const stray = strayBracket(moveOffsets(result, original), text);
    if (stray === undefined) return result;
    throw faultAt(locate(stray), PROBLEMS.misaligned);
  }

  const offset = Math.min(original(result.mark?.position ?? 0), text.length);
  if (result.reason.startsWith('nesting exceeded')) {
    throw faultAt(locate(offset), say.tooDeep(maxDepth));
  }
  const [problem, start] = diagnose(result.reason, text, offset, isJson);
  throw faultAt(locate(start), problem);
}

/** A copy that the parser takes, and the offsets in it of the spaces that were added. */
function mend(text: string): { mended: string; added: number[] } {
  const added: number[] = [];
  const mended = text
    .replace(UNPRINTABLE, '~')
    .replace(BEFORE_BRACKETS, (lead) => ' '.repeat(lead.length))
    // A closing bracket commonly lines up with its key, one column short of what YAML asks.
    .replace(BEFORE_CLOSING, (indent: string, at: number, whole: string) => {
      if (followsBlockHeader(whole, at)) return indent;
      added.push(at + indent.length + added.length);
      return `${indent} `;
    });
  return { mended, added };
}

/** The first line of a block scalar sets its indentation, and so must stay where it is. */
function followsBlockHeader(text: string, lineBreak: number): boolean {
  let end = lineBreak;
  while (text[end - 1] === ' ' || text[end - 1] === '\n') end--;
  return BLOCK_HEADER.test(text.slice(text.lastIndexOf('\n', end - 1) + 1, end));
}

/** Where a line starts that only its added space made part of a block scalar. */
function strayBracket(events: Event[], text: string): number | undefined {
  for (const event of events) {
    if (event.type !== EVENT_ID.SCALAR || event.indent < 1) continue;
    const { valueStart, valueEnd, indent } = event;
    for (const line of text.slice(valueStart - 1, valueEnd).matchAll(BEFORE_CLOSING)) {
      if (line[0].length <= indent) return valueStart + line.index;
    }
  }
  return undefined;
}

function moveOffsets(events: Event[], move: (offset: number) => number): Event[] {
  for (const event of events) {
    if (event.type === EVENT_ID.DOCUMENT || event.type === EVENT_ID.POP) continue;
    event.anchorStart = move(event.anchorStart);
    event.anchorEnd = move(event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) continue;
    event.tagStart = move(event.tagStart);
    event.tagEnd = move(event.tagEnd);
    if (event.type === EVENT_ID.SCALAR) {
      event.valueStart = move(event.valueStart);
      event.valueEnd = move(event.valueEnd);
    } else event.start = move(event.start);
  }
  return events;
}
