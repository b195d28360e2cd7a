import { Matches } from 'class-validator';
import { attempt, bindForm, decode, field, MappingError, t } from 'fieldtag';
import { expect, test } from 'vitest';

const LONG = 'k'.repeat(100_000);
const errorOf = (action: () => unknown) => attempt(action).error!;

test('an overlong key is cut short, and the keys around it stay', () => {
  const type = t.record(t.record([Number]));
  for (const error of [
    errorOf(() => decode(type, { a: { [LONG]: ['x'] } })),
    errorOf(() => bindForm(type, `a[${LONG}][0]=x`)),
  ]) {
    const key = `${'k'.repeat(332)}…`;
    expect(error.issues[0]!.path).toEqual(['a', key, 0]);
    expect(Object.keys(error.byField())).toEqual([`a.${key}[0]`]);
    expect(error.message.length).toBeLessThan(300);
  }
});

test('a path of 1,000 characters is whole', () => {
  const key = 'k'.repeat(1000);
  expect(errorOf(() => decode(t.record(Number), { [key]: 'x' })).issues[0]!.path).toEqual([key]);
});

test('the keys of a deep path share its length', () => {
  const path = Array.from({ length: 250 }, (_, i) => (i % 2 ? 'children' : LONG));
  const [issue] = new MappingError([{ code: 'required', path, message: '' }]).issues;
  expect(issue!.path).toEqual(path.map((key) => (key === LONG ? `${'k'.repeat(15)}…` : key)));
});

test('a message that quotes the value is cut short, between characters', () => {
  class Post {
    @field(String) @Matches(/^a/, { message: '$value is wrong' }) text!: string;
  }
  const { issues } = errorOf(() => decode(Post, { text: '😀'.repeat(5000) }));
  expect(issues[0]!.message).toBe(`${'😀'.repeat(999)}…`);
});
