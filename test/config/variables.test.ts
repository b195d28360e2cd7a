import { field, t } from 'fieldtag';
import { loadConfig, type LoadConfigOptions } from 'fieldtag/config';
import { describe, expect, it, onTestFinished } from 'vitest';
import { issuesOf } from '../support/issues.js';
import { App, Cache, Server } from './models.js';
import { placesOf, save } from './support.js';

type Env = Record<string, string | undefined>;
const load = (env: Env, yaml = '', options?: LoadConfigOptions): App =>
  loadConfig(App, { files: [save('a.yaml', yaml)], envPrefix: 'APP', env, ...options });

describe('finding a place', () => {
  it.each([
    'APP_CACHE_MAX_SIZE',
    'APP_CACHE__MAX_SIZE',
    'app_cache_max_size',
    'APP_CACHE.MAX-SIZE',
  ])('reads %s', (name) => expect(load({ [name]: '5' }).cache.maxSize).toBe(5));

  it('reads only what has the prefix, which may end in an underscore', () => {
    expect(load({ PORT: '1', APPLE_PORT: '2', APP_NAME: undefined })).toEqual(load({}));
    expect(load({ APP_PORT: '1' }, '', { envPrefix: 'APP_' }).port).toBe(1);
  });

  it("reads the process's variables only when there is a prefix and no env", () => {
    class Probe {
      @field(String) fieldtagProbe = 'unset';
      @field(String) probe = 'unset';
    }
    process.env.FIELDTAG_PROBE = 'set';
    onTestFinished(() => void delete process.env.FIELDTAG_PROBE);
    expect(loadConfig(Probe).fieldtagProbe).toBe('unset');
    expect(loadConfig(Probe, { envPrefix: 'FIELDTAG', env: {} }).probe).toBe('unset');
    expect(loadConfig(Probe, { envPrefix: 'FIELDTAG' }).probe).toBe('set');
  });

  it("does not take the system's variable for a section when there is no prefix", () => {
    expect(loadConfig(App, { env: { CACHE: '/var/cache', QUOTAS: 'on' } })).toEqual(load({}));
  });

  class Named {
    @field(Cache) cache!: Cache;
    @field(t.int) cacheTtl = 0;
    @field(String, { tags: { env: 'DATABASE_URL' } }) url = '';
    @field(String, { tags: { env: '-' } }) fixed = '';
    @field(t.int, { aliases: ['wait'] }) timeout = 0;
    @field(String, { path: 'config.abs:getit' }) token = '';
  }

  it('goes by the env tag, the path and the longest name', () => {
    const env = { CACHE_TTL: '1', DATABASE_URL: 'a', URL: 'b', FIXED: 'c', CONFIG_ABS_GETIT: 'd' };
    expect(loadConfig(Named, { env })).toMatchObject({
      cache: { ttl: 1000 },
      cacheTtl: 1,
      url: 'a',
      fixed: '',
      token: 'd',
    });
  });

  it('prefers the own name to an alias, in either order', () => {
    expect(loadConfig(Named, { env: { WAIT: '2' } }).timeout).toBe(2);
    expect(loadConfig(Named, { env: { TIMEOUT: '1', WAIT: '2' } }).timeout).toBe(1);
    expect(loadConfig(Named, { env: { WAIT: '2', TIMEOUT: '1' } }).timeout).toBe(1);
  });

  it("reuses a record's key that a file spelled, and else lower-cases it", () => {
    const env = { APP_QUOTAS_MAX_USERS: '2', APP_QUOTAS_NEW_ONE: '3' };
    expect(load(env, 'quotas: {maxUsers: 1}').quotas).toEqual({ maxUsers: 2, new_one: 3 });
  });

  it("finds the end of a record's key by the fields of its values", () => {
    const env = { EU_WEST_TTL: '2s', EU_WEST_MAX_SIZE: '3' };
    expect(loadConfig(t.record(Cache), { env })).toEqual({ eu_west: { ttl: 2000, maxSize: 3 } });
  });

  it('selects and fills a variant', () => {
    const env = { APP_STORE_KIND: 's3', APP_STORE_BUCKET: 'b' };
    expect(load(env, 'store: {kind: disk, path: /a}').store).toEqual({ bucket: 'b' });
    expect(load({ APP_STORE_QUOTA: '2' }, 'store: {kind: disk}').store).toMatchObject({ quota: 2 });
  });
});

