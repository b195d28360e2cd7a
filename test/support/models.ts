import fc from 'fast-check';
import { field, t, type FieldOptions } from 'fieldtag';

/** A type, and the values that an object may hold under it. */
export interface Sample {
  type: any;
  values: fc.Arbitrary<any>;
}

/** Text with all that forms, paths and generated code give a meaning to. */
export const awkwardText = fc.oneof(
  fc.string({ maxLength: 6 }),
  fc.string({ unit: fc.constantFrom(...'[]._,&=%+ "\\0aé\n', '\ud800', '😀'), maxLength: 4 }),
  fc.constantFrom('__proto__', 'constructor', '0', '12', 'true', 'null', '$json', '[]'),
);

const dictionary = (values: fc.Arbitrary<unknown>) =>
  fc.array(fc.tuple(awkwardText, values), { maxLength: 3 }).map(Object.fromEntries);
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0 || 0);
const date = fc.date({ noInvalidDate: true });

const SCALARS: Sample[] = [
  { type: String, values: awkwardText },
  { type: Number, values: number },
  { type: Boolean, values: fc.boolean() },
  { type: Date, values: date },
  { type: BigInt, values: fc.bigInt() },
  { type: Uint8Array, values: fc.uint8Array({ maxLength: 5 }) },
  {
    type: URL,
    values: fc.constantFrom('https://example.com/?a=b&c', 'urn:x').map((url) => new URL(url)),
  },
  { type: t.int, values: fc.maxSafeInteger() },
  { type: t.duration, values: fc.oneof(fc.maxSafeInteger(), number) },
  { type: t.enum(['a', '1', 1, true]), values: fc.constantFrom('a', '1', 1, true) },
  { type: t.union(Number, String), values: fc.oneof(number, awkwardText) },
  {
    type: t.unknown,
    values: fc.oneof(fc.integer(), awkwardText, fc.array(fc.boolean(), { maxLength: 2 })),
  },
];

const NAMES = ['a', 'A', 'a_b', 'b', 'abs:getit', 'tar.gz', 'x[0]', 'constructor', '7', 'é"'];

interface FieldSample extends Sample {
  name: string;
  options: FieldOptions;
}

/** Declares a class at run time, as its decorators would. */
function modelOf(fields: FieldSample[]): Sample {
  class Model {}
  fields.forEach(({ name, type, options }, i) =>
    (field as any)(name, type, options)(Model.prototype, `p${i}`),
  );
  const properties = fields.map(({ values, options }) =>
    fc.oneof(
      values,
      values,
      ...(options.optional ? [fc.constant(undefined)] : []),
      ...(options.nullable ? [fc.constant(null)] : []),
    ),
  );
  const build = (values: unknown[]) => {
    const given = values
      .map((value, i) => [`p${i}`, value])
      .filter(([, value]) => value !== undefined);
    return Object.assign(new Model(), Object.fromEntries(given));
  };
  return { type: Model, values: fc.tuple(...properties).map(build) };
}

const presence = fc.constantFrom<FieldOptions>({}, {}, { optional: true }, { nullable: true });

function models(depth: number): fc.Arbitrary<Sample> {
  const fields = fc.tuple(fc.constantFrom(...NAMES), types(depth), presence, fc.nat(5));
  return fc
    .uniqueArray(fields, { selector: ([name]) => name, minLength: 1, maxLength: 4 })
    .map((list) =>
      modelOf(
        list.map(([name, sample, options, pick]) => ({
          ...sample,
          name,
          options: {
            // A merge patch cannot tell `null` from absent, so no field here can be both.
            ...(sample.type === t.unknown ? {} : options),
            ...(pick === 0 && { path: `deep[${JSON.stringify(`k${name}`)}]` }),
            ...(pick === 1 && Array.isArray(sample.type) && { separator: ',' }),
          },
        })),
      ),
    );
}

function types(depth: number): fc.Arbitrary<Sample> {
  const scalars = fc.constantFrom(...SCALARS);
  if (depth === 0) return scalars;
  const inner = types(depth - 1);
  const few = (values: fc.Arbitrary<unknown>) => fc.array(values, { maxLength: 3 });
  const pair = <T>(of: fc.Arbitrary<T>) => fc.tuple(of, of);
  return fc.oneof(
    { weight: 4, arbitrary: scalars },
    { weight: 2, arbitrary: models(depth - 1) },
    inner.map(({ type, values }) => ({ type: [type], values: few(values) })),
    inner.map(({ type, values }) => ({
      type: t.set(type),
      values: few(values).map((items) => new Set(items)),
    })),
    inner.map(({ type, values }) => ({ type: t.record(type), values: dictionary(values) })),
    inner.map(({ type, values }) => ({
      type: t.map(t.int, type),
      values: few(fc.tuple(fc.integer(), values)).map(
        (entries) => new Map(entries as [number, unknown][]),
      ),
    })),
    pair(inner).map(([a, b]) => ({
      type: t.tuple(a.type, b.type),
      values: fc.tuple(a.values, b.values),
    })),
    pair(models(depth - 1)).map(([a, b]) => ({
      type: t.tagged('kind', { one: a.type, two: b.type }),
      values: fc.oneof(a.values, b.values),
    })),
  );
}

/** A random model class with two random instances of it. */
export const instances = models(2).chain(({ type, values }) =>
  fc.record({ type: fc.constant(type), first: values, second: values }),
);

/** Valid data with one random part replaced by anything at all. */
export function damaged(data: unknown): fc.Arbitrary<unknown> {
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), awkwardText);
  if (typeof data !== 'object' || data === null || Object.keys(data).length === 0) return junk;
  const replaced = fc
    .constantFrom(...Object.keys(data))
    .chain((key) =>
      fc
        .option(damaged((data as any)[key]), { nil: undefined })
        .map((value) =>
          Array.isArray(data) ? data.with(Number(key), value ?? null) : { ...data, [key]: value },
        ),
    );
  return fc.oneof({ weight: 5, arbitrary: replaced }, junk);
}

/** Deep equality by a plain route: what two values look like once each kind is spelled out. */
export function spelledOut(value: any): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date || value instanceof URL)
    return [value.constructor.name, value.toJSON()];
  if (value instanceof Map) return ['Map', spelledOut(Object.fromEntries(value))];
  if (value instanceof Set) {
    const items = [...value].map(spelledOut);
    return ['Set', items.every((item) => typeof item !== 'object') ? new Set(items) : items];
  }
  if (Symbol.iterator in value) return [value.constructor.name, [...value].map(spelledOut)];
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return [
    Object.getPrototypeOf(value).constructor,
    new Map(entries.map(([key, item]) => [key, spelledOut(item)])),
  ];
}
