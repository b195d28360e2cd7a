import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { KeyTree } from '../../schema/key-tree.js';
import type { Layout, Slot } from '../../schema/layout.js';
import type { View } from '../../schema/view.js';
import { equal } from '../../copy/equal.js';
import { isBag, isList, isMap, readKey, toKey } from '../../support/objects.js';
import type { Bag, Key } from '../../support/objects.js';
import { Refusal } from '../../values/converter.js';
import { isBlank } from '../../values/string.js';
import { isDictionary } from './dictionaries.js';
import { Verbatim } from './input.js';

/** A field's value in the input, and the keys that it was found under. */
export interface Located {
  readonly keys: readonly Key[];
  /** A {@link Refusal} when the way to it is blocked or ambiguous. */
  readonly value: unknown;
}

/** The input as an object, if it has keys and values at all. */
export function asBag(input: unknown): Bag | undefined {
  if (!isDictionary(input)) return undefined;
  if (!isMap(input)) return input as Bag;
  return Object.fromEntries([...input].map(([key, value]) => [toKey(key), value]));
}

/** Reads a declared name. Only the names that every object inherits need the slower, safe way. */
export function readName(input: object, name: string): unknown {
  return name in Object.prototype ? readKey(input, name) : (input as Bag)[name];
}

/** Finds a field under its own name or path, else under an alias. */
export function locate(
  slot: Pick<Slot, 'places'>,
  input: Bag,
  layout: Pick<Layout, 'keys'>,
  view: View,
  context: Context,
): Located {
  let fallback: Located | undefined;
  for (const place of slot.places) {
    const found = follow(place, input, layout.keys, view, context);
    const isWeak =
      found.value instanceof Refusal || (view.settings.source !== 'json' && isBlank(found.value));
    if (isWeak) fallback ??= found;
    else if (found.value !== undefined) return found;
  }
  return fallback ?? { keys: slot.places[0] ?? [], value: undefined };
}

function follow(
  place: readonly Key[],
  input: Bag,
  root: KeyTree,
  view: View,
  context: Context,
): Located {
  const keys: Key[] = [];
  let value: unknown = input;
  let tree = root;
  let isVerbatim = false;
  for (const step of place) {
    if (value instanceof Verbatim) [value, isVerbatim] = [value.value, true];
    if (value === undefined || (value === null && !view.settings.patching)) {
      return { keys, value: undefined };
    }
    // In a merge patch, removing an object removes all that is in it.
    if (value === null) return { keys, value };
    if (!isBag(value) && !(isList(value) && typeof step === 'number')) {
      return { keys, value: say.wrongType(say.OBJECT, value) };
    }
    const holder: object = value;
    const name = String(step);
    value = readName(holder, name);
    const spellings =
      value === undefined && view.settings.ignoreCase
        ? otherSpellings(holder, tree, context).get(name)
        : undefined;
    keys.push(spellings?.[0] ?? step);
    if (spellings) {
      const [first, ...others] = spellings.map((spelling) => readKey(holder, spelling));
      if (!others.every((other) => equal(other, first))) return { keys, value: say.twoSpellings };
      value = first;
    }
    const next = tree.entries.get(name)?.target;
    if (next instanceof KeyTree) tree = next;
  }
  return { keys, value: isVerbatim && value !== undefined ? new Verbatim(value) : value };
}

/** For each declared name, the input's keys that differ from it in letter case only. */
function otherSpellings(holder: object, tree: KeyTree, context: Context): Map<string, string[]> {
  const known = context.memoOf<object, Map<string, string[]>>(tree);
  let spellings = known.get(holder);
  if (spellings) return spellings;
  known.set(holder, (spellings = new Map<string, string[]>()));
  for (const key of Object.keys(holder)) {
    const name = tree.find(key, true)?.name;
    if (name === undefined || name === key) continue;
    if (!spellings.get(name)?.push(key)) spellings.set(name, [key]);
  }
  return spellings;
}

/** Whether the input has a value for any of a layout's keys. */
export function hasAnyKey(input: Bag, layout: Layout, view: View, context: Context): boolean {
  return layout.slots.some((slot) => {
    if (slot.flattened) return hasAnyKey(input, slot.flattened, view, context);
    const { value } = locate(slot, input, layout, view, context);
    return value !== undefined && !(value === null && view.settings.ignoresNulls);
  });
}
