import type { Bag } from '../support/objects.js';
import type { Document, Schema } from './mongoose-shapes.js';

/** The plain objects that stand for groups of paths, each with what it held when it was read. */
export const groups = new WeakMap<
  object,
  { document: Document; path: string; held: Bag; touched: Set<string> }
>();

/** Whether a plain object stands for a group of a stored document's paths, and the query left this one out. */
export function isUnselectedInGroup(group: object, key: string): boolean {
  const known = groups.get(group);
  return (
    !!known &&
    !known.document.$isNew &&
    known.held[key] === undefined &&
    isLeftOut(known.document, `${known.path}.${key}`)
  );
}

/** If the holder stands for a group of paths, notes that one's value was changed in place. Says whether it does. */
export function touchInGroup(holder: object, key: string): boolean {
  return groups.get(holder)?.touched.add(key) !== undefined;
}

/** Whether a plain object stands for a group of paths. */
export function isGroup(holder: object): boolean {
  return groups.has(holder);
}

/** Whether the schema has this path, and the query did not select it. */
export function isLeftOut(document: Document, path: string): boolean {
  const { paths, nested } = document.$__schema!;
  return (path in paths || path in nested) && !document.isSelected(path);
}

/** The paths of a schema and of those inside it. */
export function pathsWithin(schema: Schema, above: Schema[] = []): string[] {
  if (above.includes(schema)) return [];
  return Object.entries(schema.paths).flatMap(([path, { schema: inner }]) => [
    path,
    ...(inner ? pathsWithin(inner, [...above, schema]).map((below) => `${path}.${below}`) : []),
  ]);
}
