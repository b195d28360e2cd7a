import { escapedByteAt, PairScanner } from '../form/urlencoded.js';
import { binaryText } from '../support/binary-text.js';
import { replaceEvery } from '../support/replace-every.js';
import { decodeAll, decoderFor } from './charset.js';

/** An urlencoded body as text or, if its escapes are in a legacy charset, as decoded pairs. */
export function parseUrlencoded(
  body: Uint8Array,
  charset: string | undefined,
  maxFields: number,
): string | URLSearchParams {
  const decoder = decoderFor(body, charset, false);
  if (decoder.encoding.startsWith('utf-')) return decoder.decode(body);
  const pairs = new URLSearchParams();
  const scanner = new PairScanner(binaryText(body));
  // One pair too many is enough for the binder to refuse.
  for (let count = 0; count <= maxFields && scanner.advance(); count++) {
    const [key, value] = [scanner.key(), scanner.encodedValue()].map((part) =>
      decodeAll(decoder, unescapeBytes(replaceEvery(part, '+', ' '))),
    );
    pairs.append(key!, value!);
  }
  return pairs;
}

/** The bytes of %-escaped text. They are decoded at once: in Shift_JIS, a plain letter can be the second half of an escape. */
export function unescapeBytes(part: string): Uint8Array {
  const bytes = new Uint8Array(part.length);
  let length = 0;
  for (let at = 0; at < part.length; at++) {
    const escaped = part[at] === '%' ? escapedByteAt(part, at) : undefined;
    bytes[length++] = escaped ?? part.charCodeAt(at);
    if (escaped !== undefined) at += 2;
  }
  return bytes.subarray(0, length);
}
