import type { MessageOptions } from '../../decorators/message.js';
import type { Limits } from '../errors/issue.js';

/** The keys and indexes that lead to a value. */
export type KeyPath = readonly (string | number)[];

// Methods are compared bivariantly, so a callback may name the types that its own data has.
interface Callbacks {
  resolve(left: unknown, right: unknown, path: KeyPath): unknown;
  keyOf(item: unknown, path: KeyPath): unknown;
}

/** The options of `merge`, `mergeAll` and `mergeInto`. */
export interface MergeOptions extends MessageOptions {
  /** `false` merges the top level only. Default `true`. */
  deep?: boolean;
  /**
   * What happens when both sides have a value and the two cannot be merged: take the right
   * (`'replace'`, the default), `'keep'` the left, `'collect'` both in a list, raise an `'error'`
   * unless they are equal, or ask a function.
   */
  onConflict?: 'replace' | 'keep' | 'collect' | 'error' | Callbacks['resolve'];
  /**
   * How two lists meet: as a conflict (`'replace'`, the default), one after the other (`'append'`),
   * without repeats (`'union'`), by position (`'index'`), or by each item's key. A function for `by`
   * gets an item and the path of its list.
   */
  arrays?: 'replace' | 'append' | 'union' | 'index' | { by: string | Callbacks['keyOf'] };
  /** `depth` and `issues` apply. */
  limits?: Limits;
}
