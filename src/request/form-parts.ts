import * as say from '../errors/english.js';
import { errorOf } from '../errors/mapping-error.js';
import { withoutFolders } from '../form/uploads.js';
import { binaryBytes } from '../support/binary-text.js';
import { jsonUploads } from '../values/file.js';
import { decodeAll, decoderFor } from './charset.js';
import { unescapeBytes } from './form-body.js';
import { parseMediaType } from './media-type.js';

/** One part of a multipart body. */
export interface Part {
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly bytes: Uint8Array;
}

/** The fields and files that the parts stand for. */
export function formOf(parts: Part[]): FormData {
  const fields = parts.map(fieldOf);
  // A browser fills in a hidden field of this name with the charset of all the others.
  const declared = fields.find(({ name }) => name === '_charset_')?.bytes;
  const formCharset = declared?.length ? decodeText(declared, undefined) : undefined;

  const form = new FormData();
  for (const { name, filename, type, bytes } of fields) {
    if (filename !== undefined) form.append(name, uploadOf(bytes, filename, type));
    else {
      const charset = parseMediaType(type).parameters.get('charset') ?? formCharset;
      form.append(name, decodeText(bytes, charset));
    }
  }
  return form;
}

/** A part as a file. `FormData` sends a JSON blob as one too, so a `t.json` can read that. */
export function uploadOf(
  bytes: Uint8Array<ArrayBuffer>,
  name: string,
  type: string | undefined,
): File {
  const file = new File([bytes], name, { type });
  if (/^application\/(?:[\w.-]+\+)?json\b/i.test(type ?? '')) {
    jsonUploads.set(file, () => decodeText(bytes, parseMediaType(type).parameters.get('charset')));
  }
  return file;
}

interface Field {
  readonly name: string;
  readonly filename: string | undefined;
  readonly type: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

function fieldOf({ headers, bytes }: Part): Field {
  const { parameters } = parseMediaType(headers['content-disposition']);
  const name = parameterOf(parameters, 'name');
  if (name === undefined) throw errorOf(say.badPartName);
  const filename = parameterOf(parameters, 'filename');
  const isBase64 = headers['content-transfer-encoding']?.toLowerCase() === 'base64';
  return {
    name,
    filename: filename && withoutFolders(filename),
    type: headers['content-type'] ?? 'text/plain',
    bytes: (isBase64 ? fromBase64(decodeText(bytes, undefined)) : bytes) as Field['bytes'],
  };
}

/** A name, in any of the three ways in which clients escape one. */
function parameterOf(parameters: ReadonlyMap<string, string>, key: string): string | undefined {
  // RFC 8187: `filename*=utf-8''%C3%A9.txt`.
  const [, charset, escaped] = /^([\w-]+)'[\w-]*'(.+)/.exec(parameters.get(`${key}*`) ?? '') ?? [];
  if (escaped) return decodeText(unescapeBytes(escaped), charset);
  // RFC 2047, as .NET writes it: `=?utf-8?B?w6k=?=`.
  const value = parameters.get(key);
  const base64 = value && /^=\?utf-8\?B\?([\w+/=]*)\?=$/i.exec(value)?.[1];
  if (base64) return decodeText(fromBase64(base64), undefined);
  // Browsers escape these three characters only.
  return value?.replace(/%(22|0D|0A)/gi, decodeURIComponent);
}

function decodeText(bytes: Uint8Array, charset: string | undefined): string {
  return decodeAll(decoderFor(bytes, charset, false), bytes);
}

function fromBase64(text: string): Uint8Array {
  try {
    return binaryBytes(atob(text));
  } catch {
    throw errorOf(say.badMultipart);
  }
}
