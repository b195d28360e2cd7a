import { clone } from '../copy/clone.js';
import { identityOf } from '../copy/identity.js';
import { setAsIn, sharesSetter } from '../copy/state.js';
import { maskOf, sentFor } from '../instance/masks.js';
import { isSameValue } from '../instance/same-value.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import { isMasked } from '../schema/transformer-rules.js';
import type { ListType, TupleType, Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isBag, type Bag } from '../support/objects.js';

/**
 * A new list in which the items that were sent back as they were shown are the held ones, and so keep
 * what was not shown. With no keys, an item is known by its place from either end.
 */
export function withHeldItems(
  type: ListType | TupleType,
  held: unknown[],
  next: unknown[],
  view: View,
): unknown[] {
  const typeAt = (i: number): Type => ('item' in type ? type.item : type.members[i]!);
  const shift = 'item' in type ? held.length - next.length : 0;
  const left = new Set(held.keys());
  const items = next.map((item, i) => {
    const isSame = (at: number): boolean =>
      left.has(at) && isSameValue(typeAt(i), held[at], item, view);
    const at = (shift === 0 ? [i] : [i, i + shift]).find(isSame);
    return at !== undefined && left.delete(at) ? held[at] : item;
  });
  const fresh = items.filter((item, i) => item === next[i]).filter(isBag);
  unmask(fresh, [...left].map((at) => held[at]).filter(isBag), view);
  return items;
}

/** Gives each new item that has a mask the value of the first replaced item that showed it. */
function unmask(fresh: object[], replaced: object[], view: View): void {
  for (const model of new Set(fresh.flatMap((item) => modelOf(item) ?? []))) {
    for (const field of schemaOf(model).fields) {
      const { property, transformer, computed } = field;
      if (computed || !isMasked(transformer)) continue;
      const byMask = new Map<unknown, object[]>();
      for (const item of replaced.toReversed()) {
        const mask = identityOf(maskOf({ field, model }, item, view));
        if (!byMask.has(mask)) byMask.set(mask, []);
        byMask.get(mask)!.push(item);
      }
      for (const item of fresh.filter((each) => modelOf(each) === model)) {
        const sent = sentFor(readProperty(item, property), property, item);
        const source = sent === undefined ? undefined : byMask.get(identityOf(sent))?.pop();
        if (!source) continue;
        const value = readProperty(source, property);
        if (sharesSetter(source, item, property)) setAsIn(source, item, property, value, clone);
        else (item as Bag)[property] = value;
      }
    }
  }
}
