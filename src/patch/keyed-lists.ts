import { asBag } from '../codec/read/locate.js';
import { modelReaderOf, readerOf } from '../codec/read/readers.js';
import type { Draft } from '../copy/draft.js';
import { Context } from '../errors/context.js';
import { classOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { modelsOf, type ListType } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { equal } from '../copy/equal.js';
import { identityOf } from '../copy/identity.js';
import { isObject, readKey, type Bag, type Key } from '../support/objects.js';
import type { PatchState } from './patch-state.js';

/** An id is often `readOnly`. Input may not set it, but must be able to name it. */
const keyReaders = new ViewCache((field: Field, view) => {
  const trusted = view.with({ trusted: true, validate: false });
  return modelsOf((field.type as ListType).item).flatMap((model) =>
    modelReaderOf(model, trusted).fields.filter((r) => r.field.property === field.options.mergeBy),
  );
});

/** Plans a patch of a `mergeBy` list: matching items are patched, new ones appended, the others kept. */
export function patchKeyedList(
  state: PatchState,
  field: Field,
  draft: Draft,
  items: unknown[],
  view: View,
  depth: number,
): void {
  const { context } = state;
  if (depth >= context.maxDepth) return context.tooDeep();
  const list = draft.target as unknown[];
  const { item: type } = field.type as ListType;
  const property = field.options.mergeBy!;
  const indexes = new Map<unknown, number>();
  for (let i = list.length - 1; i >= 0; i--) {
    const item = list[i];
    if (isObject(item)) indexes.set(identityOf(readKey(item, property)), i);
  }

  const named = new Set<unknown>();
  let { length } = list;
  for (let i = 0; i < items.length && !context.stopped; i++) {
    const mark = context.count;
    const raw = items[i];
    const { key, rest } = splitKey(field, raw, view, context);
    const index = key === undefined ? undefined : indexes.get(key);
    if (key !== undefined && named.size === named.add(key).size) {
      context.report('duplicate_key', `expected each ${property} once in the list`);
    } else if (
      index === undefined ||
      !state.merge(type, list[index], rest, draft, index, view, depth + 1)
    ) {
      const value = readerOf(type, view)(raw, context, depth + 1);
      if (index === undefined) draft.write(length++, undefined, value);
      else if (!equal(list[index], value)) draft.write(index, list[index], value);
    }
    if (context.count !== mark) context.nest(mark, i, items);
  }
}

/** An item's key, and the item as a patch for its match. A bad key is reported when the item is read. */
function splitKey(
  field: Field,
  raw: unknown,
  view: View,
  { timeZone }: Context,
): { key?: unknown; rest: unknown } {
  const item = asBag(raw);
  if (!item) return { rest: raw };
  if (classOf(item)) {
    return { key: identityOf(readKey(item, field.options.mergeBy!)) ?? undefined, rest: raw };
  }
  const scratch = new Context({ timeZone });
  for (const reader of keyReaders.get(field, view)) {
    const key = reader.convert(reader.find(item, scratch), item, scratch, 0);
    if (key === undefined || key === null || scratch.count > 0) continue;
    if (!reader.field.options.readOnly) return { key: identityOf(key), rest: raw };
    return { key: identityOf(key), rest: without(item, reader.placeIn(item, scratch)) };
  }
  return { rest: raw };
}

/** A copy with nothing at this path. */
function without(data: unknown, [key, ...below]: readonly Key[]): unknown {
  if (key === undefined) return undefined;
  return { ...(data as Bag), [key]: without((data as Bag)[key], below) };
}
