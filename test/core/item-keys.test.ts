import { decode, field, merge, model, partial, patch, set, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';

// What `mergeBy` names may be held in another form than it is sent in.

@model({ key: 'id' })
class Product {
  @field(t.int, { readOnly: true }) id!: number;
  @field(String) name!: string;
}
class Item {
  @field(Product, { ref: true }) product!: Product;
  @field(t.day, { optional: true }) day?: string;
  @field(t.int) qty = 1;
  @field(t.int, { readOnly: true }) price = 0;
}
class Cart {
  @field([Item], { mergeBy: 'product' }) items: Item[] = [];
}
const PRODUCT = { id: 1, name: 'p' };

describe.each([
  ['an instance', Object.assign(new Product(), PRODUCT)],
  ['a row', PRODUCT],
  ['its key', 1],
])('an item is matched by a ref that is held as %s', (_, product) => {
  const sent = { product: 1, qty: 3 };
  test.each<[string, (cart: object) => unknown]>([
    ['input', (cart) => patch(cart, { items: [sent] }, { as: Cart })],
    ['a DTO', (cart) => patch(cart, decode(partial(Cart), { items: [sent] }), { arrays: 'sync' })],
    ['set', (cart) => set(cart, 'items[0]', sent, { as: Cart })],
  ])('from %s', (_, change) => {
    const cart = { items: [{ product, qty: 2, price: 50 }] };
    change(cart);
    expect(cart.items).toEqual([{ product, qty: 3, price: 50 }]);
  });
});

test('a merge matches it too', () => {
  const cart = decode(Cart, { items: [{ product: 1, qty: 2 }] });
  cart.items[0]!.product.name = 'p';
  const { items } = merge(cart, decode(Cart, { items: [{ product: 1, qty: 3 }] }));
  expect(items).toMatchObject([{ product: PRODUCT, qty: 3 }]);
});

test("an item is matched by a day that is held as a driver's Date", () => {
  class Plan {
    @field([Item], { mergeBy: 'day' }) items!: Item[];
  }
  const plan = { items: [{ day: new Date('2031-03-04'), qty: 1 }] };
  expect(patch(plan, { items: [{ day: '2031-03-04', qty: 2 }] }, { as: Plan })).toEqual([
    { path: ['items', 0, 'qty'], from: 1, to: 2 },
  ]);
});

test('a UUID is matched in either letter case', () => {
  class Row {
    @field(String) id!: string;
    @field(t.int) qty = 1;
  }
  class Table {
    @field([Row], { mergeBy: 'id' }) rows!: Row[];
  }
  const id = 'abcdef00-0000-4000-8000-000000000001';
  const table = decode(Table, { rows: [{ id }] });
  patch(table, { rows: [{ id: id.toUpperCase(), qty: 2 }] });
  expect(table.rows).toEqual([{ id, qty: 2 }]);
});

test('an older item that a partial DTO sends back with its default keeps its other keys', () => {
  class Hours {
    @field(String) day!: string;
    @field(Boolean) open = true;
  }
  class Shop {
    @field([Hours]) hours!: Hours[];
  }
  const dto = decode(partial(Shop), { hours: [{ day: 'mo', open: true }] });
  expect(patch({ hours: [{ day: 'mo', legacy: 1 }] }, dto)).toEqual([]);
});

test('a variant is named by its renamed key alone', () => {
  class Link {
    @field('id', t.int) _id!: number;
    @field(String) url!: string;
  }
  class Page {
    @field([t.tagged('kind', { link: Link })], { mergeBy: '_id' }) blocks!: Link[];
  }
  const page = decode(Page, { blocks: [{ kind: 'link', id: 2, url: 'x' }] });
  patch(page, { blocks: [{ id: 2, url: 'y' }] });
  expect(page.blocks).toEqual([{ _id: 2, url: 'y' }]);
});
