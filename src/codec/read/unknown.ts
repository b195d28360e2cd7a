import type { Context } from '../../errors/context.js';
import { isList, isObject, isPlain, writeKey, type Bag, type Key } from '../../support/objects.js';
import { clone } from '../../copy/clone.js';
import { Branch, Verbatim } from './input.js';

/** Copies data of no declared type, within the call's limits. */
export function readUnknown(input: unknown, context: Context, depth: number): unknown {
  if (!isObject(input)) return input;
  if (input instanceof Verbatim) return readUnknown(input.value, context, depth);
  const data = input instanceof Branch ? unbranch(input) : input;
  if (!isList(data) && !isPlain(data)) return clone(data);
  if (depth >= context.maxDepth) {
    context.tooDeep();
    return input;
  }
  const copy = isList(data) ? new Array<unknown>(data.length) : {};
  // By keys, so that a sparse list costs what it holds rather than its length.
  for (const key of Object.keys(data)) {
    const mark = context.count;
    writeKey(copy, key, readUnknown((data as Bag)[key], context, depth + 1));
    if (context.count === mark) continue;
    context.nest(mark, isList(data) ? Number(key) : key, input);
    if (context.stopped) break;
  }
  return copy;
}

function unbranch(branch: Branch): object {
  if (branch.isList) return branch.toList().items;
  const entries: [Key, unknown][] = [...branch];
  if (branch.appended.length > 0) entries.push(['', branch.appended]);
  return Object.fromEntries(entries);
}

/** A new object in a merge patch is itself a patch of nothing, so its nulls are dropped. */
export function readPatchOfNothing(input: unknown, context: Context, depth: number): unknown {
  const value = readUnknown(input, context, depth);
  if (!context.stopped) dropNulls(value);
  return value;
}

function dropNulls(value: unknown): void {
  if (!isPlain(value)) return;
  for (const [key, item] of Object.entries(value)) {
    if (item === null || item === undefined) delete value[key];
    else dropNulls(item);
  }
}
