import {
  MaxHeaderSizeExceededError,
  MaxPartsExceededError,
  MultipartParseError,
  MultipartParser,
  type MultipartPart,
} from '@remix-run/multipart-parser';
import * as say from '../errors/english.js';
import { errorOf } from '../errors/mapping-error.js';
import { binaryText } from '../support/binary-text.js';
import { formOf, type Part } from './form-parts.js';
import type { MediaType } from './media-type.js';
import { ByteBuffer } from './read-body.js';

const LONGEST_BOUNDARY = 70;
const LONGEST_HEADERS = 16_384;
/** The parser keeps an object for each piece of a part, so tiny chunks are joined for it. */
const SMALLEST_PIECE = 1024;

/** Parses a multipart body as it arrives, and stops at its first fault or one part too many. */
export async function parseMultipart(
  chunks: AsyncIterable<Uint8Array>,
  { parameters }: MediaType,
  maxParts: number,
): Promise<FormData> {
  const boundary = parameters.get('boundary');
  if (!boundary || boundary.length > LONGEST_BOUNDARY) throw errorOf(say.badBoundary);
  const newParser = (maxHeaderSize: number): MultipartParser =>
    new MultipartParser(boundary, {
      maxParts,
      maxHeaderSize,
      maxFileSize: Infinity,
      maxTotalSize: Infinity,
    });

  const parser = newParser(LONGEST_HEADERS);
  const pieces: Uint8Array[] = [];
  const parts: MultipartPart[] = [];
  let inLatin1: Part['headers'][] | undefined;
  const headersOf = (part: MultipartPart, index: number): Part['headers'] => {
    try {
      return part.headers;
    } catch {
      return (inLatin1 ??= latin1Headers(pieces, newParser(Infinity)))[index] ?? {};
    }
  };

  try {
    for await (const piece of piecesOf(chunks)) {
      pieces.push(piece);
      for (const part of parser.write(piece)) parts.push(part);
    }
    if (pieces.length > 0) parser.finish();
    return formOf(parts.map((part, i) => ({ headers: headersOf(part, i), bytes: part.bytes })));
  } catch (error) {
    if (error instanceof MaxPartsExceededError) throw errorOf(say.manyFields(maxParts));
    if (error instanceof MaxHeaderSizeExceededError) throw errorOf(say.longPartHeaders);
    throw error instanceof MultipartParseError ? errorOf(say.badMultipart) : error;
  }
}

async function* piecesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let pending = new ByteBuffer();
  for await (const chunk of chunks) {
    pending.append(chunk);
    if (pending.bytes.length < SMALLEST_PIECE) continue;
    yield pending.bytes;
    pending = new ByteBuffer();
  }
  if (pending.bytes.length > 0) yield pending.bytes;
}

/** Older clients write a file's name in Latin-1. The parser reads only UTF-8, so it gets the body in that. */
function latin1Headers(pieces: Uint8Array[], parser: MultipartParser): Part['headers'][] {
  const encoder = new TextEncoder();
  return pieces.flatMap((piece) =>
    Array.from(parser.write(encoder.encode(binaryText(piece))), (part) => part.headers),
  );
}
