import { Transform, type TransformFnParams } from 'class-transformer';
import { attempt, decode, field, t } from 'fieldtag';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

const LEVELS = 40;

test.each<[string, (params: TransformFnParams) => unknown]>([
  ['returns its value', ({ value }) => value],
  ['makes new items', ({ value }) => value.map((item: object) => ({ ...item }))],
  ['looks at its object', ({ value, obj }) => value.filter(() => obj.kind)],
])('in a recursive union, a @Transform that %s runs once a member and level', (_, transform) => {
  let calls = 0;
  const Counted = Transform((params) => {
    if (++calls > LEVELS * 10) throw new RangeError('Maximum call stack size exceeded');
    return transform(params);
  });
  const either: any = t.union(
    () => A,
    () => B,
  );
  class A {
    @field([either]) @Counted items!: any[];
    @field(t.enum(['a'])) kind!: 'a';
  }
  class B {
    @field([either]) @Counted items!: any[];
    @field(t.enum(['b'])) kind!: 'b';
  }
  for (const innermost of ['b', 'neither']) {
    let input: object = { items: [], kind: innermost };
    for (let i = 1; i < LEVELS; i++) input = { items: [input], kind: 'b' };
    calls = 0;
    expect(attempt(() => decode(either, input)).success).toBe(innermost === 'b');
    expect(calls).toBeLessThanOrEqual(LEVELS * 4);
  }
});

test('the levels of a recursive list share one copy, and the input is not touched', () => {
  const innermost = new Set<unknown>();
  class Tree {
    @field([() => Tree])
    @Transform(({ value }) => {
      let [node] = value;
      while (node?.items[0]) [node] = node.items;
      innermost.add(node);
      for (const item of value) item.count++;
      return value;
    })
    items!: Tree[];
    @field(t.int) count!: number;
  }
  let input: any = { items: [], count: 0 };
  for (let i = 0; i < 120; i++) input = { items: [input], count: 0 };
  const before = structuredClone(input);
  expect(decode(Tree, input).items[0]!.items[0]!.count).toBe(1);
  expect(innermost.size).toBeLessThan(5);
  expect(input).toEqual(before);

  input.items.push(input);
  expect(faultsOf(() => decode(Tree, input))).toEqual(['cycle items.1']);
});

test("one member's @Transform does not change what the next member reads", () => {
  const Doubled = Transform(({ value }) => {
    for (const item of value) item.n *= 2;
    return value;
  });
  const either: any = t.union(
    () => A,
    () => B,
  );
  class A {
    @field([either]) @Doubled items: any[] = [];
    @field(String) onlyInA!: string;
  }
  class B {
    @field([either]) @Doubled items: any[] = [];
    @field(t.int) n = 0;
  }
  const input = { items: [{ n: 1, items: [{ n: 2 }] }] };
  expect(decode(either, input)).toEqual({ n: 0, items: [{ n: 2, items: [{ n: 4, items: [] }] }] });
});
