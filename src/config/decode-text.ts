import type { IssueLocation } from '../errors/issue.js';
import { faultAt, PROBLEMS } from './problems.js';

/** A file's bytes as text, in whichever Unicode encoding it was saved. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  const text = decodeStrictly(bytes, encoding);
  if (text === undefined) {
    if (encoding === 'utf-8')
      throw faultAt(endOf(validStart(bytes), file), PROBLEMS.legacyEncoding);
    throw faultAt(endOf('', file), PROBLEMS.brokenEncoding(encoding.toUpperCase()));
  }
  const zero = text.indexOf('\0');
  if (zero >= 0) throw faultAt(endOf(text.slice(0, zero), file), PROBLEMS.mixedEncodings);
  return text;
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return encoding.startsWith('utf-32')
      ? decodeUtf32(bytes, encoding === 'utf-32le')
      : new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function endOf(text: string, file: string): IssueLocation {
  const lines = normalizeText(text).split('\n');
  return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** By the byte-order mark or, as the YAML specification does, by where the first character's zeros are. */
function encodingOf([a, b, c, d]: Uint8Array): string {
  if (a === 0 && b === 0) return 'utf-32be';
  if (c === 0 && d === 0 && (b === 0 || b === 0xfe)) return 'utf-32le';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return (a === 0xff && b === 0xfe) || b === 0 ? 'utf-16le' : 'utf-8';
}

/** The text before the first byte that is not UTF-8. */
function validStart(bytes: Uint8Array): string {
  const repaired = Buffer.from(Buffer.from(bytes).toString());
  const end = bytes.findIndex((byte, i) => byte !== repaired[i]);
  return new TextDecoder().decode(bytes.subarray(0, end), { stream: true });
}

function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    text += String.fromCodePoint(view.getUint32(at, isLittleEndian));
  }
  return text;
}

/** Drops a byte-order mark, and makes every line end in `\n`. */
export function normalizeText(text: string): string {
  return text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
}
