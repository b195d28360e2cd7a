/** `unknown` when the property fits the type, else a type that spells out the contradiction. */
export type Agreement<Declared, Property> =
  Fits<Declared, Property> extends true
    ? unknown
    : Fits<Declared, Unwrapped<Populated<Property>>> extends true
      ? unknown
      : { 'the type given to @field contradicts the property': [Declared, Property] };

/** Whether either type can hold the other. */
type Fits<Declared, Property> = [Declared] extends [Property]
  ? true
  : [NonNullable<Property>] extends [ReadonlyOf<Declared>]
    ? true
    : false;

/** What an ORM's lazy relation, collection, reference or map holds, known by its shape. */
type Unwrapped<T> =
  T extends PromiseLike<infer Value>
    ? Value
    : T extends { getItems(): infer Items }
      ? Items
      : T extends { unwrap(): infer Entity }
        ? Entity
        : T extends Iterable<[infer Key, infer Value]> & { has: unknown } & (
                { toJSON: unknown } | { toObject: unknown }
              )
          ? Map<Key, Value> | (Key extends string ? Record<string, Value> : never)
          : T extends (infer Item)[]
            ? Populated<Item>[]
            : T;

/** The document of a Mongoose reference, which may also hold a bare id. */
type Populated<T> = [Extract<T, { populate: unknown }>] extends [never]
  ? T
  : Extract<T, { populate: unknown }>;

type ReadonlyOf<T> = T extends unknown[]
  ? Readonly<T>
  : T extends Map<infer K, infer V>
    ? ReadonlyMap<K, V>
    : T extends Set<infer Item>
      ? ReadonlySet<Item>
      : T extends Record<string, infer Item>
        ? string extends keyof T
          ? { readonly [key: string]: Item | undefined } | (unknown extends Item ? object : never)
          : T
        : T;
