import { Transform } from 'class-transformer';
import { clone, diff, encode, field, mapTo, model, patch, t } from 'fieldtag';
import { expect, test } from 'vitest';

// A column that holds the text of a `t.json`: read by `mapTo`, and written by `diff`.

@model({ naming: 'snake_case', unknown: 'error' })
class Prefs {
  @field(String) themeName = 'light';
  @field(t.int) pageSize = 10;
  @field(t.int, { nullable: true, writeOnly: true }) quota: number | null = 10;
  @field(String, { writeOnly: true }) apiKey = '';
  @field(Boolean, { groups: ['admin'] }) isTester = false;
  @field(t.int, { readOnly: true }) visitCount = 0;

  @field(t.int)
  @Transform(({ value }) => value * 60, { toClassOnly: true })
  @Transform(({ value }) => value / 60, { toPlainOnly: true })
  idle = 60;
}
class Account {
  @field(t.json(Prefs)) prefs!: Prefs;
}
const STORED = {
  theme_name: 'dark',
  page_size: 4,
  quota: null,
  api_key: 'SECRET',
  is_tester: true,
  visit_count: 3,
  idle: 5,
  legacy: { a: null },
};
const text = JSON.stringify(STORED);

test('an edit keeps all else that the text had', () => {
  const before = mapTo(Account, { prefs: text }, { trusted: true });
  const after = clone(before);
  patch(after, { prefs: { page_size: 7 } });
  const { prefs } = diff(before, after, { deep: false, trusted: true });
  expect(JSON.parse(prefs as string)).toEqual({ ...STORED, page_size: 7 });
});

test('a row takes the column that was read', () => {
  const before = { id: 1, prefs: mapTo(Account, { prefs: text }).prefs };
  const after = clone(before);
  patch(after, { prefs: { page_size: 7 } }, { as: Account });
  const { prefs } = diff(before, after, { as: Account, deep: false, trusted: true });
  expect(JSON.parse(prefs as string)).toEqual({ ...STORED, page_size: 7 });
});

test('a response shows neither what is hidden nor what the model lacks', () => {
  const shown = { theme_name: 'dark', page_size: 4, visit_count: 3, idle: 5 };
  expect(encode(mapTo(Account, { prefs: text }))).toEqual({ prefs: JSON.stringify(shown) });

  class Loose {
    @field(t.unknown) prefs: unknown;
  }
  class Greedy {
    @field(String) themeName!: string;
    @field(String, { optional: true }) apiKey?: string;
  }
  class Typed {
    @field(Greedy) prefs!: Greedy;
  }
  const entity = Object.assign(new Account(), { prefs: text });
  expect(mapTo(Loose, entity).prefs).toEqual(shown);
  expect(mapTo(Typed, entity).prefs).toEqual({ themeName: 'dark' });
});
