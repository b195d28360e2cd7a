import { decode, field, mergeInto, partial, patch, set, t, unset } from 'fieldtag';
import { expect, test } from 'vitest';

class Line {
  @field(String) sku = 'a';
  @field(t.int) qty = 1;
}
const FLAGS = { mail: true };
const NESTED = { inner: { n: 1 } };
const LINE = new Line();
const LINES = [new Line()];
class Section {
  @field(String) name = 'a';
  @field(t.record(Boolean)) flags: Record<string, boolean> = FLAGS;
}
class Account {
  @field(t.record(Boolean)) flags: Record<string, boolean> = FLAGS;
  @field(t.unknown) nested = { ...NESTED };
  @field(Line) line = LINE;
  @field(Line, { flatten: true }) flat = LINE;
  @field([Line], { mergeBy: 'sku' }) lines = LINES;
  @field(Section) section = new Section();
}
const UNTOUCHED = structuredClone(new Account());
const EDITED_LINES = { lines: [{ sku: 'a', qty: 2 }] };

test.each<[object, ((account: Account) => unknown)?]>([
  [{ flags: { mail: false } }],
  [{ nested: { inner: { n: 2 } } }],
  [{ line: { qty: 2 } }],
  [{ section: { flags: { mail: false } } }],
  [EDITED_LINES],
  [EDITED_LINES, (account) => patch(account, EDITED_LINES, { arrays: 'sync' })],
  [{ flat: { qty: 2 } }, (account) => patch(account, { qty: 2 })],
  [{ line: { qty: 2 } }, (a) => patch(a, decode(partial(Account), { line: { qty: 2 } }))],
  [EDITED_LINES, (account) => set(account, 'lines[0].qty', 2)],
  [{ lines: [] }, (account) => unset(account, 'lines[0]')],
  [{ nested: { inner: { n: 2 } } }, (a) => mergeInto(a, { nested: { inner: { n: 2 } } })],
])('a default that all instances share is copied for %j: %#', (wanted, change) => {
  const account = new Account();
  const { section } = account;
  (change ?? (() => patch(account, wanted)))(account);
  expect(account).toMatchObject(wanted);
  expect(account.section).toBe(section);
  expect(new Account()).toEqual(UNTOUCHED);
});

test('only the change itself is listed, and none makes no copy', () => {
  const account = new Account();
  expect(patch(account, { flags: { mail: true } })).toEqual([]);
  expect(account.flags).toBe(FLAGS);
  expect(patch(account, { flags: { sms: true } })).toEqual([
    { path: ['flags', 'sms'], from: undefined, to: true },
  ]);
});

test('what is not edited stays shared, and the default itself is edited in place', () => {
  const DEFAULTS = { db: { pool: 1 }, log: { level: 1 } };
  class App {
    @field(t.unknown) config = DEFAULTS;
  }
  const [app, { db, log }] = [new App(), DEFAULTS];
  patch(app, { config: { db: { pool: 2 } } });
  expect(app.config.log).toBe(log);
  patch(DEFAULTS, { db: { pool: 3 } });
  expect([db.pool, app.config.db.pool]).toEqual([3, 2]);
});
