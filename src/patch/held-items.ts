import { isSameValue } from '../instance/same-value.js';
import type { ListType, TupleType } from '../schema/type.js';
import type { View } from '../schema/view.js';

/** Among more items than this, one that was moved is not looked for. */
const MOST_SEARCHED = 100;

/**
 * The new items of a list, with the held ones in place of those that were sent back as they were
 * shown, so that these keep what was not shown.
 */
export function withHeldItems(
  type: ListType | TupleType,
  held: readonly unknown[],
  next: readonly unknown[],
  view: View,
): unknown[] {
  const items = [...next];
  const [unused, unmatched] = [new Set(held.keys()), new Set(next.keys())];
  function match(placesOf: (index: number) => Iterable<number>): void {
    for (const i of unmatched) {
      const item = 'item' in type ? type.item : type.members[i]!;
      const isSame = (at: number): boolean =>
        unused.has(at) && isSameValue(item, held[at], next[i], view);
      const at = [...placesOf(i)].find(isSame);
      if (at === undefined) continue;
      items[i] = held[at];
      unused.delete(at);
      unmatched.delete(i);
    }
  }

  match((i) => [i]);
  if (type.kind === 'tuple') return items;
  if (held.length !== next.length) match((i) => [i + held.length - next.length]);
  if (Math.max(unused.size, unmatched.size) <= MOST_SEARCHED) match(() => unused);
  return items;
}
