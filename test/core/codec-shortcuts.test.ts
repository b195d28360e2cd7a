import { Transform } from 'class-transformer';
import { ValidateBy } from 'class-validator';
import { attempt, bindForm, decode, encode, field, t } from 'fieldtag';
import { expect, test, vi } from 'vitest';

const pathsOf = (job: () => unknown) =>
  attempt(job).error?.issues.map(({ path }) => path.join('.'));

class Card {
  @field(String) last4!: string;
  @field(t.int) amount!: number;
}

test('a union falls back on later members, and runs no callback twice', () => {
  const seen = vi.fn(({ value }) => value);
  class First {
    @field(String) @Transform(seen) name!: string;
    @field(t.int) size!: number;
  }
  class Second {
    @field(String) size!: string;
  }
  const type = t.union(Card, First, Second);
  expect(decode(type, { name: 'a', size: 'large' })).toBeInstanceOf(Second);
  expect(seen).toHaveBeenCalledTimes(1);
  expect(decode(type, { name: 'a', size: 1 })).toBeInstanceOf(First);
  expect(pathsOf(() => decode(type, { name: 1, size: true }))).toEqual(['size']);
});

test('a member that converts text comes before a later String', () => {
  expect(decode(t.union(Date, String), '2031-03-04')).toEqual(new Date('2031-03-04'));
  expect(decode(t.union(Number, String), '5', { coerce: true })).toBe(5);
});

test('a list of groups counts as it is at each call', () => {
  class User {
    @field(String, { groups: ['admin'] }) email = 'a@example.com';
  }
  const groups = ['admin'];
  expect(encode(new User(), { groups })).toEqual({ email: 'a@example.com' });
  groups[0] = 'guest';
  expect(encode(new User(), { groups })).toEqual({});
  for (let n = 0; n < 40; n++) encode(new User(), { groups: [`role${n}`] });
  expect(encode(new User(), { groups: ['admin'] })).toEqual({ email: 'a@example.com' });
});

test("a subclass in its parent's field hides its secrets at every call", () => {
  class SecretCard extends Card {
    @field(String, { writeOnly: true }) override last4 = '4242';
    @field(String) owner = 'Ada';
    override amount = 1;
  }
  class Wallet {
    @field([Card]) cards = [
      new SecretCard(),
      new SecretCard(),
      decode(Card, { last4: '1', amount: 2 }),
    ];
  }
  expect(encode(new Wallet())).toEqual({
    cards: [{ amount: 1 }, { amount: 1 }, { last4: '1', amount: 2 }],
  });
});

test("a @Transform's argument can be spread, whatever the source", () => {
  class Query {
    @field(String) @Transform((params) => `${params.value}${{ ...params }.obj.unit}`) size!: string;
    @field(String) unit!: string;
  }
  expect(decode(Query, { size: '2', unit: 'm' }).size).toBe('2m');
  expect(bindForm(Query, 'size=2&unit=m').size).toBe('2m');
});

test('each awaits every item', async () => {
  class Post {
    @field([String])
    @ValidateBy(
      { name: 'isFree', validator: { validate: async (tag) => tag !== 'taken' } },
      { each: true },
    )
    tags!: string[];
  }
  await expect(decode(Post, { tags: ['a', 'b'] }, { async: true })).resolves.toBeInstanceOf(Post);
  await expect(decode(Post, { tags: ['a', 'taken'] }, { async: true })).rejects.toThrow('isFree');
});

test('a form key that was seen before is held to the depth of each call', () => {
  class Note {
    @field(t.unknown) data: unknown;
  }
  const bind = (depth: number) =>
    attempt(() => bindForm(Note, 'data[a][b][c]=1', { limits: { depth } }));
  expect([256, 16, 2, 300].map((depth) => bind(depth).error === undefined)).toEqual([
    true,
    true,
    false,
    true,
  ]);
});

test("a call's options end with it", () => {
  const options = { timeZone: 'Asia/Tokyo', limits: { depth: 1, issues: 1 } };
  expect(decode(Date, '2031-03-04T09:00', options)).toEqual(new Date('2031-03-04T00:00Z'));
  expect(decode([[Date]], [['2031-03-04T09:00']])).toEqual([[new Date('2031-03-04T09:00Z')]]);
  decode(Number, 1, options);
  expect(pathsOf(() => decode(Card, {}))).toEqual(['last4', 'amount']);
});
