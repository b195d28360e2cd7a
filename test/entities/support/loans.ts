import { diff, patch, SchemaError } from 'fieldtag';
import { expect, test } from 'vitest';
import type { Postgres } from './postgres.js';
import type { Tables } from './rows.js';

// Tables whose keys are no serial `id`: a uuid, a bigint and two composite ones.

export const LOAN_SCHEMA = `
  CREATE TABLE members (
    id uuid PRIMARY KEY, name text NOT NULL, password text, street text, city text);
  CREATE TABLE cards (id bigint PRIMARY KEY, colour text NOT NULL UNIQUE);
  CREATE TABLE badges (id serial PRIMARY KEY, card_colour text REFERENCES cards (colour));
  CREATE TABLE copies (branch text, number int, state text NOT NULL, PRIMARY KEY (branch, number));
  CREATE TABLE loans (
    id serial PRIMARY KEY, member_id uuid REFERENCES members, card_id bigint REFERENCES cards,
    copy_branch text, copy_number int, due timestamptz,
    FOREIGN KEY (copy_branch, copy_number) REFERENCES copies);
  CREATE TABLE fines (
    loan_id int REFERENCES loans, reason text, cents int NOT NULL, PRIMARY KEY (loan_id, reason));
`;

export const MIA = '3f2b8c1e-0000-4000-8000-00000000000a';
export const NOA = '3f2b8c1e-0000-4000-8000-00000000000b';

// As numbers, these two would be one.
const [RED_CARD, BLUE_CARD] = ['9007199254740992', '9007199254740993'];

export const LOANS: Tables = {
  members: [
    { id: MIA, name: 'Mia', password: 'hash(old)', street: 'Quay 1', city: 'Bergen' },
    { id: NOA, name: 'Noa', password: 'hash(other)', street: 'Hill 2', city: 'Tromsø' },
  ],
  cards: [
    { id: RED_CARD, colour: 'red' },
    { id: BLUE_CARD, colour: 'blue' },
  ],
  badges: [{ id: 1, card_colour: 'red' }],
  copies: [
    { branch: 'east', number: 1, state: 'worn' },
    { branch: 'east', number: 2, state: 'good' },
    { branch: 'west', number: 1, state: 'mint' },
  ],
  loans: [
    {
      id: 1,
      member_id: MIA,
      card_id: RED_CARD,
      copy_branch: 'east',
      copy_number: 1,
      due: '2031-03-04T00:00:00+00:00',
    },
  ],
  fines: [
    { loan_id: 1, reason: 'late', cents: 100 },
    { loan_id: 1, reason: 'torn', cents: 200 },
  ],
};

type Case = [name: string, body: object, rows: object, options?: { arrays: 'sync' }];

const SIMPLE_KEYS: Case[] = [
  ['another uuid', { member: { id: NOA } }, { 'loans 1': { member_id: NOA } }],
  ['the same uuid', { member: { id: MIA, name: 'M' } }, { [`members ${MIA}`]: { name: 'M' } }],
  ['another bigint', { card: BLUE_CARD }, { 'loans 1': { card_id: BLUE_CARD } }],
  ['the same bigint', { card: RED_CARD }, {}],
  ['the same instant', { due: '2031-03-04T01:00+01:00' }, {}],
  ['another day', { due: '2031-03-05' }, { 'loans 1': { due: '2031-03-05T00:00:00+00:00' } }],
  [
    'children whose key includes their parent',
    {
      fines: [
        { reason: 'torn', cents: 250 },
        { reason: 'wet', cents: 50 },
      ],
    },
    {
      'fines 1,late': 'deleted',
      'fines 1,torn': { cents: 250 },
      'fines 1,wet': { loan_id: 1, reason: 'wet', cents: 50 },
    },
    { arrays: 'sync' },
  ],
];

const COMPOSITE_KEYS: Case[] = [
  [
    'the same composite key',
    { copy: { branch: 'east', number: 1, state: 'lost' } },
    { 'copies east,1': { state: 'lost' } },
  ],
  [
    'a composite key that differs in its first part',
    { copy: { branch: 'west', number: 1 } },
    { 'loans 1': { copy_branch: 'west' } },
  ],
  [
    'a composite key that differs in its last part',
    { copy: { branch: 'east', number: 2, state: 'lost' } },
    { 'loans 1': { copy_number: 2 }, 'copies east,2': { state: 'lost' } },
  ],
];

export function testLoans(
  postgres: Postgres,
  load: () => Promise<{ loan: object; save(): Promise<unknown> }>,
  { compositeRelations }: { compositeRelations: boolean },
) {
  const cases = [...SIMPLE_KEYS, ...(compositeRelations ? COMPOSITE_KEYS : [])];

  test.for(cases)('%s', async ([, body, rows, options]) => {
    const { loan, save } = await load();
    const changes = patch(loan, body, options);
    await save();
    expect(await postgres.changed()).toEqual(rows);
    expect(changes.length > 0).toBe(Object.keys(rows).length > 0);
  });

  test('diff writes a bigint ref as its exact key', async () => {
    const [{ loan: before }, { loan }] = [await load(), await load()];
    patch(loan, { card: BLUE_CARD });
    expect(diff(before, loan)).toEqual({ card: BLUE_CARD });
  });
}

/** A badge names its card by the colour, which an object with only a key would not have. */
export function testBadge(
  postgres: Postgres,
  load: () => Promise<{ save(): Promise<unknown> }>,
  findCard: (id: string) => Promise<object>,
) {
  test('a relation that is joined by another column than the key needs resolve', async () => {
    const badge = await load();
    expect(() => patch(badge, { card: BLUE_CARD })).toThrow(SchemaError);
    await badge.save();
    expect(await postgres.changed()).toEqual({});

    await patch(
      badge,
      { card: BLUE_CARD },
      { async: true, resolve: (_, id) => findCard(id as string) },
    );
    await badge.save();
    expect(await postgres.changed()).toEqual({ 'badges 1': { card_colour: 'blue' } });
  });
}
