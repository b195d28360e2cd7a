import type { Key } from './objects.js';

/** Gives an object an ordinary property of its own, past any setter. */
export function defineKey(holder: object, key: Key, value: unknown): void {
  Object.defineProperty(holder, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** Whether the object itself holds a value under this key, as opposed to an accessor. */
export function hasOwnValue(holder: object, key: Key): boolean {
  const member = Object.getOwnPropertyDescriptor(holder, key);
  return member !== undefined && 'value' in member;
}

/** A property, or `undefined` if its getter fails, as one may on an object that lacks a value. */
export function peek(holder: object, key: string): unknown {
  try {
    return (holder as Record<string, unknown>)[key];
  } catch {
    return undefined;
  }
}
