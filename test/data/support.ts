import fc from 'fast-check';
import { field, t } from 'fieldtag';

export class Address {
  @field('zip_code', String) zip = '0089';
}

export class User {
  @field(String, { tags: { db: 'user_name' } }) name = 'Jo';
  @field(String, { writeOnly: true }) password = 'secret';
  @field(t.int, { omitEmpty: true }) visits = 0;
  @field(Address) address = new Address();
  @field(() => User, { optional: true }) friend?: User;
}

export function cyclic(): object {
  const inner: Record<string, unknown> = {};
  inner.self = inner;
  return { inner };
}

export function nested(depth: number): unknown {
  let value: unknown = 'x';
  for (let i = 0; i < depth; i++) value = [value];
  return value;
}

/** Text that is dense in what the helpers treat specially. */
export const awkwardText = fc.oneof(
  fc.constantFrom('', '0', '1', '-1', '\\', '\\0', '__proto__', 'toString', 'item', '#text', ':@'),
  fc.string({ unit: fc.constantFrom(...'ab01._/:\\=&-> 🙂'), maxLength: 5 }),
  fc.string({ unit: 'binary', maxLength: 5 }),
);

/** Lists and objects of these leaves, under awkward keys. */
export function dataOf(leaf: fc.Arbitrary<unknown>, keys = awkwardText): fc.Arbitrary<unknown> {
  return fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 4 },
      leaf,
      fc.array(tie('data'), { maxLength: 3 }),
      fc.dictionary(keys, tie('data'), { maxKeys: 3, noNullPrototype: true }),
    ),
  })).data;
}
