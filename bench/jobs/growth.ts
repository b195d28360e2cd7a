import assert from 'node:assert/strict';
import { bindForm, clone, decode, encode, get, merge, patch } from 'fieldtag';
import qs from 'qs';
import { median, sink, viaJson, type Figure } from '../harness.js';
import { order, Order, orderInput } from '../shapes/order.js';

type Sizes = [small: number, large: number];
/** Makes the input for a size, and returns the job, which gives back the items that it made. */
type Prepare = (size: number) => () => unknown[];
/** For each item. */
interface Cost {
  time: number;
  bytes: number;
}

/** With ten times the items, each may take this much longer. Quadratic work would take ten times as long. */
const FLAT_TIME = 2;
const FLAT_MEMORY = 1.15;

function heapUsed(): number {
  sink.fill(undefined);
  for (let i = 0; i < 3; i++) gc!();
  return process.memoryUsage().heapUsed;
}

function retainedBy(make: () => unknown): number {
  const before = heapUsed();
  const kept = Array.from({ length: 5 }, make);
  const bytes = heapUsed() - before;
  return bytes / kept.length;
}

function costsOf(sizes: Sizes, prepare: Prepare): [Cost, Cost] {
  return sizes.map((size) => {
    const job = prepare(size);
    assert.ok(job().length >= size / 3 - 3);
    // Equal work at each size, so that both pay their share of garbage collection.
    const repeats = sizes[1] / size;
    const times = Array.from({ length: 9 }, () => {
      const start = performance.now();
      for (let i = 0; i < repeats; i++) sink[i] = job();
      return ((performance.now() - start) * 1e6) / sizes[1];
    });
    const bytes = retainedBy(() => Array.from({ length: repeats }, job)) / sizes[1];
    return { time: median(times), bytes };
  }) as [Cost, Cost];
}

function figureOf(name: string, sizes: Sizes, costs: [Cost, Cost]): Figure {
  return {
    name: `${name}, each of ${sizes.map((size) => size.toLocaleString('en')).join(' → ')}`,
    value: costs
      .map(({ time, bytes }) => `${time.toFixed(0)} ns and ${bytes.toFixed(0)} B`)
      .join(' → '),
  };
}

function bookings(guests: number, offset: number): object[] {
  const listOf = (length: number, make: (id: number) => object): object[] =>
    Array.from({ length }, (_, id) => make(id));
  return listOf(guests / 100, (id) => ({
    id,
    rooms: listOf(10, (room) => ({
      id: room,
      guests: listOf(10, (guest) => ({ id: guest + offset, nights: offset })),
    })),
  }));
}

function instanceMemory(): Figure {
  const inputs = Array.from({ length: 4000 }, (_, n) => order.inputs[n % order.inputs.length]);
  const [own, byHand] = [(input: unknown) => decode(Order, input), order.decodeByHand].map(
    (read) => retainedBy(() => inputs.map((input) => read(input))) / inputs.length,
  );
  return {
    name: 'Memory held by a decoded order; by a hand-built one',
    value: `${own!.toFixed(0)} B; ${byHand!.toFixed(0)} B`,
    holds: own! <= byHand! * 1.02,
  };
}

function heapOverKeys(name: string, use: (key: string) => unknown): Figure {
  const heapAfter = (from: number, to: number): number => {
    for (let n = from; n < to; n++) sink[0] = use(`key${n}`);
    return heapUsed();
  };
  const start = heapAfter(0, 20_000);
  const growth = (heapAfter(20_000, 1_020_000) - start) / 1e6;
  return {
    name: `Heap growth over a million distinct ${name}`,
    value: `${growth.toFixed(1)} MB`,
    holds: growth < 2,
  };
}

/** A job's cost for each item at two sizes. `collectorsShare` is the time that any large result costs. */
export function flatness(
  name: string,
  sizes: Sizes,
  prepare: Prepare,
  collectorsShare = 0,
): Figure {
  const [small, large] = costsOf(sizes, prepare);
  const isTimeFlat = large.time < (small.time + collectorsShare) * FLAT_TIME;
  const holds = isTimeFlat && large.bytes < small.bytes * FLAT_MEMORY + 4;
  return { ...figureOf(name, sizes, [small, large]), holds };
}

export function growth(): Figure[] {
  const items: Sizes = [10_000, 100_000];
  const inputOf = (size: number): object => viaJson(orderInput(1, size));
  const form = qs.stringify(orderInput(1, 0));
  const byHand = costsOf(items, (size) => {
    const input = inputOf(size);
    return () => (order.decodeByHand(input) as Order).items;
  });
  // A large result outlives the young generation and is copied, whoever made it.
  const collectorsShare = byHand[1].time;
  const scaling = (name: string, sizes: Sizes, prepare: Prepare): Figure =>
    flatness(name, sizes, prepare, collectorsShare);

  return [
    figureOf('Hand-written decoding', items, byHand),
    scaling('`decode`', items, (size) => {
      const input = inputOf(size);
      return () => decode(Order, input).items;
    }),
    scaling('`encode`', items, (size) => {
      const instance = decode(Order, inputOf(size));
      return () => encode(instance).items as unknown[];
    }),
    scaling('`clone`', items, (size) => {
      const instance = decode(Order, inputOf(size));
      return () => clone(instance).items;
    }),
    scaling('`patch` with `mergeBy`', items, (size) => {
      const target = decode(Order, inputOf(size));
      const changes = [100, 200].map((qty) => ({
        items: target.items.map(({ sku }) => ({ sku, qty })),
      }));
      return () => patch(target, changes.reverse()[0]);
    }),
    scaling('Keyed `merge` of orders, rooms and guests', [20_000, 200_000], (size) => {
      const [left, right] = [bookings(size, 0), bookings(size, 5)];
      type Merged = { rooms: { guests: unknown[] }[] }[];
      return () =>
        (merge(left, right, { arrays: { by: 'id' } }) as Merged).flatMap(({ rooms }) =>
          rooms.flatMap(({ guests }) => guests),
        );
    }),
    scaling('`bindForm` fields', [1000, 10_000], (size) => {
      const text = Buffer.from(qs.stringify(orderInput(1, Math.floor(size / 3) - 2))).toString();
      return () => bindForm(Order, text).items;
    }),
    instanceMemory(),
    heapOverKeys('paths', (key) => get(order.inputs[0], `customer.${key}`)),
    heapOverKeys('form keys', (key) => bindForm(Order, `${form}&${key}=1`)),
  ];
}
