import { errorOf } from '../errors/mapping-error.js';
import type { MediaType } from './media-type.js';

/** The decoder for a body's charset. A `fatal` one throws on bytes that are not of it. */
export function decoderFor(body: Uint8Array, mediaType: MediaType, fatal: boolean): TextDecoder {
  try {
    return new TextDecoder(charsetOf(body, mediaType), { fatal });
  } catch {
    throw errorOf('unsupported_media_type', 'expected a known charset, such as utf-8');
  }
}

/** Some Node.js versions read windows-1252 as Latin-1 unless they are streaming. */
export function decodeAll(decoder: TextDecoder, bytes: Uint8Array): string {
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** A byte-order mark outranks the declared charset, as in the Encoding standard. */
function charsetOf([first, second, third]: Uint8Array, { parameters }: MediaType): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  return parameters.get('charset') ?? 'utf-8';
}
