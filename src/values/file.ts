import * as say from '../errors/english.js';
import type { Converter } from './converter.js';

/** Goes by the tag, as naming the global `File` makes Node.js load its implementation. */
function isBlob(value: unknown): value is Blob & { name?: string } {
  const tag = (value as { [Symbol.toStringTag]?: unknown } | null)?.[Symbol.toStringTag];
  return tag === 'File' || tag === 'Blob';
}

/** A blob with a name. Bun tags its files as blobs. */
export function isFile(value: unknown): value is File {
  return isBlob(value) && typeof value.name === 'string';
}

/** What a browser sends for a file input in which nothing was chosen. */
export function isUnusedFile(value: unknown): boolean {
  return isBlob(value) && value.size === 0 && !value.name;
}

/** The text of the uploads that say they are JSON. A reader cannot await a file's content. */
export const jsonUploads = new WeakMap<File, () => string>();

export const fileConverter: Converter<File> = {
  expected: say.FILE,
  jsonSchema: { type: 'string', contentMediaType: 'application/octet-stream' },
  native: true,
  holds: isFile,
  // A file cannot be changed, so it needs no copy.
  read: (input) => (isFile(input) ? input : say.wrongType(say.FILE, input)),
  readText: () => say.fileAsText,
  write: () => say.fileAsJson,
};
