import { entryFor } from '../../decorators/registry.js';
import { t } from '../../decorators/t.js';
import { lazy } from '../support/lazy.js';
import { isBag, isList, isMap, isObject, isSet, type Key } from '../support/objects.js';
import { withoutHidden } from './without-hidden.js';

/**
 * One change that a patch made. If a value is hidden from `encode`, `from` and `to` can be read but
 * are not enumerable, so that logging the change does not show them. `JSON.stringify` and `console.log`
 * also leave out the hidden fields of the objects in them.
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

export function changeOf(
  holder: Located,
  key: unknown,
  from: unknown,
  to: unknown,
  isHidden: boolean,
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
  if (isHidden)
    return Object.setPrototypeOf(Object.defineProperties(change, HIDDEN), hiding()) as Change;
  const mayHoldModels = isContainer(from) || isContainer(to);
  return mayHoldModels ? Object.defineProperties(change, AS_LOGGED) : change;
}

function isContainer(value: unknown): boolean {
  return isObject(value) && (isList(value) || isBag(value) || isSet(value) || isMap(value));
}

const LOGGED = {
  value(this: Change): unknown {
    return { path: this.path, from: withoutHidden(this.from), to: withoutHidden(this.to) };
  },
};
/** The symbol is the one by which `console.log` asks an object how to show it. */
const AS_LOGGED = { toJSON: LOGGED, [Symbol.for('nodejs.util.inspect.custom')]: LOGGED };
const HIDDEN = { from: { enumerable: false }, to: { enumerable: false } };

/** A model that describes changes reads their values by name, unless their own class hides them. */
const hiding = lazy((): object => {
  class HiddenChange {
    /** A copy may have made its values enumerable. */
    toJSON(this: Change): unknown {
      return { path: this.path };
    }
  }
  const { fields } = entryFor(HiddenChange);
  const declared = { name: undefined, type: { spec: t.unknown } };
  fields.set('path', { ...declared, options: {} });
  for (const key of ['from', 'to'])
    fields.set(key, { ...declared, options: { groups: ['~fieldtag'] } });
  return HiddenChange.prototype;
});
