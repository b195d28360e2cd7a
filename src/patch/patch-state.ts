import type { Reader } from '../codec/read/input.js';
import { heldReaderOf, readerOf } from '../codec/read/readers.js';
import type { Origin } from '../codec/transfer/given.js';
import type { Context } from '../errors/context.js';
import type { Draft, Write } from '../instance/draft.js';
import type { Type } from '../schema/type.js';
import type { View } from '../schema/view.js';

/** How the values at one place of a patch are read. */
export interface Reading {
  readonly view: View;
  /** `undefined` for input. Else they are an instance's, and were read before. */
  readonly origin: Origin | undefined;
  /** The types are a DTO's own, as the target has none. Its constraints ran when it was read. */
  readonly isLent: boolean;
  /** The held value is hidden, so a form that lacks a part of it has not removed that. */
  readonly isUnseen?: boolean;
}

/**
 * What becomes of all that a change leaves out. It stays under `'merge'`. Under `'reset'`, only what
 * input cannot set stays. Under `'replace'`, nothing does, unless the object has a key and that is the same.
 */
export type Mode = 'merge' | 'reset' | 'replace';

/** The place at which one change is aimed. */
export interface Entry {
  readonly draft: Draft;
  readonly key: unknown;
  /** What it holds now. */
  readonly current: unknown;
  readonly type: Type;
  readonly reading: Reading;
  readonly mode: Mode;
  /** Under `'reset'`, a hidden field that is left out stays too. */
  readonly keepsHidden?: boolean | undefined;
  readonly mergeBy?: string | undefined;
}

/** The state of one call, as its parts for models, collections and plain data share it. */
export interface PatchState {
  readonly context: Context;
  /** The view of the call. */
  readonly view: View;
  readonly ignoresNulls: boolean;
  /** The call names the governing model, whose declared types then outrank the objects' own classes. */
  readonly hasAs: boolean;
  /** The call's `arrays`. */
  readonly lists: 'merge' | 'sync' | 'replace';
  /** Plans `raw` into what the entry holds. `false`, having done nothing, if it is to be read as a whole. */
  merge(entry: Entry, raw: unknown, depth: number): boolean;
  /** Plans to put a value that has been read as a whole, unless it says nothing new. */
  put(entry: Entry, value: unknown, depth: number): Write | undefined;
}

export function readerIn({ view, origin }: Reading, type: Type): Reader {
  return origin ? heldReaderOf(type, view, origin) : readerOf(type, view);
}
