export const isObject = (value: unknown): value is any =>
  typeof value === 'object' && value !== null;

export const isPlain = (value: unknown): value is Record<string, any> =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype;

export const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

export function mapValues(record: object, change: (value: any, key: string) => unknown): any {
  return Object.fromEntries(Object.entries(record).map(([key, item]) => [key, change(item, key)]));
}

/** A container of the same kind with each item changed. Any other value is returned as it is. */
export function mapItems(value: any, change: (item: any) => unknown): any {
  if (Array.isArray(value)) return value.map((item) => change(item));
  if (value instanceof Set) return new Set([...value].map((item) => change(item)));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, change(item)]));
  return isPlain(value) ? mapValues(value, (item) => change(item)) : value;
}

/** Puts a value at a path, and makes the objects and lists on the way. */
export function putAt(data: any, [key, ...below]: (string | number)[], value: unknown): any {
  const held = Object.hasOwn(data, key!) ? data[key!] : typeof below[0] === 'number' ? [] : {};
  return Object.defineProperty(data, key!, {
    value: below.length > 0 ? putAt(held, below, value) : value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}

export const reversed = (value: unknown) =>
  typeof value === 'string' ? value.split('').reverse().join('') : value;
