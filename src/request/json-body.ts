import { limitIssue } from '../errors/limits.js';
import { errorOf, MappingError } from '../errors/mapping-error.js';
import { decodeAll, decoderFor } from './charset.js';
import type { MediaType } from './media-type.js';

/** A shorter body parses quickly however deep it is, and the readers then refuse it with a path. */
const SHORTEST_SCANNED = 65_536;

export function parseJson(body: Uint8Array, mediaType: MediaType, maxDepth: number): unknown {
  const decoder = decoderFor(body, mediaType, true);
  let text: string;
  try {
    text = decodeAll(decoder, body);
  } catch {
    throw errorOf('syntax', `expected ${decoder.encoding} text; name the charset in Content-Type`);
  }
  if (text.length >= SHORTEST_SCANNED && isTooDeep(text, maxDepth)) {
    throw new MappingError([limitIssue('depth', maxDepth)]);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw errorOf('syntax', describeJsonFault(error, text));
  }
}

/** The engine's own message quotes the body, which may hold a secret. */
export function describeJsonFault(error: unknown, text?: string): string {
  const message = error instanceof Error ? error.message : '';
  const position = /at position (\d+)/.exec(message)?.[1];
  if (message.includes('end of JSON') || (text && Number(position) >= text.length)) {
    return 'expected valid JSON, but it ends too early';
  }
  return `expected valid JSON${position ? `; the first fault is at position ${position}` : ''}`;
}

function isTooDeep(json: string, maxDepth: number): boolean {
  let depth = 0;
  let isInString = false;
  for (let at = 0; at < json.length && depth <= maxDepth; at++) {
    const character = json[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > maxDepth;
}
