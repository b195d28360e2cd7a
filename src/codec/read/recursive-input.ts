import type { Context } from '../../errors/context.js';
import type { View } from '../../schema/view.js';
import { isList, isObject, isPlain, type Bag } from '../../support/objects.js';
import { record, replay, trialTable, type Outcome } from './trials.js';
import { copyData } from './unknown.js';

// A user's function gets a copy of its input, which it may change. In a recursive model it runs at
// every level, where a whole copy each time would take the square of the input's size.

/** A copy of the input that is made once for the whole call, and shared. */
export function sharedCopy(input: unknown, context: Context, depth: number): unknown {
  if (!isObject(input)) return input;
  const copies = context.memoOf<object, unknown>(sharedCopy);
  const known = copies.get(input);
  if (known) return known;
  const mark = context.count;
  const copy = copyData(input, sharedCopy, context, depth);
  // What holds little, and no other object, is cheaper to copy again than to remember.
  if (context.count === mark && isObject(copy) && isWorthSharing(copy)) {
    copies.set(input, copy).set(copy, copy);
  }
  return copy;
}

/** Input as a user's function may see it. A form's tree holds nodes of its own, which it should not meet. */
export function plainInput(input: unknown, view: View, context: Context): unknown {
  return view.settings.source === 'json' ? input : sharedCopy(input, context, 0);
}

const MOST_RECOPIED = 16;

function isWorthSharing(copy: object): boolean {
  const parts: unknown[] = isList(copy) ? copy : Object.values(copy);
  return parts.length > MOST_RECOPIED || parts.some(isObject);
}

/** A copy whose lists and first objects are the caller's own. What those objects hold is shared. */
export function ownCopy(input: unknown, context: Context, depth: number): unknown {
  const mark = context.count;
  const shared = sharedCopy(input, context, depth);
  return context.count === mark ? copyTop(shared) : shared;
}

function copyTop(value: unknown): unknown {
  if (isList(value)) return value.map(copyTop);
  return isPlain(value) ? { ...value } : value;
}

/** One reading of a field's value, which may have looked at the object that holds the value. */
interface Reading {
  readonly outcome: Outcome;
  readonly consulted: Bag | undefined;
}

/**
 * Reads a field's value once, however many members of outer unions lead to it. Each of those makes
 * new objects on the way, so a union cannot tell by itself that it has met them.
 */
export function readOnce(
  field: object,
  raw: object,
  holder: Bag,
  context: Context,
  read: (consult: () => void) => unknown,
): unknown {
  const table = trialTable<Reading[]>(field, context);
  if (!table) return read(() => undefined);
  const readings = table.get(raw) ?? [];
  const known = readings.find(({ consulted }) => !consulted || haveSameEntries(consulted, holder));
  if (known) return replay(known.outcome, context);
  let consulted: Bag | undefined;
  const outcome = record(() => read(() => (consulted = holder)), context);
  table.set(raw, [...readings, { outcome, consulted }]);
  return outcome.value;
}

function haveSameEntries(a: Bag, b: Bag): boolean {
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => Object.is(a[key], b[key]));
}
