import * as say from '../errors/english.js';
import { errorOf } from '../errors/mapping-error.js';

/** The decoder for a body's charset. A `fatal` one throws on bytes that are not of it. */
export function decoderFor(
  body: Uint8Array,
  charset: string | undefined,
  fatal: boolean,
): TextDecoder {
  try {
    return new TextDecoder(markedCharset(body) ?? charset, { fatal });
  } catch {
    throw errorOf(say.unknownCharset);
  }
}

/** Some Node.js versions read windows-1252 as Latin-1 unless they are streaming. */
export function decodeAll(decoder: TextDecoder, bytes: Uint8Array): string {
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** A byte-order mark outranks the declared charset, as in the Encoding standard. */
function markedCharset([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8' : undefined;
}
