import type { Limits } from '../errors/issue.js';
import { limitIssue, limitOf } from '../errors/limits.js';
import { errorOf, MappingError } from '../errors/mapping-error.js';
import { binaryBytes, binaryText } from '../support/binary-text.js';
import type { Origin } from './bind-from.js';
import { bodyKindOf, parseMediaType, type MediaType } from './media-type.js';
import { readBody, type BodySource } from './read-body.js';

type Bytes = Uint8Array<ArrayBuffer>;

/** A request's input, and how it is to be read. */
export interface Payload {
  readonly from: Origin;
  readonly input: unknown;
}

/** Reads and parses a body by its content type and charset. */
export async function parseBody(request: BodySource, limits: Limits | undefined): Promise<Payload> {
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity') {
    throw errorOf('unsupported_media_type', 'expected a body with no Content-Encoding');
  }
  const mediaType = parseMediaType(request.headers.get('content-type'));
  const kind = bodyKindOf(mediaType);
  if (!kind && mediaType.essence !== '') throw unsupportedType();
  const body = await readBody(request, limitOf(limits, 'bytes'));

  switch (kind) {
    case 'json':
      return { from: 'json', input: parseJson(body, mediaType) };
    case 'urlencoded':
      return { from: 'form', input: parseUrlencoded(body, mediaType) };
    case 'multipart':
      return {
        from: 'form',
        input: await parseMultipart(body, mediaType, limitOf(limits, 'formFields')),
      };
    default:
      if (body.length > 0) throw unsupportedType();
      // No body is not an emptied form, so nothing is unticked.
      return { from: 'json', input: {} };
  }
}

/** The error for a body that is neither JSON nor a form. */
export function unsupportedType(): MappingError {
  return errorOf(
    'unsupported_media_type',
    'expected a Content-Type of application/json, application/x-www-form-urlencoded or multipart/form-data',
  );
}

function decoderFor(charset: string, fatal: boolean): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal });
  } catch {
    throw errorOf('unsupported_media_type', 'expected a known charset, such as utf-8');
  }
}

/** Some Node.js versions read windows-1252 as Latin-1 unless they are streaming. */
function decodeAll(decoder: TextDecoder, bytes: Uint8Array): string {
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** A byte-order mark outranks the declared charset, as in the Encoding standard. */
function charsetOf([first, second, third]: Bytes, { parameters }: MediaType): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  return parameters.get('charset') ?? 'utf-8';
}

function parseJson(body: Bytes, mediaType: MediaType): unknown {
  const decoder = decoderFor(charsetOf(body, mediaType), true);
  let text: string;
  try {
    text = decodeAll(decoder, body);
  } catch {
    throw errorOf('syntax', `expected ${decoder.encoding} text; name the charset in Content-Type`);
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

/** Urlencoded text whose escapes are UTF-8, whatever charset they were sent in. */
function parseUrlencoded(body: Bytes, mediaType: MediaType): string {
  const decoder = decoderFor(charsetOf(body, mediaType), false);
  if (decoder.encoding.startsWith('utf-')) return decoder.decode(body);
  // In Shift_JIS and its like, an unescaped letter can be the second half of an escaped character.
  const recode = (part: string): string => {
    const raw = part
      .replaceAll('+', ' ')
      .replace(/%([\da-f]{2})/gi, (_, hex: string) => byteOf(hex));
    return encodeURIComponent(decodeAll(decoder, binaryBytes(raw)));
  };
  return binaryText(body).replace(/[^&=]+/g, (part) =>
    /[%\x80-\xff]/.test(part) ? recode(part) : part,
  );
}

async function parseMultipart(
  body: Bytes,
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

function byteOf(hex: string): string {
  return String.fromCharCode(parseInt(hex, 16));
}
