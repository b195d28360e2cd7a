import { Min } from 'class-validator';
import { clone, diff, encode, field, patch, set, t, unset } from 'fieldtag';
import {
  isObservable,
  makeAutoObservable,
  observable,
  reaction,
  runInAction,
  type ObservableMap,
} from 'mobx';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

class Line {
  @field(String) sku = '';
  @field(t.int) @Min(1) quantity = 1;

  constructor() {
    makeAutoObservable(this);
  }
}

class Cart {
  @field(t.map(String, t.int)) stock: ObservableMap<string, number> = observable.map({
    a: 1,
    b: 2,
  });
  @field(t.map(String, t.int)) prices = new Map([['a', 10]]);
  @field(t.record(String)) notes: Record<string, string> = { door: 'back' };
  @field([Line], { mergeBy: 'sku' }) lines = [Object.assign(new Line(), { sku: 'a' })];

  constructor() {
    makeAutoObservable(this);
  }
}

const START = {
  stock: { a: 1, b: 2 },
  prices: { a: 10 },
  notes: { door: 'back' },
  lines: [{ sku: 'a', quantity: 1 }],
};

/** A cart, and each state of it that an observer is shown. */
function watchedCart() {
  const cart = new Cart();
  const seen: unknown[] = [];
  reaction(
    () => encode(cart),
    (state) => void seen.push(state),
  );
  return { cart, seen };
}

test.each<[string, (cart: Cart) => unknown, object]>([
  ['patch of a map', (cart) => patch(cart, { stock: { a: 3, b: null } }), { stock: { a: 3 } }],
  ['patch of a Map', (cart) => patch(cart, { prices: { b: 5 } }), { prices: { a: 10, b: 5 } }],
  ['set in a map', (cart) => set(cart, 'stock.c', 3), { stock: { a: 1, b: 2, c: 3 } }],
  ['unset in a map', (cart) => unset(cart, 'stock.a'), { stock: { b: 2 } }],
  [
    'patch of a record',
    (cart) => patch(cart, { notes: { door: null, bell: 'twice' } }),
    { notes: { bell: 'twice' } },
  ],
  [
    'patch of a list',
    (cart) => patch(cart, { lines: [{ sku: 'b' }, { sku: 'a', quantity: 2 }] }, { arrays: 'sync' }),
    {
      lines: [
        { sku: 'b', quantity: 1 },
        { sku: 'a', quantity: 2 },
      ],
    },
  ],
])('a %s is observed, and its containers stay', (_, change, changed) => {
  const { cart, seen } = watchedCart();
  const { stock, prices, notes } = cart;
  runInAction(() => change(cart));

  expect(seen).toEqual([{ ...START, ...changed }]);
  expect(cart.stock).toBe(stock);
  expect(cart.prices).toBe(prices);
  expect(cart.notes).toBe(notes);
  expect(isObservable(cart.lines)).toBe(true);
});

test('a refused patch and one that changes nothing wake no observer', () => {
  const { cart, seen } = watchedCart();
  const body = { stock: { a: 3 }, lines: [{ sku: 'a', quantity: 0 }] };
  expect(faultsOf(() => patch(cart, body))).toEqual(['constraint lines.0.quantity']);
  expect(patch(cart, START)).toEqual([]);
  expect(seen).toEqual([]);
});

test('a clone is apart from its store, and diff tells the two apart', () => {
  const { cart, seen } = watchedCart();
  const copy = clone(cart);
  runInAction(() => patch(copy, { stock: { a: 3 }, lines: [{ sku: 'a', quantity: 2 }] }));
  expect([seen, encode(cart)]).toEqual([[], START]);
  expect(diff(cart, copy)).toEqual({ stock: { a: 3 }, lines: [{ sku: 'a', quantity: 2 }] });
});
