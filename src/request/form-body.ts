import { limitIssue } from '../errors/limits.js';
import { errorOf, MappingError } from '../errors/mapping-error.js';
import { escapedByteAt, PairScanner } from '../form/urlencoded.js';
import { binaryText } from '../support/binary-text.js';
import { decodeAll, decoderFor } from './charset.js';
import type { MediaType } from './media-type.js';

/** An urlencoded body as text or, if its escapes are in a legacy charset, as decoded pairs. */
export function parseUrlencoded(
  body: Uint8Array,
  mediaType: MediaType,
  maxFields: number,
): string | URLSearchParams {
  const decoder = decoderFor(body, mediaType, false);
  if (decoder.encoding.startsWith('utf-')) return decoder.decode(body);
  const pairs = new URLSearchParams();
  const scanner = new PairScanner(binaryText(body));
  // One pair too many is enough for the binder to refuse.
  for (let count = 0; count <= maxFields && scanner.advance(); count++) {
    const [key, value] = [scanner.key(), scanner.encodedValue()].map((part) =>
      decodeAll(decoder, bytesOf(part)),
    );
    pairs.append(key!, value!);
  }
  return pairs;
}

/** All of a part is decoded at once: in Shift_JIS, a plain letter can be the second half of an escape. */
function bytesOf(part: string): Uint8Array {
  const bytes = new Uint8Array(part.length);
  let length = 0;
  for (let at = 0; at < part.length; at++) {
    const escaped = part[at] === '%' ? escapedByteAt(part, at) : undefined;
    bytes[length++] = escaped ?? (part[at] === '+' ? 32 : part.charCodeAt(at));
    if (escaped !== undefined) at += 2;
  }
  return bytes.subarray(0, length);
}

export async function parseMultipart(
  body: Uint8Array<ArrayBuffer>,
  { parameters }: MediaType,
  maxFields: number,
): Promise<FormData> {
  const boundary = parameters.get('boundary');
  if (!boundary) throw errorOf('syntax', 'expected a boundary in the multipart Content-Type');
  // Parsing is slow for each part, so too many are refused by a count of the boundaries.
  const text = new TextDecoder('latin1').decode(body);
  if (text.split(`\n--${boundary}`, maxFields + 3).length > maxFields + 2) {
    throw new MappingError([limitIssue('formFields', maxFields)]);
  }
  try {
    const headers = { 'content-type': `multipart/form-data; boundary="${boundary}"` };
    return await new Response(body, { headers }).formData();
  } catch {
    throw errorOf('syntax', 'expected a whole multipart body, but it is malformed or cut off');
  }
}
