import {
  attempt,
  bindForm,
  bindRequest,
  decode,
  field,
  get,
  getAs,
  merge,
  omit,
  partial,
  patch,
  pick,
  standardSchema,
  t,
  type Change,
} from 'fieldtag';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { expect, expectTypeOf, test } from 'vitest';

// The compiler decides these tests: `npm run typecheck:all` fails if one of them does not hold.

enum Color {
  Red = 'red',
}
class Item {
  @field(String) sku = 'a';
}
class Order {
  @field(t.int) id = 1;
  @field([Item]) items = [new Item()];
  @field(Item, { optional: true }) gift?: Item;
  @field(t.record(Number)) stock: Record<string, number> = {};
  @field(t.map(String, Date)) log = new Map<string, Date>();
  total() {
    return 0;
  }
}

test('results are inferred', async () => {
  expectTypeOf(decode([Order], [])).toEqualTypeOf<Order[]>();
  expectTypeOf(decode(BigInt, '1')).toEqualTypeOf<bigint>();
  expectTypeOf(decode(t.enum(Color), 'red')).toEqualTypeOf<Color>();
  expectTypeOf(decode(t.enum(['a', 1]), 1)).toEqualTypeOf<'a' | 1>();
  expectTypeOf(decode(t.tuple(Boolean, [Date]), [true, []])).toEqualTypeOf<[boolean, Date[]]>();
  expectTypeOf(
    decode(
      t.union(URL, () => Item),
      {},
    ),
  ).toEqualTypeOf<URL | Item>();
  expectTypeOf(decode(t.tagged('k', { a: Item, b: Order }), { k: 'a' })).toEqualTypeOf<
    Item | Order
  >();
  expectTypeOf(decode(t.map(t.int, t.set(String)), {})).toEqualTypeOf<Map<number, Set<string>>>();
  expectTypeOf(
    decode(t.custom({ decode: (text: string) => text.length, encode: String }), ''),
  ).toEqualTypeOf<number>();
  expectTypeOf(decode(Order, {}, { async: true })).toEqualTypeOf<Promise<Order>>();
  expectTypeOf(bindForm(Order, '')).toEqualTypeOf<Order>();
  expectTypeOf(await bindRequest(Order, new Request('http://localhost'))).toEqualTypeOf<Order>();
  expectTypeOf(patch(new Order(), {}, { async: true })).toEqualTypeOf<Promise<Change[]>>();
  expectTypeOf(attempt(() => decode(Order, {})).data).toEqualTypeOf<Order | undefined>();
  expectTypeOf(merge(new Order(), { id: 2 })).toEqualTypeOf<Order>();
  expectTypeOf(merge({ a: { b: 1 } }, { a: { c: '' } }).a).toExtend<{ b: number; c: string }>();
  expectTypeOf(standardSchema(Order)).toExtend<StandardSchemaV1<unknown, Order>>();
});

test('a literal path has the type of what it leads to', () => {
  const order = new Order();
  expectTypeOf(get(order, 'id')).toEqualTypeOf<number>();
  expectTypeOf(get(order, 'items[0].sku')).toEqualTypeOf<string | undefined>();
  expectTypeOf(get(order, 'items.-1')).toEqualTypeOf<Item | undefined>();
  expectTypeOf(get(order, 'gift.sku', 0)).toEqualTypeOf<string | number>();
  expectTypeOf(get(order, 'stock["a.b"]')).toEqualTypeOf<number | undefined>();
  expectTypeOf(get(order, ['log', 'x'])).toEqualTypeOf<Date | undefined>();
  expectTypeOf(get({ c: { 'a:b': true } }, '.c."a:b"')).toEqualTypeOf<boolean>();
  expectTypeOf(get(order, 'tag_name')).toEqualTypeOf<unknown>();
  expectTypeOf(get(order, 'id' as string)).toEqualTypeOf<unknown>();
  expectTypeOf(getAs(order, 'x', Date, null)).toEqualTypeOf<Date | null>();
});

test('derived models have derived types', () => {
  expectTypeOf(decode(pick(Order, ['id']), {})).toEqualTypeOf<{ id: number }>();
  expectTypeOf<keyof InstanceType<ReturnType<typeof omit<Order, 'id' | 'log'>>>>().toEqualTypeOf<
    'items' | 'gift' | 'stock'
  >();
  expectTypeOf(decode(omit(Order, ['id']), {}).items).toEqualTypeOf<Item[]>();
  expectTypeOf(decode(partial(Order), {}).gift).toEqualTypeOf<{ sku?: string } | undefined>();
});

test('a field type that contradicts its property does not compile', () => {
  class Fine {
    @field(String) narrow: 'a' | 'b' = 'a';
    @field(Number, { nullable: true }) wide: number | null = null;
    @field([String]) frozen: readonly string[] = [];
    @field(t.unknown) anything: { a: 1 } = { a: 1 };
    @field(t.record(t.unknown)) json: { a?: number } = {};
    @field(String) protected hidden = '';
    @field(Number) get computed() {
      return 1;
    }
  }
  class Wrong {
    // @ts-expect-error a number is declared as text
    @field(String) age!: number;
    // @ts-expect-error one value is declared as a list
    @field('name', [String]) name!: string;
    // @ts-expect-error another model
    @field(() => Item, { optional: true }) order?: Order;
    // @ts-expect-error a set is not a list
    @field(t.set(Number)) ids!: number[];
    // @ts-expect-error no such option
    @field(String, { optionl: true }) note!: string;
  }
  expect([decode(Fine, {}).computed, Wrong.name]).toEqual([1, 'Wrong']);
});
