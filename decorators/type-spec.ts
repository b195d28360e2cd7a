/** Any class, whatever its constructor takes. */
export type Class<T = object> = abstract new (...args: never[]) => T;

/** The two halves of a `t.custom` type. */
export interface Codec<T> {
  /** Turns input into a value. A throw becomes an issue. */
  decode(input: unknown): T;
  /** Turns a value into JSON-safe data. */
  encode(value: T): unknown;
}

/** What a member of `t.enum` may be. */
export type EnumValue = string | number | boolean | null;

/** The data behind each `t.*` type. It is plain, so that every copy of the package can read it. */
export type Shape =
  | { kind: 'int' | 'duration' | 'day' | 'decimal' | 'unknown' }
  | { kind: 'epoch'; unit: 's' | 'ms' }
  | { kind: 'enum'; values: readonly EnumValue[] }
  | { kind: 'set' | 'record' | 'json'; item: TypeSpec }
  | { kind: 'map'; key: TypeSpec; item: TypeSpec }
  | { kind: 'tuple' | 'union'; members: readonly TypeSpec[] }
  | {
      kind: 'tagged';
      key: string;
      variants: Readonly<Record<string, TypeSpec>>;
      fallback?: TypeSpec | undefined;
    }
  | { kind: 'custom'; codec: Codec<unknown> };

/** A type made by `t`, whose values are `T`. */
export interface Descriptor<T = unknown> {
  /** What the type is made of. Not for use outside the package. */
  readonly '~shape': unknown;
  /** Carries `T` for the compiler; absent at run time. */
  readonly '~value'?: { readonly type: T };
}

/** Anything that names a type: `String`, a model class, `() => Class`, `[Type]` or a `t.*` type. */
export type TypeSpec =
  Class<unknown> | BigIntConstructor | Descriptor | readonly [TypeSpec] | (() => TypeSpec);

/** The TypeScript type of the values that a {@link TypeSpec} describes. */
export type Infer<S> = TypeSpec extends S
  ? unknown
  : S extends Descriptor<infer T>
    ? T
    : S extends StringConstructor
      ? string
      : S extends NumberConstructor
        ? number
        : S extends BooleanConstructor
          ? boolean
          : S extends BigIntConstructor
            ? bigint
            : S extends Uint8ArrayConstructor
              ? Uint8Array
              : S extends readonly [infer Item]
                ? Infer<Item>[]
                : S extends Class<infer Instance>
                  ? Instance
                  : S extends () => infer Later
                    ? Infer<Later>
                    : never;
