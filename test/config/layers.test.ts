import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { IsEmail, IsInt, IsOptional, Max, ValidateBy } from 'class-validator';
import { Transform } from 'class-transformer';
import { field, get, SchemaError, t } from 'fieldtag';
import { loadConfig, readConfig, type LoadConfigOptions } from 'fieldtag/config';
import { describe, expect, it } from 'vitest';
import { App, Bucket, Cache, Disk, Server } from './models.js';
import { folder, placesOf, save, saveAll } from './support.js';

const load = (files: Record<string, string>, options?: LoadConfigOptions): App =>
  loadConfig(App, { files: saveAll(files), ...options });

describe('layers', () => {
  it('lays YAML, JSON, .env and variables over the defaults, in that order', () => {
    const app = load(
      {
        'a.yaml': 'name: yaml\nport: 1\ndebug: yes\ncache: {ttl: 1s, maxSize: 1}',
        'b.json': '{"name": "json", "port": 2, "cache": {"ttl": "2s"}}',
        '.env': 'APP_NAME=dotenv\nAPP_PORT=3',
      },
      { envPrefix: 'APP', env: { APP_PORT: '4' } },
    );
    expect(app).toBeInstanceOf(App);
    expect(app.cache).toBeInstanceOf(Cache);
    expect(app).toMatchObject({ name: 'dotenv', port: 4, debug: true, ports: [80, 443] });
    expect(app.cache).toEqual({ ttl: 2000, maxSize: 1 });
  });

  it('keeps the order of files, whatever their formats', () => {
    expect(load({ 'a.env': 'PORT=1', 'b.yaml': 'port: 2' }).port).toBe(2);
  });

  it('builds a section that no layer mentions from its defaults', () => {
    expect(loadConfig(App).cache).toEqual(new Cache());
    class Deep {
      @field(Cache, { path: 'a.b.cache' }) cache!: Cache;
    }
    expect(loadConfig(Deep).cache).toEqual(new Cache());
  });

  it('skips a missing optional file, and takes URLs', () => {
    const missing = { path: join(folder, 'none.yaml'), optional: true };
    const files = [pathToFileURL(save('a b.yaml', 'port: 1')), missing];
    expect(loadConfig(App, { files }).port).toBe(1);
  });

  it('judges only the value that wins', () => {
    expect(load({ 'a.yaml': 'port: todo', 'b.yaml': 'port: 2' }).port).toBe(2);
  });

  it('changes only one of the places that share an anchor, layer after layer', () => {
    const files = saveAll({
      'a.yaml': 'a: &x {n: 1}\nb: *x',
      'b.yaml': 'a: &y {m: 1}\nb: *y',
      'c.yaml': 'a: {n: 2}',
    });
    expect(readConfig(...files)).toEqual({ a: { n: 2, m: 1 }, b: { n: 1, m: 1 } });
  });

  it('replaces lists, and merges records', () => {
    const app = load({
      'a.yaml': 'ports: [1, 2]\nquotas: {a: 1, b: 2}',
      'b.yaml': 'ports: [9000]\nquotas: {b: 3}',
    });
    expect([app.ports, app.quotas]).toEqual([[9000], { a: 1, b: 3 }]);
  });

  it('matches the items of a mergeBy list', () => {
    const { servers } = load({
      'a.yaml': 'servers: [{name: a, port: 1, tls: {cert: x}}, {name: b}]',
      'b.yaml': 'servers: [{name: c}, {name: a, port: 2}]',
    });
    expect(servers).toEqual([
      { name: 'a', port: 2, tls: { cert: 'x' } },
      { name: 'b', port: 80 },
      { name: 'c', port: 80 },
    ]);
  });

  it('matches by the name that the mergeBy property has in the file', () => {
    class Job {
      @field(t.int, { tags: { yaml: 'job_id' } }) id!: number;
      @field(String) cron = '';
    }
    class Jobs {
      @field([Job], { mergeBy: 'id' }) jobs!: Job[];
    }
    const files = saveAll({
      'a.yaml': 'jobs: [{job_id: 1, cron: a}]',
      'b.json': '{"jobs": [{"job_id": 1, "cron": "b"}]}',
    });
    expect(loadConfig(Jobs, { files }).jobs).toEqual([{ id: 1, cron: 'b' }]);
  });

  it('lets a key with nothing after it override nothing', () => {
    const base = 'name: a\nport: 1\nports: [1]\ncache: {ttl: 5}\nquotas: {a: 1}';
    const emptied = 'name:\nport:\nports:\n  # - 2\ncache:\n  # ttl: 6\nquotas:\n';
    expect(load({ 'a.yaml': base, 'b.yaml': emptied })).toEqual(load({ 'a.yaml': base }));
  });

  it('clears with null what may be cleared, and refuses the rest', () => {
    const base = 'proxy: p\nstore: {kind: disk}\nport: 1';
    const app = load({ 'a.yaml': base, 'b.yaml': 'proxy: null\nstore: ~' });
    expect([app.proxy, app.store]).toEqual([null, undefined]);
    expect(placesOf(() => load({ 'a.yaml': base, 'b.yaml': 'port: null' }))).toEqual([
      'invalid_type port @ b.yaml:1:7',
    ]);
  });

  it("deletes a record's key with null, from a file or a default", () => {
    const files = { 'a.yaml': 'quotas: {a: 1, b: 2}', 'b.yaml': 'quotas: {a: null, b:, c: ~}' };
    expect(load(files).quotas).toStrictEqual({ b: 2 });
    class Open {
      @field(t.record(t.unknown)) of: Record<string, unknown> = { a: 1 };
    }
    expect(loadConfig(Open, { files: [save('a.yaml', 'of: {a: ~, b: ~}')] }).of).toEqual({
      b: null,
    });
    expect(placesOf(() => load({ 'a.yaml': 'quotas: {a: null}' }))).toEqual([
      'invalid_type quotas.a @ a.yaml:1:13',
    ]);
  });

  it('merges within a variant, and starts afresh when the variant changes', () => {
    const base = 'store: {kind: disk, path: /data}';
    const same = load({ 'a.yaml': base, 'b.yaml': 'store: {quota: 5}' }).store;
    expect(same).toStrictEqual(Object.assign(new Disk(), { path: '/data', quota: 5 }));
    const files = { 'a.yaml': base, 'b.yaml': 'store: {kind: s3, bucket: b}' };
    const other = load(files, { unknown: 'error' }).store;
    expect(other).toStrictEqual(Object.assign(new Bucket(), { bucket: 'b' }));
  });

  it('loads a list, also past an empty file', () => {
    const files = saveAll({ 'a.yaml': '- name: a', 'b.yaml': '' });
    expect(loadConfig([Server], { files })).toEqual([{ name: 'a', port: 80 }]);
  });

  it.each([['a.yaml'], [[undefined]], [[{ optional: true }]]])('refuses files: %j', (files) => {
    expect(() => loadConfig(App, { files: files as never })).toThrow(SchemaError);
  });
});

