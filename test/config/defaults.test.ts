import { Transform } from 'class-transformer';
import { field, t } from 'fieldtag';
import { loadConfig } from 'fieldtag/config';
import { expect, test } from 'vitest';

class Database {
  hash = '#none';
  @field(String) host = 'localhost';
  @field(String) @Transform(() => '****', { toPlainOnly: true }) password = 'postgres';
  @field(t.int) @Transform(({ value }) => value * 1000, { toClassOnly: true }) timeout = 5000;
  @field([String]) @Transform(({ value }) => value.split(','), { toClassOnly: true }) replicas = [
    'a',
  ];
  @field(String, { optional: true }) set label(text: string) {
    this.host += text.trim();
  }
  @field(String) get key() {
    return this.hash;
  }
  set key(text) {
    this.hash = `#${text}`;
  }
}
class Config {
  @field(Database) db = Object.assign(new Database(), { timeout: 9000 });
}

test("a section's other defaults go through no transform or setter", () => {
  const { db } = loadConfig(Config, { env: { DB_HOST: 'db' } });
  expect(db).toEqual({ ...new Config().db, host: 'db' });
});

test('a value that a layer gives does', () => {
  const { db } = loadConfig(Config, { env: { DB_TIMEOUT: '2', DB_KEY: 'a' } });
  expect([db.timeout, db.key]).toEqual([2000, '#a']);
});
