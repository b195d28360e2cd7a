/** The type at a literal path of `T`. It is `unknown` where the compiler cannot follow, as at a tag name. */
export type ValueAt<T, P> = P extends string
  ? string extends P
    ? unknown
    : Follow<T, P>
  : FollowKeys<T, P>;

type Follow<T, P extends string> = P extends ''
  ? T
  : P extends `.${infer Rest}`
    ? Follow<T, Rest>
    : P extends `["${infer Key}"]${infer Rest}` | `['${infer Key}']${infer Rest}`
      ? Follow<Child<T, Key>, Rest>
      : P extends `"${infer Key}"${infer Rest}` | `[${infer Key}]${infer Rest}`
        ? Follow<Child<T, Key>, Rest>
        : P extends `${Head<P>}${infer Rest}`
          ? Follow<Child<T, Head<P>>, Rest>
          : unknown;

/** The text before the first dot or bracket. */
type Head<P extends string> = P extends `${infer Before}.${string}`
  ? Head<Before>
  : P extends `${infer Before}[${string}`
    ? Before
    : P;

type FollowKeys<T, Keys> = Keys extends readonly []
  ? T
  : Keys extends readonly [infer Key extends string | number, ...infer Rest]
    ? FollowKeys<Child<T, `${Key}`>, Rest>
    : unknown;

type Child<T, Key extends string> = unknown extends T
  ? unknown
  : T extends null | undefined
    ? undefined
    : T extends ReadonlyMap<unknown, infer Value>
      ? Value | undefined
      : Key extends keyof T
        ? T[Key] | (string extends keyof T ? undefined : never)
        : T extends readonly (infer Item)[]
          ? Key extends `${number}`
            ? Item | undefined
            : unknown
          : Key extends `${infer Index extends number & keyof T}`
            ? T[Index] | undefined
            : unknown;
