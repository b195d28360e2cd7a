import { decode, encode, field, partial, patch, set, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';

class Payment {
  @field(String) holder!: string;
  @field(String, { optional: true }) note?: string;
  @field(String, { writeOnly: true }) token = 'none';
  @field(Boolean, { readOnly: true }) verified = false;
}
class Card extends Payment {
  @field(t.enum(['card'])) type!: 'card';
}
class Bank extends Payment {
  @field(t.enum(['bank'])) type!: 'bank';
}
class Account {
  @field(t.union(Card, Bank)) main!: Payment;
  @field(t.record(t.union(Card, Bank))) others!: Record<string, Payment>;
}
const BANK = { type: 'bank', holder: 'Jo', note: 'n', token: 'T', verified: true };
const both = (payment: object) => ({ main: { ...payment }, others: { a: { ...payment } } });

describe.each([
  ['instances', () => decode(Account, both(BANK), { trusted: true })],
  ['plain rows', () => Object.assign(new Account(), both(BANK))],
])('held as %s', (_, stored) => {
  describe.each([
    ['input', (body: object) => body],
    ['a DTO', (body: object) => decode(partial(Account), body)],
  ])('patched from %s', (_, given) => {
    test('the same member keeps what no client could send', () => {
      const account = stored();
      patch(account, given(both({ type: 'bank', holder: 'Al' })));
      expect(account).toEqual(both({ type: 'bank', holder: 'Al', token: 'T', verified: true }));
    });

    test('another member keeps nothing', () => {
      const account = stored();
      const card = { type: 'card', holder: 'Jo' };
      patch(account, given(both(card)));
      expect(account).toEqual(both({ ...card, token: 'none', verified: false }));
    });
  });

  test('a literal tells the members apart', () => {
    const shown = { ...BANK, token: undefined };
    expect(encode(stored())).toEqual(both(shown));
  });

  test('set replaces the object', () => {
    const account = set(stored(), 'main', { type: 'bank', holder: 'Al' });
    expect(account.main).toMatchObject({ token: 'none', verified: false });
  });
});
