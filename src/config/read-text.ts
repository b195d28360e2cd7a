import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import * as say from '../errors/english.js';
import type { Refusal } from '../errors/refusal.js';
import { decodeText } from './decode-text.js';
import { faultAt, PROBLEMS } from './problems.js';

const CHUNK = 65_536;

const CAUSES: Record<string, Refusal> = {
  EISDIR: PROBLEMS.folder,
  EACCES: PROBLEMS.forbiddenFile,
  EPERM: PROBLEMS.forbiddenFile,
};

/** The text of a file. `undefined` if it does not exist. */
export function readText(file: string, maxBytes: number): string | undefined {
  let bytes: Uint8Array | undefined;
  try {
    bytes = readAtMost(file, maxBytes);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw faultAt({ file }, CAUSES[code] ?? PROBLEMS.unreadableFile(code));
  }
  if (bytes) return decodeText(bytes, file);
  throw faultAt({ file }, say.manyBytes(maxBytes));
}

/** A pipe has no size to ask for, so the limit is also kept while reading. */
function readAtMost(path: string, maxBytes: number): Uint8Array | undefined {
  const descriptor = openSync(path, 'r');
  try {
    if (fstatSync(descriptor).size > maxBytes) return undefined;
    const buffer = Buffer.allocUnsafe(CHUNK);
    const chunks: Buffer[] = [];
    for (let size = 0; size <= maxBytes;) {
      const length = readSync(descriptor, buffer);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, length)));
      size += length;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}
