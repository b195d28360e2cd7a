import { SchemaError } from '../../decorators/schema-error.js';
import { cloneApart } from '../copy/clone.js';
import * as say from '../errors/english.js';
import { Journal } from '../instance/journal.js';
import { run } from '../errors/run.js';
import { isList, isObject, type Bag } from '../support/objects.js';
import { Merger } from './merger.js';
import type { MergeOptions } from './options.js';
import { mergePlainData } from './plain-data.js';

/** What merging `B` into `A` gives, by default: the keys of both. */
export type Merged<A, B> = B extends undefined
  ? A
  : [A, B] extends [readonly (infer Left)[], readonly (infer Right)[]]
    ? (Left | Right)[]
    : [A, B] extends [ReadonlyMap<infer K1, infer V1>, ReadonlyMap<infer K2, infer V2>]
      ? Map<K1 | K2, V1 | V2>
      : [A, B] extends [object, object]
        ? B extends Partial<A>
          ? keyof B extends keyof A
            ? A
            : MergedKeys<A, B>
          : MergedKeys<A, B>
        : B;

type MergedKeys<A, B> = Omit<A, keyof B> &
  Omit<B, keyof A> & { [K in keyof A & keyof B]: Merged<A[K], B[K]> };

const CONFLICT_RULES: unknown[] = ['replace', 'keep', 'collect', 'error', undefined];
const LIST_RULES: unknown[] = ['replace', 'append', 'union', 'index', undefined];

/**
 * Merges two objects, `Map`s or models into a new one that shares nothing with them.
 * `undefined` never overwrites.
 *
 * @throws {MappingError} for a conflict under `onConflict: 'error'`, or a cycle on both sides.
 * @example
 * merge(defaults, overrides, { arrays: { by: 'id' } });
 */
export function merge<A, B>(a: A, b: B, options?: MergeOptions): Merged<A, B> {
  const isUsual = options === undefined && isLiteral(a) && isLiteral(b);
  return ((isUsual && mergePlainData(a, b, 0)) || mergeAll<unknown>([a, b], options)) as Merged<
    A,
    B
  >;
}

function isLiteral(value: unknown): value is Bag {
  return isObject(value) && value.constructor === Object;
}

/** {@link merge} for any number of values, from left to right. No values give `{}`. */
export function mergeAll<T>(list: readonly T[], options?: MergeOptions): T {
  if (options) assertValid(options);
  return run(
    (_, context) => {
      const merger = new Merger(options ?? {}, context, undefined);
      let result: unknown = list.length > 0 ? cloneApart(list[0]) : {};
      for (let i = 1; i < list.length; i++) result = merger.combine(result, list[i]);
      return result as T;
    },
    undefined,
    options,
  );
}

/** {@link merge} into `target` itself, all or nothing. Its nested objects keep their identity. */
export function mergeInto<T extends object>(
  target: T,
  source: unknown,
  options: MergeOptions = {},
): T {
  assertValid(options);
  const journal = new Journal();
  try {
    run(
      (_, context) => {
        const merged = new Merger(options, context, journal).combine(target, source);
        if (merged === target) return;
        if (!isList(target) || !isList(merged)) {
          return context.report(say.kindsDiffer);
        }
        if (context.count > 0) return;
        // Under `'collect'` the new list holds the target itself.
        const items = merged.map((item) => (item === target ? [...target] : item));
        target.length = 0;
        for (const item of items) target.push(item);
      },
      undefined,
      options,
    );
  } catch (error) {
    throw journal.undo(error);
  }
  return target;
}

function assertValid({ onConflict, arrays }: MergeOptions): void {
  if (typeof onConflict !== 'function' && !CONFLICT_RULES.includes(onConflict)) {
    throw new SchemaError(`onConflict is 'replace', 'keep', 'collect', 'error' or a function`);
  }
  if (typeof arrays === 'object' ? arrays.by === undefined : !LIST_RULES.includes(arrays)) {
    throw new SchemaError(`arrays is 'replace', 'append', 'union', 'index' or { by }`);
  }
}
