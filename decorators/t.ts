import type { Class, Descriptor, EnumValue, Infer, Shape, TypeSpec } from './type-spec.js';

function describe<T>(shape: Shape): Descriptor<T> {
  return Object.freeze({ '~shape': shape });
}

/** A numeric TypeScript enum also maps each number back to its name; those entries are no members. */
export function enumValues(source: object): EnumValue[] {
  if (Array.isArray(source)) return [...(source as EnumValue[])];
  const members = source as Record<string, EnumValue>;
  const isReverse = (key: string, value: EnumValue): boolean =>
    typeof value === 'string' &&
    typeof members[value] === 'number' &&
    String(members[value]) === key;
  return Object.entries(members)
    .filter(([key, value]) => !isReverse(key, value))
    .map(([, value]) => value);
}

/**
 * The types that have no JavaScript constructor to stand for them.
 *
 * @example
 * class Job {
 *   @field(t.int) retries = 3;
 *   @field(t.enum(['draft', 'live'])) state!: 'draft' | 'live';
 * }
 */
export const t = {
  /** A whole number that a `number` holds exactly. */
  int: describe<number>({ kind: 'int' }),

  /** Text such as `'1h30m'` or `'2d'` outside, milliseconds in the object. */
  duration: describe<number>({ kind: 'duration' }),

  /** A day that exists, in no time zone: `'2031-03-04'`, in the object too. */
  day: describe<string>({ kind: 'day' }),

  /** An exact number as text, such as `'9.50'`. A number, or a driver's Decimal, is read too. */
  decimal: describe<string>({ kind: 'decimal' }),

  /** Seconds or milliseconds since 1970 outside, a `Date` in the object. It is written whole. */
  epoch(unit: 's' | 'ms'): Descriptor<Date> {
    return describe({ kind: 'epoch', unit });
  },

  /** A value that is JSON inside text, as in a form field or a column. Parsed input is read too. */
  json<S extends TypeSpec>(type: S): Descriptor<Infer<S>> {
    return describe({ kind: 'json', item: type });
  },

  /** Any value, deep-copied as it is. */
  unknown: describe<unknown>({ kind: 'unknown' }),

  /** One of a list of values, or a member of a TypeScript enum. */
  enum<const E extends readonly EnumValue[] | Readonly<Record<string, EnumValue>>>(
    values: E,
  ): Descriptor<E extends readonly (infer Value)[] ? Value : E[keyof E]> {
    return describe({ kind: 'enum', values: enumValues(values) });
  },

  /** A list outside, a `Set` in the object. */
  set<S extends TypeSpec>(item: S): Descriptor<Set<Infer<S>>> {
    return describe({ kind: 'set', item });
  },

  /** A `Map`. Outside it is an object, or a list of pairs when its keys cannot be text. */
  map<K extends TypeSpec, V extends TypeSpec>(
    key: K,
    value: V,
  ): Descriptor<Map<Infer<K>, Infer<V>>> {
    return describe({ kind: 'map', key, item: value });
  },

  /** An object with any keys and values of one type. */
  record<V extends TypeSpec>(value: V): Descriptor<Record<string, Infer<V>>> {
    return describe({ kind: 'record', item: value });
  },

  /** A list of fixed length, with a type for each position. */
  tuple<S extends TypeSpec[]>(...items: S): Descriptor<{ [I in keyof S]: Infer<S[I]> }> {
    return describe({ kind: 'tuple', members: items });
  },

  /** The first of these types that can read the input. */
  union<S extends TypeSpec[]>(...members: S): Descriptor<Infer<S[number]>> {
    return describe({ kind: 'union', members });
  },

  /** One of several models, chosen by the value of the input's `key`. Any other value, or none, takes the `fallback`. */
  tagged<
    V extends Record<string, Class | (() => Class)>,
    Fallback extends Class | (() => Class) = never,
  >(
    key: string,
    variants: V,
    options?: { fallback?: Fallback },
  ): Descriptor<Infer<V[keyof V] | Fallback>> {
    return describe({ kind: 'tagged', key, variants, fallback: options?.fallback });
  },

  /** A type of your own, such as an id or a sum of money. A throw in `decode` becomes an issue. */
  custom<T, Input = unknown>(codec: {
    decode: (input: Input) => T;
    encode: (value: T) => unknown;
  }): Descriptor<T> {
    return describe({ kind: 'custom', codec });
  },
};
