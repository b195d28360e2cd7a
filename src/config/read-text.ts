import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { limitIssue } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { faultAt } from './source.js';

const CHUNK = 65_536;

const CAUSES: Record<string, string> = {
  EISDIR: 'it is a folder',
  EACCES: 'permission was denied',
  EPERM: 'permission was denied',
};

/** The text of a file, in whichever Unicode encoding it was saved. `undefined` if it does not exist. */
export function readText(path: string | URL, file: string, maxBytes: number): string | undefined {
  let bytes: Uint8Array | undefined;
  try {
    bytes = readAtMost(path, maxBytes);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw faultAt(
      { file },
      'invalid_value',
      `expected a readable file, but ${CAUSES[code] ?? code}`,
    );
  }
  if (bytes) return decodeText(bytes, file);
  throw new MappingError([{ ...limitIssue('bytes', maxBytes), location: { file } }]);
}

/** A pipe has no size to ask for, so the limit is also kept while reading. */
function readAtMost(path: string | URL, maxBytes: number): Uint8Array | undefined {
  const descriptor = openSync(path, 'r');
  try {
    if (fstatSync(descriptor).size > maxBytes) return undefined;
    const chunks: Buffer[] = [];
    for (let size = 0; size <= maxBytes;) {
      const chunk = Buffer.allocUnsafe(CHUNK);
      const length = readSync(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      size += length;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

/** By the byte-order mark or, as the YAML specification does, by where the first character's zeros are. */
function encodingOf([a, b, c, d]: Uint8Array): string {
  if (a === 0 && b === 0) return 'utf-32be';
  if (c === 0 && d === 0 && (b === 0 || b === 0xfe)) return 'utf-32le';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return (a === 0xff && b === 0xfe) || b === 0 ? 'utf-16le' : 'utf-8';
}

function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  try {
    return encoding.startsWith('utf-32')
      ? decodeUtf32(bytes, encoding === 'utf-32le')
      : new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = encoding === 'utf-8' ? validStart(bytes).split(/\r\n?|\n/) : [''];
    throw faultAt(
      { file, line: lines.length, column: lines.at(-1)!.length + 1 },
      'syntax',
      'expected UTF-8 or UTF-16 text, but this looks like a legacy code page such as Windows-1252. Save the file as UTF-8',
    );
  }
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
