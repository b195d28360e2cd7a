import { isList, isObject, type Bag } from '../support/objects.js';
import { restorerOf } from './entity-type.js';
import type { Document, Schema, TrackedList } from './mongoose-shapes.js';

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

/** Whether a path can have this key, which a `Map` is strict about. */
export function takesKey({ paths }: Schema, path: string, key: string): boolean {
  return paths[path]?.instance !== 'Map' || !/^\$|\.|^(__proto__|constructor|prototype)$/.test(key);
}

/** {@link takesKey} for a property of a plain object, which may stand for a group of paths. */
export function takesKeyInGroup(holder: object, property: string, key: string): boolean {
  const known = groups.get(holder);
  return !known || takesKey(known.document.$__schema!, `${known.path}.${property}`, key);
}

/** Whether the schema has this path, and the query did not select it. */
export function isLeftOut(document: Document, path: string): boolean {
  return path in document.$__schema!.paths && !document.isSelected(path);
}

/** The paths of a schema and of those inside it. */
export function pathsWithin(schema: Schema, above: Schema[] = []): string[] {
  if (above.includes(schema)) return [];
  return Object.entries(schema.paths).flatMap(([path, { schema: inner }]) => [
    path,
    ...(inner ? pathsWithin(inner, [...above, schema]).map((below) => `${path}.${below}`) : []),
  ]);
}

/** Functions that put back what a document, its groups and their lists hold now, with no setter and no dirty mark. */
export function restorersOf(document: Document): (() => void)[] {
  const at = (path: string): unknown =>
    path
      .split('.')
      .reduce<unknown>((holder, key) => isObject(holder) && (holder as Bag)[key], document._doc);
  const stores = [document._doc, ...Object.keys(document.$__schema!.nested).map(at)].filter(
    isObject,
  );
  return stores.flatMap((store) => [
    restorerOf(store as Bag),
    ...Object.values(store).filter(isList).map(listRestorer),
  ]);
}

/** A list also keeps the operations that a save is to send, which a later change would send with its own. */
function listRestorer(list: unknown[] & TrackedList): () => void {
  const raw = list.__array ?? list;
  const items = [...raw];
  const pending = { ...list.$atomics?.() } as Bag & { $push?: { $each: unknown[] } };
  if (pending.$push) pending.$push = { ...pending.$push, $each: [...pending.$push.$each] };
  return () => {
    Object.assign(raw, items).length = items.length;
    const atomics = list.$atomics?.() ?? {};
    for (const operation of Object.keys(atomics)) delete atomics[operation];
    Object.assign(atomics, pending);
  };
}
