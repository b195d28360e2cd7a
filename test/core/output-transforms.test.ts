import { inspect } from 'node:util';
import { Transform } from 'class-transformer';
import { decode, diff, encode, field, partial, patch, set, t, toForm } from 'fieldtag';
import { entries, flatten, interpolate } from 'fieldtag/data';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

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
    @onOutput((extra) => ({ ...extra, token: undefined }))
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

test('entries and interpolate give plain data as the field declares it', () => {
  class Team {
    @field('all', [Shown]) members = [{ ...new Stored() }];
  }
  expect(interpolate('${all} ${members[0]}', new Team())).toBe('[{"name":"Jo"}] {"name":"Jo"}');
  expect(entries(new Team())).toEqual([['all', [{ name: 'Jo' }]]]);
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

  test('is not overwritten or logged under as, in plain data either', () => {
    class Open {
      @field(String) number!: string;
    }
    class Holder {
      @field(Card) card = { ...new Card() };
    }
    class OpenHolder {
      @field(Open) card!: Open;
    }
    const options = { as: OpenHolder };
    expect(patch(new Card(), encode(new Card()), { as: Open })).toEqual([]);
    expect(patch(new Holder(), encode(new Holder()), options)).toEqual([]);
    const changes = patch(new Holder(), { card: { number: 'SECRET22' } }, options);
    expect(JSON.stringify(changes)).toBe('[{"path":["card","number"]}]');
  });

  const cards = () => ['a', 'b', 'c'].map((name) => decode(Card, { name, number: `${name}11` }));

  test('stays with its own item when that moves', () => {
    const wallet = Object.assign(new Wallet(), { cards: cards() });
    const [, b, c] = encode(cards());
    patch(wallet, { cards: [c, b, { name: 'd', number: 'd**' }] });
    expect(wallet.cards.map(({ number }) => number)).toEqual(['c11', 'b11', 'd**']);
  });

  test('stays with the item whose readOnly id was sent', () => {
    class Key extends Card {
      @field(t.int, { readOnly: true }) id!: number;
    }
    class Ring {
      @field([Key]) keys = [1, 2].map((id) => Object.assign(new Key(), { id, number: `${id}11` }));
    }
    const body = { keys: encode(new Ring().keys).slice(1) };
    for (const changes of [body, decode(partial(Ring), body)]) {
      const ring = new Ring();
      patch(ring, changes);
      expect(ring.keys).toEqual([{ id: 2, name: 'Jo', number: '211' }]);
    }
  });

  test('is refused where nothing says which value it stands for', () => {
    class Vault extends Wallet {
      @field(t.set(Card)) spare = new Set(cards());
      @field(t.record(Card)) named = { main: new Card() };
      @field(t.record(String)) @onOutput(() => ({ a: '***' })) headers = { a: 'SECRET' };
    }
    const edited = { name: 'Al', number: '****11' };
    const bodies = {
      cards: [edited],
      spare: [edited],
      named: { other: edited },
      headers: { a: '***', b: 'new' },
    };
    const vault = new Vault();
    for (const [key, value] of Object.entries(bodies)) {
      for (const changes of [{ [key]: value }, decode(partial(Vault), { [key]: value })])
        expect(faultsOf(() => patch(vault, changes))).toEqual([
          expect.stringMatching(`^invalid_value ${key}`),
        ]);
    }
    expect(faultsOf(() => set(vault, 'cards[0]', edited))).toEqual(['invalid_value cards']);
    expect(vault).toEqual(new Vault());
  });

  test('stays masked in a copy whatever the mask looks like', () => {
    class Key {
      @field(String) @onOutput(() => '[hidden]') key = 'SECRET**';
      @field([String]) @onOutput(() => []) codes = ['SECRET'];
    }
    class Ring {
      @field([Key]) @onOutput((keys) => keys.map((key: Key) => ({ ...key }))) keys = [new Key()];
    }
    class Owner {
      @field(Ring) @onOutput((ring) => ({ keys: [{ ...ring.keys[0] }] })) get ring() {
        return new Ring();
      }
    }
    const ring = { keys: [{ key: '[hidden]', codes: [] }] };
    expect([encode(new Ring()), encode(new Owner())]).toEqual([ring, { ring }]);
  });

  test('is not stored as a URL, edited, stripped by a DTO, or for either of two items', () => {
    class Link {
      @field(URL) @onOutput((url) => url.href.replace('SECRET', '****')) url = new URL(
        'pg://u:SECRET@a/',
      );
    }
    class Digits {
      @field(String) @Transform(({ value }) => value.replace(/\D/g, '')) number!: string;
    }
    expect(patch(new Link(), decode(Link, encode(new Link())))).toEqual([]);
    expect(faultsOf(() => patch(new Link(), { url: 'pg://u:****@b/' }))).toEqual([
      'invalid_value url',
    ]);
    expect(patch(new Card(), decode(Digits, encode(new Card())))).toEqual([]);
    const twins = decode(Wallet, { cards: [{ number: 'a11' }, { number: 'b11' }] });
    expect(faultsOf(() => patch(twins, { cards: [{ number: '****11' }] }))).toEqual([
      'invalid_value cards',
    ]);
  });

  test('keeps no other text with stars from being stored', () => {
    class Holder {
      @field(Card) card = new Card();
    }
    const card = { name: '****11', number: 'a****b' };
    expect(patch(new Holder(), { card })).toHaveLength(2);
    expect(patch({ card: { ...new Card() } }, { card }, { as: Holder })).toHaveLength(2);
  });

  test('is not hashed by a setter', () => {
    class Login {
      hash = '#old';
      @field(String) @onOutput(() => '***') get pin() {
        return this.hash;
      }
      set pin(text) {
        this.hash = `#${text}`;
      }
    }
    expect(patch(new Login(), decode(Login, { pin: '***' }))).toEqual([]);
  });

  test('stays masked in a copy that a transform makes, which shows no hidden field either', () => {
    class Secured extends Card {
      @field(String, { writeOnly: true }) code = 'SECRET';
      internal = 'SECRET';
    }
    class Linked {
      @field([Card]) @onOutput((list) => list.map((card: Card) => ({ ...card, link: '/' }))) cards =
        [new Secured()];
    }
    expect(encode(new Linked())).toEqual({ cards: [{ name: 'Jo', number: '****11', link: '/' }] });
  });

  test('is whole in the columns to store', () => {
    const card = decode(Card, { number: '1234' });
    expect(diff(new Card(), card, { deep: false, trusted: true })).toEqual({ number: '1234' });
  });

  test('is not logged from a plain row, and neither is a mask of another type', () => {
    class Keys {
      @field([String]) @onOutput((list) => list.map(() => '**')) keys = ['SECRET'];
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

describe('a transform that is no mask', () => {
  class Line {
    @field(t.int) @onOutput((cents) => cents / 100) price = 1200;
    @field(Date, { nullable: true }) @onOutput((date) => date.toISOString()) at: Date | null = null;
    @field(String, { nullable: true }) @onOutput((text) => text ?? '*') origin: string | null =
      null;
  }

  test('keeps no value from being stored, and need not cope with the old one', () => {
    const line = new Line();
    patch(line, { price: 12, at: '2031-03-04', origin: '*' });
    expect(line).toEqual({ price: 12, at: new Date('2031-03-04'), origin: '*' });
  });

  test('does not run again on what another has written', () => {
    class Order {
      @field([Line])
      @onOutput((lines) => lines.map((line: Line) => ({ ...encode(line), no: 1 })))
      lines = [decode(Line, { at: '2031-03-04' })];
    }
    expect(encode(new Order())).toEqual({
      lines: [{ price: 12, at: '2031-03-04T00:00:00.000Z', origin: '*', no: 1 }],
    });
  });
});

test('console.log shows no hidden field of the objects in a change', () => {
  class Team {
    @field([Shown]) list?: Shown[];
    @field(t.set(Shown)) set?: Set<Shown>;
    @field(t.map(String, Shown)) map?: Map<string, Shown>;
  }
  const member = { name: 'Jo', token: 'SECRET' };
  const changes = patch(new Team(), { list: [member], set: [member], map: { a: member } });
  expect(inspect(changes, false, 9).match(/Jo|SECRET/g)).toEqual(['Jo', 'Jo', 'Jo']);
});

test('a stored row of another shape is not logged', () => {
  class Team {
    @field([Shown]) list: any = { ...new Stored() };
    @field(Shown, { nullable: true }) one: any = [{ ...new Stored() }];
  }
  expect(JSON.stringify(patch(new Team(), { list: [], one: null }))).not.toContain('SECRET');
});
