import * as say from '../errors/english.js';
import type { Limits } from '../errors/issue.js';
import { JsonGauge } from '../errors/json-gauge.js';
import { errorOf, MappingError } from '../errors/mapping-error.js';
import type { Refusal } from '../errors/refusal.js';
import { isError } from '../support/objects.js';
import { decodeAll, decoderFor } from './charset.js';

/** A shorter body parses quickly however deep it is, and the readers then refuse it with a path. */
const SHORTEST_SCANNED = 65_536;

export function parseJson(
  body: Uint8Array,
  charset: string | undefined,
  limits: Limits | undefined,
): unknown {
  const decoder = decoderFor(body, charset, true);
  let text: string;
  try {
    text = decodeAll(decoder, body);
  } catch {
    throw errorOf(say.wrongCharset(decoder.encoding));
  }
  const excess = text.length >= SHORTEST_SCANNED && new JsonGauge(limits).measure(text);
  if (excess) throw new MappingError([excess]);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw errorOf(jsonFaultOf(error, text));
  }
}

/** The engine's own message quotes the body, which may hold a secret. */
export function jsonFaultOf(error: unknown, text?: string): Refusal {
  const message = isError(error) ? error.message : '';
  const position = /at position (\d+)/.exec(message)?.[1];
  if (message.includes('end of JSON') || (text && Number(position) >= text.length)) {
    return say.cutOffJson;
  }
  return say.badJson(position ? Number(position) : undefined);
}
