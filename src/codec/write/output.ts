import type { Class } from '../../../decorators/type-spec.js';
import type { Context } from '../../errors/context.js';
import { run, type Step } from '../../errors/run.js';
import type { Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { readKey, writeKey, type Key } from '../../support/objects.js';

/** Writes a value of one type as JSON-safe data. */
export type Writer = Step;

/** How a container gets the writers of its parts without importing them. */
export interface Writers {
  readonly ofType: (type: Type, view: View) => Writer;
  readonly ofModel: (model: Class, view: View) => Writer;
}

/** Whether a container may be entered. If not, the call has been stopped. */
export function enter(context: Context, depth: number): boolean {
  if (depth >= context.maxDepth) context.tooDeep();
  return !context.stopped;
}

/** A promise of the written value, for whatever awaits the output's parts later. */
export function writeLater(
  promise: Promise<unknown>,
  write: Writer,
  { timeZone }: Context,
): unknown {
  return promise.then((value) => run(write, value, { timeZone }));
}

/** Puts a value at a path, making the objects and lists on the way. */
export function putAt(output: object, keys: readonly Key[], value: unknown): void {
  let holder = output;
  for (let i = 0; i < keys.length - 1; i++) {
    let next = readKey(holder, keys[i]!) as object | undefined;
    if (!next) writeKey(holder, keys[i]!, (next = typeof keys[i + 1] === 'number' ? [] : {}));
    holder = next;
  }
  writeKey(holder, keys.at(-1)!, value);
}

/** Adds the keys of `source` to `output`, joining the objects that two fields' paths share. */
export function putAll(output: object, source: object): void {
  for (const [key, value] of Object.entries(source) as [string, unknown][]) {
    const shared = readKey(output, key);
    if (shared) putAll(shared, value as object);
    else writeKey(output, key, value);
  }
}
