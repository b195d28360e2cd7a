import { limitIssue } from '../../errors/limits.js';
import { MappingError } from '../../errors/mapping-error.js';
import { isObject } from '../../support/objects.js';

/** One part, as `@fastify/multipart` describes it. */
interface Part {
  type: 'field' | 'file';
  fieldname: string;
  value?: unknown;
  valueTruncated?: boolean;
  filename?: string;
  mimetype?: string;
  toBuffer(): Promise<Uint8Array<ArrayBuffer>>;
}

/** A request that `@fastify/multipart` may have decorated. */
interface MultipartRequest {
  body?: unknown;
  parts?: () => AsyncIterable<Part>;
}

/** The fields and files of a multipart request, under each of the plugin's three ways to give them. */
export async function multipartForm(request: MultipartRequest): Promise<Map<string, unknown[]>> {
  const form = new Map<string, unknown[]>();
  const add = async (name: string, item: unknown): Promise<void> => {
    const value = await valueOf(name, item);
    if (!form.get(name)?.push(value)) form.set(name, [value]);
  };
  if (isObject(request.body)) {
    for (const [name, items] of Object.entries(request.body)) {
      for (const item of [items].flat()) await add(name, item);
    }
  } else for await (const part of request.parts?.() ?? []) await add(part.fieldname, part);
  return form;
}

async function valueOf(name: string, item: unknown): Promise<unknown> {
  // Under `attachFieldsToBody: 'keyValues'` a file is a bare buffer, and an unused input an empty one.
  if (item instanceof Uint8Array)
    return new File([item as Uint8Array<ArrayBuffer>], item.length > 0 ? name : '');
  if (!isObject(item) || !('fieldname' in item)) return item;
  const part = item as Part;
  if (part.type === 'file')
    return new File([await part.toBuffer()], part.filename ?? '', { type: part.mimetype });
  if (!part.valueTruncated) return part.value;
  throw new MappingError([limitIssue('bytes', String(part.value).length, [name])]);
}
