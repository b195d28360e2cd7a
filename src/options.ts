import type { MessageOptions } from '../decorators/message.js';
import type { TextOptions } from '../decorators/options.js';
import type { Limits } from './errors/issue.js';

// A method is compared bivariantly, so a user's function may name the classes and keys that it gets.
interface Callbacks {
  resolve(model: new () => object, key: string | number): unknown;
}

/** The options that every job shares. */
export interface Options extends MessageOptions, TextOptions {
  /** Use each field's name for this format, from its `tags`. */
  tag?: string;
  /** Let the fields and constraints of these groups take part. */
  groups?: readonly string[];
  /** What an unknown key gets. `'error'` suggests the nearest name. Default `'ignore'`. */
  unknown?: 'ignore' | 'error';
  /** Top-level keys to pass over, such as `'_csrf'`, so that `unknown: 'error'` lets them by. */
  ignoreKeys?: readonly string[];
  /** Read text as forms do, so that `'20'` is a number. */
  coerce?: boolean;
  /** Match field names in any letter case. Never the keys of a record or map. */
  ignoreCase?: boolean;
  /** Lift `readOnly` and `writeOnly`, for storage. */
  trusted?: boolean;
  /** `false` skips constraints. */
  validate?: boolean;
  /** `true` returns a promise and awaits async constraints. */
  async?: boolean;
  /** The IANA zone of dates and times written without one. Default UTC, never the machine's. */
  timeZone?: string;
  /**
   * Finds the object that a `ref` field names; `undefined` or `null` is an issue. It may return a
   * promise under `async: true`. A key that is neither text nor a number is passed as it was read.
   */
  resolve?: Callbacks['resolve'];
  /** Bounds on the input. */
  limits?: Limits;
}

/** Options for a job that has nothing to await. */
export type SyncOptions = Omit<Options, 'async'>;

/** Marks the overload of a job that returns a promise. */
export interface Async {
  async: true;
}