describe('lists', () => {
  it('changes one item of a list from a file or a default', () => {
    expect(load({ APP_PORTS_1: '9' }, 'ports: [1, 2, 3]').ports).toEqual([1, 9, 3]);
    expect(load({ APP_PORTS_1: '9' }).ports).toEqual([80, 9]);
  });

  it('appends past the end in numeric order', () => {
    expect(load({ APP_PORTS_999999999: '2', APP_PORTS_9: '1' }).ports).toEqual([80, 443, 1, 2]);
  });

  it('keeps the variables of one index together, across gaps, depths and layers', () => {
    const files = [save('.env', 'SERVERS_1_NAME=a\nSERVERS_2_NAME=b\nSERVERS_1_TLS_CERT=x')];
    expect(loadConfig(App, { files, env: { SERVERS_1_PORT: '1' } }).servers).toEqual([
      { name: 'a', port: 1, tls: { cert: 'x' } },
      { name: 'b', port: 80 },
    ]);
  });

  it('splits on a separator, and reads an index of a union or a tuple', () => {
    class Lists {
      @field([t.int], { separator: ',' }) sizes!: number[];
      @field(t.union(String, [String])) hosts!: string | string[];
      @field(t.tuple(String, t.int)) pair: [string, number] = ['a', 1];
    }
    expect(loadConfig(Lists, { env: { SIZES: '1, 2', HOSTS_0: 'h', PAIR_1: '2' } })).toEqual({
      sizes: [1, 2],
      hosts: ['h'],
      pair: ['a', 2],
    });
    expect(loadConfig(Lists, { env: { SIZES: '1', HOSTS: '[::1]:80' } }).hosts).toBe('[::1]:80');
  });
});

describe('values', () => {
  it('takes JSON for a list or a section, which longer names refine', () => {
    const app = load({
      APP_CACHE_TTL: '3s',
      APP_CACHE: '{"ttl": 1, "maxSize": 2}',
      APP_PORTS_1: '7',
      APP_PORTS: '[1, 2]',
    });
    expect([app.cache, app.ports]).toEqual([{ ttl: 3000, maxSize: 2 }, [1, 7]]);
  });

  it('refuses broken JSON rather than taking it for one item', () => {
    expect(placesOf(() => loadConfig(t.record([String]), { env: { A: '["a", "b"' } }))).toEqual([
      'syntax a @ A',
    ]);
  });

  it('leaves text that looks like JSON alone in a String', () => {
    expect(load({ APP_NAME: '{"a": 1}' }).name).toBe('{"a": 1}');
  });

  it('reads a blank as a form does', () => {
    const env = { APP_NAME: '', APP_PORT: '', APP_PROXY: '', APP_CACHE: '', APP_PORTS: ' ' };
    expect(load(env, 'name: a\nport: 1\nproxy: p\nports: [2]')).toMatchObject({
      name: '',
      port: 1,
      proxy: '',
      cache: new Cache(),
      ports: [2],
    });
  });

  it("tries a union's members in order", () => {
    const type = t.record(t.union(Number, Boolean, String));
    const env = { A: '80', B: 'true', C: 'auto' };
    expect(loadConfig(type, { env })).toEqual({ a: 80, b: true, c: 'auto' });
  });
});

describe('issues', () => {
  it('names the variable that gave a value, also inside JSON', () => {
    expect(placesOf(() => load({ app_port: 'x', APP_PORTS: '[1, "x"]' }))).toEqual([
      'invalid_type port @ app_port',
      'invalid_type ports.1 @ APP_PORTS',
    ]);
  });

  it('names the variable that would supply a missing value, by its own name', () => {
    class Needs {
      @field(String, { aliases: ['k'] }) apiKey!: string;
      @field(Server) main!: Server;
    }
    expect(placesOf(() => loadConfig(Needs, { envPrefix: 'APP', env: {} }))).toEqual([
      'required apiKey @ APP_API_KEY',
      'required main.name @ APP_MAIN_NAME',
    ]);
  });

  it('refuses a misspelled variable on request, with a suggestion', () => {
    const env = { APP_CACHE_TLL: '1', OTHER: '1', APP_PORT: 'x' };
    const [unknown, ...others] = issuesOf(() => load(env, '', { unknown: 'error' }));
    expect(unknown).toMatchObject({ code: 'unknown_key', location: { variable: 'APP_CACHE_TLL' } });
    expect(unknown!.message).toContain('APP_CACHE_TTL');
    expect(others).toHaveLength(1);
  });

  it('keeps to the limit on issues', () => {
    const env = Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`APP_X${i}`, '']));
    const issues = issuesOf(() => load(env, '', { unknown: 'error' }));
    expect([issues.length, issues.at(-1)!.limit]).toEqual([100, 'issues']);
  });
});

