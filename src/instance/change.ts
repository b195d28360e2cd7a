import type { View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { withoutHidden } from './without-hidden.js';

/**
 * One change that a patch made. If a value is hidden from `encode`, `from` and `to` can be read but
 * are not enumerable, so that logging the change does not show them. `JSON.stringify` also leaves
 * out the hidden fields of the objects in them.
 */
export interface Change {
  /** Where, in property names. */
  path: (string | number)[];
  /** The earlier value; `undefined` if there was none. */
  from: unknown;
  /** The new value; `undefined` if it was cleared or deleted. */
  to: unknown;
}

/** Deeper paths are made when they are read, or many deep changes would take memory beyond their input's size. */
const DEEPEST_EAGER_PATH = 16;

/** A place below the target, which can tell the way to its keys. */
export interface Located {
  readonly depth: number;
  pathTo(key: unknown): Key[];
}

/** What of a change's values is not to be shown. */
export interface Secrecy {
  /** Whether the values are secret. The nearest field above decides. */
  isHidden: boolean | undefined;
  /** The view of the call, if the values may hold models with fields that it hides. */
  hidingView: View | undefined;
}

export function changeOf(
  holder: Located,
  key: unknown,
  from: unknown,
  to: unknown,
  { isHidden, hidingView }: Secrecy,
): Change {
  const isEager = holder.depth < DEEPEST_EAGER_PATH;
  const change: Change = { path: isEager ? holder.pathTo(key) : [], from, to };
  if (!isEager) {
    let path: Key[] | undefined;
    Object.defineProperty(change, 'path', {
      get: () => path ?? holder.pathTo(key),
      set: (value: Key[]) => (path = value),
    });
  }
  if (isHidden) return Object.defineProperties(change, HIDDEN);
  if (!hidingView) return change;
  return Object.defineProperty(change, 'toJSON', {
    value: () => withoutHidden({ ...change }, hidingView),
  });
}

const HIDDEN = { from: { enumerable: false }, to: { enumerable: false } };
