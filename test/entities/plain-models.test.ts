import { clone, decode, encode, field, model, patch, set, t } from 'fieldtag';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

// Keys and references on classes that no ORM knows.

class Line {
  @field(String) sku!: string;
  @field(t.int) quantity = 1;
  @field(t.int, { readOnly: true }) picked = 0;
}

class Order {
  @field([Line], { mergeBy: 'sku' }) lines: Line[] = [];
}

const storedOrder = () => decode(Order, { lines: [{ sku: 'a', picked: 1 }] }, { trusted: true });

test.each<[string, (order: Order, lines: object[]) => unknown]>([
  ['set', (order, lines) => set(order, 'lines', lines)],
  ['replace', (order, lines) => patch(order, { lines }, { arrays: 'replace' })],
])('%s keeps what input cannot set of a matched item, and a repeat is a new one', (_, replace) => {
  const order = storedOrder();
  replace(order, [{ sku: 'a', quantity: 2 }, { sku: 'a' }]);
  expect(order.lines).toEqual([
    { sku: 'a', quantity: 2, picked: 1 },
    { sku: 'a', quantity: 1, picked: 0 },
  ]);
});

test('sync refuses a repeat', () => {
  const lines = [{ sku: 'a' }, { sku: 'a' }];
  expect(faultsOf(() => patch(storedOrder(), { lines }, { arrays: 'sync' }))).toEqual([
    'duplicate_key lines.1',
  ]);
});

test('a union of lists is read as the list that fits', () => {
  @model({ key: 'id' })
  class Parcel {
    @field(t.int) id!: number;
  }
  class Delivery {
    @field(t.union([Line], [Parcel])) contents!: Line[] | Parcel[];
  }
  const delivery = decode(Delivery, { contents: [{ id: 1 }] });
  patch(delivery, { contents: [{ id: 2 }] });
  expect(delivery.contents).toEqual([{ id: 2 }]);
  expect(delivery.contents[0]).toBeInstanceOf(Parcel);
});

test('a reference has the private members that its getters read', () => {
  @model({ key: 'id' })
  class Team {
    #name?: string;
    @field(t.int) id!: number;

    @field(String, { optional: true })
    get name() {
      return this.#name;
    }
    set name(name) {
      this.#name = name;
    }
  }
  class Player {
    @field(Team, { ref: true }) team!: Team;
  }
  expect(encode(clone(decode(Player, { team: 1 })))).toEqual({ team: { id: 1 } });
});

test('a list of variants with and without keys, sent back as it is, stays', () => {
  @model({ key: 'id' })
  class Parcel {
    @field(t.int) id!: number;
  }
  class Delivery {
    @field([t.tagged('kind', { parcel: Parcel, line: Line })]) contents!: (Parcel | Line)[];
  }
  const [parcel, line] = [
    { kind: 'parcel', id: 3 },
    { kind: 'line', sku: 'a', picked: 1 },
  ];
  for (const contents of [
    [parcel, line],
    [line, parcel],
  ]) {
    const delivery = decode(Delivery, { contents }, { trusted: true });
    expect(patch(delivery, { contents })).toEqual([]);
  }
});
