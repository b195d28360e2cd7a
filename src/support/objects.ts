/** A key of an object, or an index of a list. */
export type Key = string | number;

/** An object that is read and written by key. */
export type Bag = Record<string, unknown>;

const NINE = 57;
const HUGE_INDEX = 2 ** 30;

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** `Object.hasOwn`, in the spelling that engines optimize, above all inside `for…in`. */
export function hasOwn(holder: object, key: Key): boolean {
  return Object.prototype.hasOwnProperty.call(holder, key);
}

/** The engine's own copy of a key, which it compares by address rather than by its characters. */
export function internKey(key: string): string {
  return Object.keys({ [key]: true })[0]!;
}

/** `Array.isArray`, without widening the items to `any`. */
export const isList = Array.isArray as (value: unknown) => value is unknown[];

/** The name that the language gives to a value's kind: `Object`, `Date`, `Map` and so on. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/**
 * `instanceof` misses what was made in another realm, such as a `vm` context, a frame, or Node.js
 * itself as a Jest test sees it. Only such objects pay for reading the tag.
 */
function isForeign(value: unknown, tag: string): boolean {
  return isObject(value) && !(value instanceof Object) && tagOf(value) === tag;
}

function declaresTag(value: unknown, tag: string): boolean {
  return (
    isObject(value) && (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag] === tag
  );
}

/** Fake timers replace the global `Date` with a subclass, perhaps before this module loads. */
const RealDate = (function rootOf(type: DateConstructor): DateConstructor {
  const parent = Object.getPrototypeOf(type) as DateConstructor;
  return 'UTC' in parent ? rootOf(parent) : type;
})(Date);

/** A `Date` of any realm, whether or not timers are faked. */
export function isDate(value: unknown): value is Date {
  return value instanceof RealDate || isForeign(value, 'Date');
}

/** A `Map` of any realm, or a stand-in for one, such as MobX's. */
export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || declaresTag(value, 'Map');
}

/** A `Set` of any realm, or a stand-in for one, such as MobX's. */
export function isSet(value: unknown): value is Set<unknown> {
  return value instanceof Set || declaresTag(value, 'Set');
}

/** A `Uint8Array` or a `Buffer` of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array || (ArrayBuffer.isView(value) && tagOf(value) === 'Uint8Array')
  );
}

/** An `ArrayBuffer` of any realm. */
export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return value instanceof ArrayBuffer || isForeign(value, 'ArrayBuffer');
}

/** A `URL` of any realm. */
export function isUrl(value: unknown): value is URL {
  return value instanceof URL || isForeign(value, 'URL');
}

/** An `Error` of any realm. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || isForeign(value, 'Error');
}

/** A `Promise` of any realm. */
export function isPromise<T = unknown>(value: T | Promise<T>): value is Promise<T> {
  return value instanceof Promise || isForeign(value, 'Promise');
}

/** An object that belongs to no class: a literal of any realm, or one that a parser made bare. */
export function isPlain(value: unknown): value is Bag {
  if (!isObject(value)) return false;
  // Asking for the prototype is a slow call where many shapes pass.
  if (value.constructor === Object) return true;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null;
}

/** A plain object or an instance of a user's class, as opposed to a list, a `Date` and their kin. */
export function isBag(value: unknown): value is Bag {
  if (!isObject(value)) return false;
  return (
    value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]'
  );
}

/** Reads an own property or a class's getter. Methods and prototypes stay out of reach. */
export function readKey(holder: object, key: Key): unknown {
  if (hasOwn(holder, key)) return (holder as Bag)[key];
  if (key === '__proto__' || !(key in holder)) return undefined;
  return findMember(holder, key)?.get ? (holder as Bag)[key] : undefined;
}

/** The descriptor of a property, own or inherited. */
export function findMember(holder: object | null, key: Key): PropertyDescriptor | undefined {
  if (holder === null) return undefined;
  return (
    Object.getOwnPropertyDescriptor(holder, key) ??
    findMember(Object.getPrototypeOf(holder) as object | null, key)
  );
}

/** Whether a property has a setter, own or inherited. */
export function hasSetterFor(holder: object, key: Key): boolean {
  return findMember(holder, key)?.set !== undefined;
}

/** Assigns a property of an object that is being built, whose keys input may have chosen. */
export function writeKey(holder: object, key: Key, value: unknown): void {
  if (typeof key === 'string' && key.charCodeAt(0) <= NINE && leavesGap(holder, key)) {
    // An index this large makes V8 keep the object's numeric keys in a hash table for good.
    (holder as Bag)[HUGE_INDEX] = undefined;
    delete (holder as Bag)[HUGE_INDEX];
  }
  assignKey(holder, key, value);
}

/** V8 makes room for all the numbers below a small numeric key: `{ "1000": 0 }` would take 12 kB. */
function leavesGap(holder: object, key: string): boolean {
  if (key.length < 2 || key.length > 4 || isList(holder)) return false;
  const index = Number(key);
  return index > 0 && !(index - 1 in holder) && !(HUGE_INDEX in holder);
}

/** Assigns a property. `__proto__` becomes an own key like any other, as in `JSON.parse`. */
function assignKey(holder: object, key: Key, value: unknown): void {
  if (key !== '__proto__') (holder as Bag)[key] = value;
  else {
    const descriptor = { value, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(holder, key, descriptor);
  }
}

/** Reads one entry of an object, a list or a `Map`. */
export function readEntry(holder: object, key: unknown): unknown {
  return isMap(holder) ? holder.get(key) : readKey(holder, key as Key);
}

/** Writes one entry of an object, a list or a `Map` that is being built. */
export function writeEntry(holder: object, key: unknown, value: unknown): void {
  if (isMap(holder)) holder.set(key, value);
  else writeKey(holder, key as Key, value);
}

/** Writes one entry of what the user holds. An observer of that sees this one write and no other. */
export function assignEntry(holder: object, key: unknown, value: unknown): void {
  if (isMap(holder)) holder.set(key, value);
  else assignKey(holder, key as Key, value);
}

/** The entries of an object or a `Map`. */
export function entriesOf(holder: object): Iterable<[unknown, unknown]> {
  return isMap(holder) ? holder : Object.entries(holder);
}

/** A `Map`'s key as a step of a path. */
export function toKey(key: unknown): Key {
  if (typeof key === 'string' || typeof key === 'number') return key;
  if (isDate(key)) return key.toJSON();
  return isBag(key) || isList(key) ? '[object]' : String(key);
}

/** What `omitEmpty` leaves out: nothing, `''`, `0`, `false` or an empty collection. */
export function isEmpty(value: unknown): boolean {
  if (!isObject(value)) return !value && !Number.isNaN(value);
  if (isList(value) || isBytes(value)) return value.length === 0;
  if (isMap(value) || isSet(value)) return value.size === 0;
  return isPlain(value) && Object.keys(value).length === 0;
}

/** Whether setting this key would hide a class's method or hit a getter that has no setter. */
export function isReserved(holder: object, key: Key): boolean {
  if (!(key in holder) || Object.hasOwn(holder, key) || isPlain(holder)) return false;
  return key === '__proto__' || findMember(holder, key)?.set === undefined;
}

export function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function';
}