describe("a field's own variable", () => {
  class Database {
    @field(String, { variable: 'DATABASE_URL' }) url!: string;
    @field([t.int], { variable: 'APP_SHARDS' }) shards: number[] = [];
  }
  class Queue {
    @field(String) name = '';
    @field(t.int, { variable: 'WORKERS' }) workers = 1;
  }
  class Service {
    @field(Database, { path: 'storage.main' }) db!: Database;
    @field(Queue, { optional: true }) mail?: Queue;
    @field([Queue]) queues: Queue[] = [];
    @field(t.record(Queue)) named: Record<string, Queue> = { a: new Queue() };
    @field(t.tagged('kind', { queue: Queue, cache: Cache }), { optional: true }) via?:
      Queue | Cache;
    @field(() => Service, { optional: true }) fallback?: Service;
  }
  const service = (env: Env, yaml = ''): Service =>
    loadConfig(Service, {
      files: [save('a.yaml', yaml)],
      envPrefix: 'APP',
      env: { DATABASE_URL: 'u', ...env },
      unknown: 'error',
    });

  it('sets it at any depth, whatever the prefix, and beats the name of its path', () => {
    const { db, mail, fallback } = service({ APP_SHARDS: '[1]', APP_STORAGE_MAIN_URL: 'path' });
    expect([db, mail, fallback]).toEqual([{ url: 'u', shards: [1] }, undefined, undefined]);
  });

  it('makes a section, but sets only the items and the variant that there are', () => {
    expect(service({ WORKERS: '4' }, 'queues: [{name: a}]\nvia: {kind: queue}')).toMatchObject({
      mail: { workers: 4 },
      queues: [{ name: 'a', workers: 4 }],
      named: { a: { workers: 4 } },
      via: { workers: 4 },
    });
    expect(service({ WORKERS: '4' }, 'via: {kind: cache}').via).toEqual(new Cache());
    expect(service({ WORKERS: '4' })).toMatchObject({ queues: [], via: undefined });
  });

  it('sets a field that files may not', () => {
    class Login {
      @field(String, { variable: 'PGPASSWORD', tags: { yaml: '-' } }) password = '';
    }
    const files = [save('a.yaml', 'password: file')];
    expect(loadConfig(Login, { files, env: {} }).password).toBe('');
    expect(loadConfig(Login, { files, env: { PGPASSWORD: 'p' } }).password).toBe('p');
  });

  it('keeps the order of layers', () => {
    const files = [save('.env', 'DATABASE_URL=dotenv'), save('a.yaml', 'url: yaml')];
    expect(loadConfig(Database, { files, env: {} }).url).toBe('yaml');
    expect(loadConfig(Database, { files: files.toReversed(), env: {} }).url).toBe('dotenv');
  });

  it('is read from the process with no prefix, where no other variable is', () => {
    class Probe {
      @field(String, { variable: 'FIELDTAG_PROBE' }) exact = 'unset';
      @field(String) fieldtagProbe = 'unset';
    }
    process.env.FIELDTAG_PROBE = 'set';
    onTestFinished(() => void delete process.env.FIELDTAG_PROBE);
    expect(loadConfig(Probe)).toEqual({ exact: 'set', fieldtagProbe: 'unset' });
  });

  it('is named when it is missing or wrong', () => {
    const env = { DATABASE_URL: undefined, database_url: 'u', APP_SHARDS: 'x' };
    expect(placesOf(() => service(env, 'storage: {main: {}}'))).toEqual([
      'required storage.main.url @ DATABASE_URL',
      'invalid_type storage.main.shards.0 @ APP_SHARDS',
    ]);
    expect(placesOf(() => service({ DATABASE_URL: undefined }))).toEqual([
      'required storage.main.url @ DATABASE_URL',
    ]);
  });
});
