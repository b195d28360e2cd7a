import type { Limits } from '../../errors/issue.js';
import { limitIssue, limitOf } from '../../errors/limits.js';
import { MappingError } from '../../errors/mapping-error.js';
import { isObject } from '../../support/objects.js';
import { listOf, withEntries } from './form-entries.js';
import { tooLarge } from './parser-faults.js';

type Bytes = Uint8Array<ArrayBuffer>;

/** One part, as `@fastify/multipart` describes it. */
interface Part {
  fieldname: string;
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
  parts?: () => AsyncIterable<Part>;
}

/** Reads the fields and files that the plugin left in the stream. `undefined` without the plugin. */
export async function streamedForm(
  request: MultipartRequest,
  limits: Limits | undefined,
): Promise<object | undefined> {
  if (!request.parts) return undefined;
  // The plugin bounds each part but not their sum, and here they are all held in memory.
  const maxBytes = limitOf(limits, 'bytes');
  let size = 0;
  const entries: [string, unknown][] = [];
  let refusal: MappingError | undefined;
  for await (const part of request.parts()) {
    // The rest is still read, so that the answer reaches a client that is sending.
    const value = await valueOf(part);
    size += part.file?.bytesRead ?? Buffer.byteLength(textOf(value));
    if (size > maxBytes) refusal ??= new MappingError([limitIssue('bytes', maxBytes)]);
    else entries.push([part.fieldname, value]);
  }
  if (refusal) throw refusal;
  return withEntries({}, entries);
}

/** The fields and files that the plugin put in the body, under either `attachFieldsToBody`. */
export async function attachedForm(body: object): Promise<object> {
  const entries: [string, unknown][] = [];
  for (const [name, items] of Object.entries(body)) {
    if (!listOf(items).some((item) => item instanceof Uint8Array || isPartOf(body, item))) {
      entries.push([name, items]);
      continue;
    }
    for (const item of listOf(items)) {
      entries.push([name, isPartOf(body, item) ? await valueOf(item) : fileOf(name, item)]);
    }
  }
  return withEntries({}, entries);
}

/** A field sent as JSON can look like a part, but cannot refer back to the body. */
function isPartOf(body: object, item: unknown): item is Part {
  return isObject(item) && 'fields' in item && item.fields === body;
}

async function valueOf(part: Part): Promise<unknown> {
  const { file } = part;
  const content = file && part.value === undefined ? await part.toBuffer() : undefined;
  if (file?.truncated ?? part.valueTruncated) throw tooLarge('bytes', [part.fieldname]);
  if (!file || !content) return part.value;
  // An `onFile` handler sent the content elsewhere, so there is nothing to bind.
  if (content.length < file.bytesRead) return undefined;
  return new File([content], part.filename ?? '', { type: part.mimetype });
}

/** Under `'keyValues'` a file is a bare buffer, and an unused input an empty one. */
function fileOf(name: string, item: unknown): unknown {
  if (!(item instanceof Uint8Array)) return item;
  return new File([item as Bytes], item.length > 0 ? name : '');
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
