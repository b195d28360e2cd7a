import { inspect } from 'node:util';
import { Transform } from 'class-transformer';
import { decode, diff, encode, field, patch, t, toForm } from 'fieldtag';
import { entries, flatten, interpolate } from 'fieldtag/data';
import { describe, expect, test } from 'vitest';

const onOutput = (change: (value: any) => unknown) =>
  Transform(({ value }) => change(value), { toPlainOnly: true });

class Stored {
  @field(String) name = 'Jo';
  @field(String) token = 'SECRET';
}
class Shown {
  @field(String) name!: string;
  @field(String, { writeOnly: true }) token!: string;
}

test("an instance in a transform's result is written as the field declares it", () => {
  const member = new Stored();
  class Team {
    @field([Shown]) @onOutput((list) => list.filter(Boolean)) members = [member];
    @field([Stored]) @onOutput((list) => list.slice(1)) others = [member];
  }
  const team = new Team();
  expect(encode(team)).toEqual({ members: [{ name: 'Jo' }], others: [] });
  expect(JSON.stringify([[...toForm(team)], flatten(team)])).not.toContain('SECRET');
});

test("diff obeys a rest field's transform", () => {
  class Bag {
    @field(t.record(String), { rest: true })
    @onOutput(({ token: _, ...others }) => others)
    extra = {};
  }
  expect(diff(new Bag(), decode(Bag, { a: 'b', token: 'SECRET' }))).toEqual({ a: 'b' });
});

test('entries leaves out what a flattened instance hides', () => {
  class Holder {
    @field(Stored, { flatten: true }) user = decode(Shown, { name: 'Jo', token: 'SECRET' });
  }
  expect(entries(new Holder())).toEqual([['name', 'Jo']]);
});

test('interpolate writes plain data as the field declares it', () => {
  class Team {
    @field('all', [Shown]) members = [{ ...new Stored() }];
  }
  expect(interpolate('${all} ${members[0]}', new Team())).toBe('[{"name":"Jo"}] {"name":"Jo"}');
});

describe('a masked text', () => {
  class Card {
    @field(String) name = 'Jo';
    @field(String) @onOutput((text) => `****${text.slice(-2)}`) number = 'SECRET11';
  }
  class Wallet {
    @field([Card]) cards = [new Card()];
  }

  test('is not overwritten by its mask', () => {
    const body = { ...encode(new Card()), name: 'Al' };
    for (const changes of [body, decode(Card, body)]) {
      const card = new Card();
      patch(card, changes);
      expect(card).toEqual({ name: 'Al', number: 'SECRET11' });
    }
    expect(patch(new Wallet(), encode(new Wallet()))).toEqual([]);
  });

  test('is not overwritten under as, nor in an item that was edited or moved', () => {
    class Open {
      @field(String) number!: string;
    }
    expect(patch(new Card(), encode(new Card()), { as: Open })).toEqual([]);
    const wallet = decode(Wallet, { cards: [{ number: 'SECRET11' }, { number: 'SECRET22' }] });
    patch(wallet, { cards: [{ name: 'Al', number: '****22' }, { number: '****11' }] });
    expect(wallet.cards).toEqual([
      { name: 'Al', number: 'SECRET22' },
      { name: 'Jo', number: 'SECRET11' },
    ]);
  });

  test('is whole in the columns to store', () => {
    const card = decode(Card, { number: '1234' });
    expect(diff(new Card(), card, { deep: false, trusted: true })).toEqual({ number: '1234' });
  });

  test('is not logged from a plain row, and neither is a mask of another type', () => {
    class Keys {
      @field([String]) @onOutput((list) => list.map(() => '*')) keys = ['SECRET'];
    }
    expect(patch(new Keys(), encode(new Keys()))).toEqual([]);
    const changes = [
      ...patch({ cards: [{ ...new Card() }] }, { cards: [] }, { as: Wallet }),
      ...patch(new Keys(), { keys: ['SECRET too'] }),
    ];
    expect(JSON.stringify(changes)).toBe('[{"path":["cards"]},{"path":["keys"]}]');
  });

  test('is not logged', () => {
    const card = new Card();
    const changes = [...patch(card, { number: 'SECRET22' }), ...patch(new Wallet(), { cards: [] })];
    expect(card.number).toBe('SECRET22');
    for (const log of [
      JSON.stringify(changes),
      inspect(changes),
      inspect(encode(changes), true, 9),
    ])
      expect(log).not.toContain('SECRET');
  });
});

test('console.log shows no hidden field of the objects in a change', () => {
  class Team {
    @field([Shown]) members: Shown[] = [];
  }
  const log = inspect(patch(new Team(), { members: [{ name: 'Jo', token: 'SECRET' }] }), false, 9);
  expect([log.includes('Jo'), log.includes('SECRET')]).toEqual([true, false]);
});