describe('names', () => {
  class Named {
    @field(t.int, { tags: { yaml: 'time_out' }, aliases: ['wait'] }) timeout = 0;
    @field(String, { path: 'config.abs:getit', aliases: ['token'] }) token = '';
    @field(String, { tags: { yaml: '-', env: 'SECRET' } }) password = '';
    @field(String, { readOnly: true }) id = '';
  }
  const named = (files: Record<string, string>, options?: LoadConfigOptions): Named =>
    loadConfig(Named, { files: saveAll(files), ...options });

  it('lets the later layer win, whichever name each uses', () => {
    expect(named({ 'a.yaml': 'time_out: 1', 'b.yaml': 'wait: 2' }).timeout).toBe(2);
    expect(named({ 'a.yaml': 'wait: 1', 'b.yaml': 'time_out: 2' }).timeout).toBe(2);
    expect(named({ 'a.yaml': 'config: {abs:getit: a}', 'b.yaml': 'token: b' }).token).toBe('b');
    const cased = { 'a.yaml': 'time_out: 1', 'b.yaml': 'TIME_OUT: 2' };
    expect(named(cased, { ignoreCase: true }).timeout).toBe(2);
  });

  it('prefers the own name within a file, and refuses two other spellings', () => {
    expect(named({ 'a.yaml': 'time_out: 1\nwait: 2' }).timeout).toBe(1);
    const twice = { 'a.yaml': 'Time_out: 1\nTIME_OUT: 2' };
    expect(placesOf(() => named(twice, { ignoreCase: true }))).toEqual([
      'duplicate_key TIME_OUT @ a.yaml:2:1',
    ]);
  });

  it('takes a field that is left out of YAML from a variable only', () => {
    const files = { 'a.yaml': 'password: file' };
    expect(named(files).password).toBe('');
    expect(named(files, { env: { SECRET: 's' } }).password).toBe('s');
    expect(placesOf(() => named(files, { unknown: 'error' }))).toEqual([
      'unknown_key password @ a.yaml:1:1',
    ]);
  });

  it('is trusted unless told otherwise', () => {
    expect(named({ 'a.yaml': 'id: x' }).id).toBe('x');
    expect(named({ 'a.yaml': 'id: x' }, { trusted: false }).id).toBe('');
  });

  it('merges the keys that a rest field collects', () => {
    class Open {
      @field(t.int) port = 0;
      @field(t.record(String), { rest: true }) others!: Record<string, string>;
    }
    const files = saveAll({ 'a.yaml': 'a: 01\nport: 1', 'b.yaml': 'b: 2.50' });
    expect(loadConfig(Open, { files })).toEqual({ port: 1, others: { a: '01', b: '2.50' } });
  });
});

