import type { Context } from '../../errors/context.js';
import { isList, isObject, isPlain, writeKey, type Bag, type Key } from '../../support/objects.js';
import { clone } from '../../copy/clone.js';
import { Branch, Verbatim, type Reader } from './input.js';

/** Copies data of no declared type, within the call's limits. */
export function readUnknown(input: unknown, context: Context, depth: number): unknown {
  return isObject(input) ? copyData(input, readUnknown, context, depth) : input;
}

/** Copies one list or object, and leaves what it holds to `readPart`. */
export function copyData(
  input: object,
  readPart: Reader,
  context: Context,
  depth: number,
): unknown {
  if (input instanceof Verbatim) return readPart(input.value, context, depth);
  const data = input instanceof Branch ? unbranch(input) : input;
  if (!isList(data) && !isPlain(data)) return clone(data);
  if (depth >= context.maxDepth) {
    context.tooDeep();
    return input;
  }
  const copy = isList(data) ? new Array<unknown>(data.length) : {};
  const keys = isList(data) && !hasHoles(data) ? undefined : Object.keys(data);
  const count = (keys ?? (data as unknown[])).length;
  for (let i = 0; i < count; i++) {
    const key = keys ? keys[i]! : i;
    const mark = context.count;
    writeKey(copy, key, readPart((data as Bag)[key], context, depth + 1));
    if (context.count === mark) continue;
    context.nest(mark, isList(data) ? Number(key) : key, input);
    if (context.stopped) break;
  }
  return copy;
}

/** A sparse list is copied by its keys, so that it costs what it holds rather than its length. */
function hasHoles(list: unknown[]): boolean {
  for (let i = 0; i < list.length; i++) if (list[i] === undefined && !(i in list)) return true;
  return false;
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
