import { field, t } from 'fieldtag';
import { loadConfig, parseYaml, readConfig } from 'fieldtag/config';
import { describe, expect, it } from 'vitest';
import { App, Cache } from './models.js';
import { placesOf, save, saveAll } from './support.js';

describe('a dotted key', () => {
  it('sets a nested field, beside its section or in a later layer', () => {
    const cache = { ttl: 1, maxSize: 2 };
    expect(parseYaml(App, 'cache.ttl: 1\ncache: {maxSize: 2}').cache).toEqual(cache);
    const files = saveAll({
      'a.yaml': 'cache: {ttl: 9, maxSize: 2}',
      'b.json': '{"cache.ttl": 1}',
    });
    expect(loadConfig(App, { files, unknown: 'error' }).cache).toEqual(cache);
    const cased = 'CACHE: {maxSize: 2}\ncache.TTL: 1';
    expect(parseYaml(App, cased, { ignoreCase: true }).cache).toEqual(cache);
  });

  it('reaches into variants, items and records', () => {
    const yaml =
      'store.kind: s3\nstore.bucket: b\nservers: [{name: a, tls.cert: c}]\nquotas.a.b: 1';
    expect(parseYaml(App, yaml)).toMatchObject({
      store: { bucket: 'b' },
      servers: [{ tls: { cert: 'c' } }],
      quotas: { 'a.b': 1 },
    });
  });

  class Regions {
    @field(t.record(Cache)) caches: Record<string, Cache> = {};
    @field(Cache) main!: Cache;
    @field(String, { tags: { yaml: 'main.ttl' } }) literal = '';
  }

  it("leaves a literal name, a record's own key and plain data alone", () => {
    expect(parseYaml(Regions, 'main.ttl: 5\ncaches: {a.ttl: {}}\ncaches.eu.ttl: 6')).toEqual({
      literal: '5',
      main: new Cache(),
      caches: { 'a.ttl': new Cache(), eu: { ttl: 6, maxSize: 10 } },
    });
    expect(readConfig(save('a.yaml', 'a.b: 1'))).toEqual({ 'a.b': 1 });
  });

  it('does not change another place that shares an anchor', () => {
    const { caches, main } = parseYaml(
      Regions,
      'caches: {a: &x {ttl: 1}}\nmain: *x\nmain.maxSize: 2',
    );
    expect([caches.a!.maxSize, main.maxSize]).toEqual([10, 2]);
  });

  it('beats what << merged, and is beaten when merged', () => {
    const yaml = [
      'a: &a {cache: {ttl: 1}}',
      'b: &b {<<: *a, cache.ttl: 2}',
      'c: &c {cache.ttl: 3}',
      'd: {<<: *c, cache: {ttl: 4}}',
    ].join('\n');
    const apps = Object.values(parseYaml(t.record(App), yaml));
    expect(apps.map(({ cache }) => cache.ttl)).toEqual([1, 2, 3, 4]);
  });

  it('has issues at its own line', () => {
    expect(
      placesOf(() => parseYaml(App, 'cache.ttl: x\ncache.tll: 1', { unknown: 'error' })),
    ).toEqual(['invalid_value cache.ttl @ 1:12', 'unknown_key cache.tll @ 2:1']);
    expect(placesOf(() => parseYaml(App, 'cache.ttl: 1\ncache: {ttl: 2}'))).toEqual([
      'duplicate_key cache.ttl @ 2:9',
    ]);
  });
});
