import { entityTypeOf } from '../orm/entities.js';
import { isList, isMap, isObject, isPlain } from '../support/objects.js';
import { hasOwnValue } from '../support/properties.js';
import { modelOf } from './facts.js';

// An initializer such as `flags = DEFAULT_FLAGS` gives every instance the same object, and a change
// in place would reach them all. The instance that shows a class's defaults is never given out, so
// any part of it that turns up elsewhere is such an object.

const parts = new WeakSet<object>();

/** Notes what could be changed in place in a field's initial value. An entity is meant to be shared. */
export function noteDefault(initial: unknown): void {
  const pending = new Set([initial]);
  for (const value of pending) {
    if (!isObject(value) || parts.has(value) || entityTypeOf(value)) continue;
    if (!(isList(value) || isMap(value) || isPlain(value) || modelOf(value))) continue;
    parts.add(value);
    if (isMap(value)) for (const item of value.values()) pending.add(item);
    for (const key of Object.keys(value)) {
      if (hasOwnValue(value, key)) pending.add(Reflect.get(value, key));
    }
  }
}

/** Whether a change inside this value must go to a copy of it. */
export function isSharedDefault(value: unknown): value is object {
  return isObject(value) && parts.has(value);
}
