import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import type { Step } from '../../errors/run.js';
import { describeType, type Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import type { Bag, Key } from '../../support/objects.js';
import type { Refusal } from '../../values/converter.js';
import type { Origin } from '../transfer/given.js';

/**
 * Reads input as one type. It returns `undefined` for a blank. After reporting an issue it returns
 * what it has, so that reading can go on and constraints can judge the value.
 */
export type Reader = Step;

/** Reads one field's raw value. `input` is the object that it came from. */
export type ValueReader = (raw: unknown, input: Bag, context: Context, depth: number) => unknown;

/** How a container gets the readers of its parts without importing them. */
export type ReaderOf = (type: Type, view: View) => Reader;

/** What a reader needs from the module that makes all readers. */
export interface Readers {
  readonly ofType: ReaderOf;
  /** The reader of a value that an object holds, and that was read before. */
  readonly ofHeld: (type: Type, view: View, origin: Origin) => Reader;
}

/** A value among text that is already typed, and so is read strictly. */
export class Verbatim {
  constructor(readonly value: unknown) {}
}

/** The entries of a list or a record in a form, where an index of four billion is just a key. */
export class Branch extends Map<Key, unknown> {
  /** The values of `key[]`. */
  readonly appended: unknown[] = [];

  get isList(): boolean {
    for (const key of this.keys()) if (typeof key !== 'number') return false;
    return true;
  }

  /** The items in numeric order with the gaps closed, and the index that each was sent under. */
  toList(): { items: unknown[]; indexes: number[] } {
    const indexes = [...this.keys()] as number[];
    if (indexes.some((index, i) => i > 0 && index < indexes[i - 1]!)) indexes.sort((a, b) => a - b);
    const items = indexes.map((index) => this.get(index));
    for (const item of this.appended) {
      items.push(item);
      indexes.push((indexes.at(-1) ?? -1) + 1);
    }
    return { items, indexes };
  }
}

export function refuse(refusal: Refusal, input: unknown, context: Context): unknown {
  context.report(refusal);
  return input;
}

export function refuseType(type: Type, input: unknown, context: Context): unknown {
  return refuse(say.wrongType(describeType(type), input), input, context);
}

export function reportMissing(type: Type, context: Context): void {
  context.report(say.missing(describeType(type)));
}

/** A value that an object held, written by its type alone. No `@Transform` is for it. */
export class Untransformed extends Verbatim {}
