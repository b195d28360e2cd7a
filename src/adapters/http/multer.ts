import { uploadOf } from '../../request/form-parts.js';
import { isUtf8 } from 'node:buffer';
import { openAsBlob } from 'node:fs';
import { asScreened } from '../../form/uploads.js';
import { isList, isObject } from '../../support/objects.js';
import { withEntries } from './form-entries.js';

/** One upload, as multer's memory or disk storage describes it. */
interface MulterFile {
  fieldname: string;
  originalname: string;
  mimetype: string;
  buffer?: Uint8Array<ArrayBuffer>;
  path?: string;
}

/** A request that multer may have read. */
export interface MulterRequest {
  body?: unknown;
  file?: unknown;
  files?: unknown;
}

/** A form's fields together with the uploads that multer set aside, each as a web `File`. */
export async function withUploads(
  { body, file, files }: MulterRequest,
  isWanted: (name: string) => boolean = () => true,
): Promise<unknown> {
  const groups = isObject(files) && !isList(files) ? Object.values(files) : files;
  const uploads = [file, groups]
    .flat(2)
    .filter(isStored)
    .filter(({ fieldname }) => isWanted(fieldname));
  if (uploads.length === 0) return body;
  return withEntries(body ?? {}, await Promise.all(uploads.map(toEntry)));
}

async function toEntry(upload: MulterFile): Promise<[string, File]> {
  const file = upload.buffer
    ? uploadOf(upload.buffer, nameOf(upload), upload.mimetype)
    : new File([await openAsBlob(upload.path!)], nameOf(upload), { type: upload.mimetype });
  return [upload.fieldname, asScreened(file)];
}

/** Browsers send a name in UTF-8, which multer by default reads as Latin-1. */
function nameOf({ originalname }: MulterFile): string {
  const bytes = Buffer.from(originalname, 'latin1');
  const isMisread = bytes.toString('latin1') === originalname && isUtf8(bytes);
  return isMisread ? bytes.toString() : originalname;
}

/** Other storage engines send the content elsewhere, so there is nothing to bind. */
function isStored(file: unknown): file is MulterFile {
  return isObject(file) && 'originalname' in file && ('buffer' in file || 'destination' in file);
}