describe('defaults', () => {
  class Pool {
    @field(t.int, { omitEmpty: true }) min = 2;
    @field(t.int) max = 10;
    @field(String, { groups: ['admin'] }) note = '';
    @field(t.int) get span(): number {
      return this.max - this.min;
    }
  }
  class Inner {
    @field(Pool) inner = Object.assign(new Pool(), { max: 77 });
  }
  class Tuned {
    @field(Pool) pool = Object.assign(new Pool(), { min: 0, max: 50 });
    @field(Pool, { path: 'deep.pool' }) deep = Object.assign(new Pool(), { max: 60 });
    @field(Inner, { flatten: true }) flat!: Inner;
    @field([Inner]) list: Inner[] = [];
    @field(t.record(t.int)) quotas: Record<string, number> = { maxUsers: 5, disks: 1 };
    @field([Server], { mergeBy: 'name' }) servers = [Object.assign(new Server(), { name: 'a' })];
    @field(Server) unnamed = Object.assign(new Server(), { port: 1 });
    @field(t.tagged('kind', { disk: Disk, s3: Bucket })) store: Disk | Bucket = Object.assign(
      new Disk(),
      { path: '/data' },
    );
  }
  const tuned = (yaml: string, env = {}): Tuned =>
    loadConfig(Tuned, { files: [save('a.yaml', yaml)], env, unknown: 'error' });

  it('changes one key of a default instance', () => {
    expect(tuned('pool: {max: 9}').pool).toMatchObject({ min: 0, max: 9 });
    expect(tuned('', { POOL_MIN: '1' }).pool).toMatchObject({ min: 1, max: 50 });
  });

  it('does so under a path, in a flattened model and in a list', () => {
    const { deep, flat, list } = tuned(
      'deep: {pool: {min: 1}}\ninner: {min: 1}\nlist: [{inner: {min: 1}}]',
    );
    expect([deep.max, flat.inner.max, list[0]!.inner.max]).toEqual([60, 77, 77]);
  });

  it('completes a default instance that lacks a required field', () => {
    expect(tuned('unnamed: {name: n}').unnamed).toEqual({ name: 'n', port: 1 });
  });

  it('merges with a default record, mergeBy list and variant', () => {
    const config = tuned('servers: [{name: b}]\nstore: {quota: 2}', { QUOTAS_MAX_USERS: '9' });
    expect(config.quotas).toEqual({ maxUsers: 9, disks: 1 });
    expect(config.servers.map(({ name }) => name)).toEqual(['a', 'b']);
    expect(config.store).toEqual({ path: '/data', quota: 2 });
    expect(tuned('store: {kind: s3, bucket: b}').store).toEqual({ bucket: 'b' });
  });

  it('stops making up sections for a model that requires itself', () => {
    class Chain {
      @field(() => Chain) next!: Chain;
    }
    expect(placesOf(() => loadConfig(Chain, { env: {} }))).toEqual([
      'required next.next @ NEXT_NEXT',
    ]);
  });
});

