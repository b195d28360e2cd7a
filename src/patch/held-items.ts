import { notesOf } from '../copy/input-notes.js';
import { keyText } from '../copy/object-key.js';
import { maskingTextsIn } from '../instance/masks.js';
import { isSameValue } from '../instance/same-value.js';
import { readProperty } from '../orm/entities.js';
import { isListType, modelsIn, type ListType, type TupleType, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isList, isObject, isSet } from '../support/objects.js';

/** Among more items than this, one that was moved is not looked for. */
const MOST_SEARCHED = 100;

/**
 * A new list, set or tuple with the held items in place of those that were sent back as they were
 * shown, so that these keep what was not shown.
 */
export function withHeldItems(type: Type, held: unknown, next: unknown, view: View): unknown {
  if (!isObject(next) || !(isListType(type) || type.kind === 'tuple')) return next;
  if (modelsIn(type).length === 0 || !(isList(held) || isSet(held))) return next;
  if (isSet(next)) return new Set(matched(type, [...held], [...next], view));
  return isList(next) ? matched(type, [...held], next, view) : next;
}

function matched(
  type: ListType | TupleType,
  held: readonly unknown[],
  next: readonly unknown[],
  view: View,
): unknown[] {
  const items = [...next];
  const [unused, unmatched] = [new Set(held.keys()), new Set(next.keys())];
  function match(placesOf: (index: number) => Iterable<number>, isStrict = true): void {
    for (const i of unmatched) {
      const item = 'item' in type ? type.item : type.members[i]!;
      const isSame = (at: number): boolean =>
        unused.has(at) &&
        !(isStrict && namesAnother(next[i], held[at])) &&
        isSameValue(item, held[at], next[i], view);
      const at = [...placesOf(i)].find(isSame);
      if (at === undefined) continue;
      items[i] = held[at];
      unused.delete(at);
      unmatched.delete(i);
    }
  }

  match((i) => [i]);
  if (type.kind !== 'tuple') {
    if (held.length !== next.length) match((i) => [i + held.length - next.length]);
    if (Math.max(unused.size, unmatched.size) <= MOST_SEARCHED) match(() => unused);
  }
  // A value that the server keeps up, such as a count, may have changed since it was shown.
  match((i) => [i], false);
  if (unused.size > MOST_SEARCHED || type.kind === 'tuple') return items;
  // Of two items with the same mask, either may be the one to go. A new item with it is then refused.
  const isAmbiguous = (item: unknown): boolean =>
    maskingTextsIn(item).size > 0 &&
    [...unused].some(
      (at) => !namesAnother(item, held[at]) && isSameValue(type.item, held[at], item, view),
    );
  return unused.size === 0
    ? items
    : items.map((item, i) => (isAmbiguous(next[i]) ? next[i] : item));
}

/** Items may differ only in a `readOnly` value, such as an id, which input sends back but cannot set. */
function namesAnother(item: unknown, held: unknown): boolean {
  const sent = isObject(item) && isObject(held) ? notesOf(item)?.readOnly : undefined;
  return [...(sent ?? [])].some(
    ([property, value]) =>
      keyText({ value: value() }) !== keyText({ value: readProperty(held as object, property) }),
  );
}
