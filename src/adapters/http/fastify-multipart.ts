import { uploadOf } from '../../request/form-parts.js';
import type { IncomingMessage } from 'node:http';
import * as say from '../../errors/english.js';
import type { Limits } from '../../errors/issue.js';
import { limitOf } from '../../errors/limits.js';
import { errorOf } from '../../errors/mapping-error.js';
import { asScreened } from '../../form/uploads.js';
import { isBytes, isObject } from '../../support/objects.js';
import * as server from './english.js';
import { listOf, withEntries } from './form-entries.js';

type Bytes = Uint8Array<ArrayBuffer>;

/** One part, as `@fastify/multipart` describes it. */
interface Part {
  fieldname?: string;
  /** All the parts of the request. */
  fields: object;
  value?: unknown;
  valueTruncated?: boolean;
  file?: { truncated: boolean; bytesRead: number };
  filename?: string;
  mimetype?: string;
  toBuffer(): Promise<Bytes>;
}

/** A request that `@fastify/multipart` may have decorated. */
export interface MultipartRequest {
  raw: IncomingMessage;
  parts?: () => AsyncIterable<Part>;
}

/** Reads the fields and files that the plugin left in the stream. `undefined` without the plugin. */
export async function streamedForm(
  request: MultipartRequest,
  limits: Limits | undefined,
): Promise<object | undefined> {
  const { raw } = request;
  if (!request.parts) return undefined;
  // The plugin bounds each part but not their sum, and here they are all held in memory.
  const maxBytes = limitOf(limits, 'bytes');
  if (Number(raw.headers['content-length']) > maxBytes) throw errorOf(say.manyBytes(maxBytes));
  try {
    const entries = readParts(request.parts());
    return withEntries({}, await Promise.race([entries, overflowOf(raw, maxBytes)]));
  } catch (error) {
    // What is left is thrown away unread, so that the answer reaches a client that is still sending.
    raw.unpipe().resume();
    throw error;
  }
}

async function readParts(parts: AsyncIterable<Part>): Promise<[string, unknown][]> {
  const entries: [string, unknown][] = [];
  for await (const part of parts) entries.push(await entryOf(part));
  return entries;
}

/** Rejects as soon as more than `maxBytes` have arrived, and otherwise never settles. */
function overflowOf(body: IncomingMessage, maxBytes: number): Promise<never> {
  return new Promise((_, reject) => {
    let size = 0;
    body.on('data', function count({ length }: Uint8Array) {
      size += length;
      if (size <= maxBytes) return;
      body.off('data', count);
      reject(errorOf(say.manyBytes(maxBytes)));
    });
  });
}

/** The fields and files that the plugin put in the body, under either `attachFieldsToBody`. */
export async function attachedForm(body: object): Promise<object> {
  const entries: [string, unknown][] = [];
  for (const [name, items] of Object.entries(body)) {
    if (!listOf(items).some((item) => isBytes(item) || isPartOf(body, item))) {
      entries.push([name, items]);
      continue;
    }
    for (const item of listOf(items)) {
      entries.push(isPartOf(body, item) ? await entryOf(item) : [name, fileOf(name, item)]);
    }
  }
  return withEntries({}, entries);
}

/** A field sent as JSON can look like a part, but cannot refer back to the body. */
function isPartOf(body: object, item: unknown): item is Part {
  return isObject(item) && 'fields' in item && item.fields === body;
}

async function entryOf(part: Part): Promise<[string, unknown]> {
  if (part.fieldname === undefined) throw errorOf(say.badPartName);
  return [part.fieldname, await valueOf(part, part.fieldname)];
}

async function valueOf(part: Part, name: string): Promise<unknown> {
  const { file } = part;
  const content = file && part.value === undefined ? await part.toBuffer() : undefined;
  if (file?.truncated ?? part.valueTruncated) throw errorOf(server.serverBytes, [name]);
  if (!file || !content) return part.value;
  // An `onFile` handler sent the content elsewhere, so there is nothing to bind.
  if (content.length < file.bytesRead) return undefined;
  return asScreened(uploadOf(content, part.filename ?? '', part.mimetype));
}

/** Under `'keyValues'` a file is a bare buffer, and an unused input an empty one. */
function fileOf(name: string, item: unknown): unknown {
  if (!isBytes(item)) return item;
  return new File([item as Bytes], item.length > 0 ? name : '');
}