describe('constraints and transforms', () => {
  class Mail {
    @field(String) @IsEmail() from!: string;
    @IsOptional() @IsInt() @Max(5) retries?: number;
    @field(String) @Transform(({ value }) => String(value).toUpperCase()) region = '';
  }

  it('run on the merged values, and point at their sources', () => {
    const options = { files: [save('a.yaml', '\nfrom: nobody')], env: { RETRIES: '9' } };
    expect(placesOf(() => loadConfig(Mail, options))).toEqual([
      'constraint from @ a.yaml:2:7',
      'constraint retries @ RETRIES',
    ]);
    expect(loadConfig(Mail, { ...options, validate: false }).retries).toBe(9);
  });

  it('refuses an async constraint rather than skipping it', () => {
    class Remote {
      @field(String) @ValidateBy({ name: 'up', validator: { validate: async () => true } }) host =
        'a';
    }
    expect(() => loadConfig(Remote)).toThrow(SchemaError);
  });

  it('gives a transform the text', () => {
    expect(loadConfig(Mail, { env: { FROM: 'a@example.com', REGION: 'eu' } }).region).toBe('EU');
  });
});

describe('readConfig', () => {
  it('merges files as plain data', () => {
    const files = saveAll({
      'a.yaml': 'a: {b: 1, c: [1]}\nmime: {"tar.gz": yes}\nkept: [1]',
      'b.json': '{"a": {"c": [2], "d": null}}',
      'c.yaml': 'kept:\nbig: 9007199254740993',
      '.env': 'TOKEN=007',
    });
    const data = readConfig(...files);
    expect(data).toStrictEqual({
      a: { b: 1, c: [2], d: null },
      mime: { 'tar.gz': 'yes' },
      kept: [1],
      big: 9007199254740993n,
      TOKEN: '007',
    });
    expect(get(data, 'mime["tar.gz"]')).toBe('yes');
  });

  it('gives an empty object for no files and for empty ones', () => {
    expect([readConfig(), readConfig(save('a.yaml', '# none'))]).toEqual([{}, {}]);
  });

  it('copies what an alias repeats', () => {
    const yaml = 'a: &x {list: [1], at: !!timestamp 2030-01-01, raw: !!binary AQI=}\nb: *x';
    const { a, b } = readConfig(save('a.yaml', yaml)) as Record<string, Record<string, object>>;
    expect(b).toEqual({ list: [1], at: new Date('2030-01-01'), raw: new Uint8Array([1, 2]) });
    for (const key of ['list', 'at', 'raw']) expect(b![key]).not.toBe(a![key]);
  });

  it('keeps __proto__ as a key like any other', () => {
    const files = saveAll({
      'a.yaml': '__proto__: {polluted: 1}\nquotas: {__proto__: 1}',
      'b.json': '{"__proto__": {"more": 2}, "constructor": {"prototype": {"polluted": 1}}}',
    });
    const data = readConfig(...files);
    expect(Object.entries(data)[0]).toEqual(['__proto__', { polluted: 1, more: 2 }]);
    const app = loadConfig(App, { files, env: { EXTRA: '1', __PROTO___POLLUTED: '1' } });
    expect(Object.entries(app.quotas)).toEqual([['__proto__', 1]]);
    expect([Object.getPrototypeOf(app), 'polluted' in {}]).toEqual([App.prototype, false]);
  });
});
