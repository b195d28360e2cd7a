import { attempt, field, SchemaError, t } from 'fieldtag';
import { loadConfig, parseYaml, readConfig, type YamlTags } from 'fieldtag/config';
import { describe, expect, it, vi } from 'vitest';
import { App } from './models.js';
import { placesOf, save, saveAll } from './support.js';

describe('a tag that nothing resolves', () => {
  it.each<[string, unknown]>([
    ['!Ref Name', { '!Ref': 'Name' }],
    ['!Ref 007', { '!Ref': '007' }],
    ['!If [!Ref A, 1]', { '!If': [{ '!Ref': 'A' }, 1] }],
    ['!ruby/object:Shop {a: 1}', { '!ruby/object:Shop': { a: 1 } }],
    ['{!Ref A: 1}', { '!Ref A': 1 }],
    ['%TAG !! tag:example.com,2030:\n---\n!!int 1', { '!!int': '1' }],
    ['%TAG !y! tag:yaml.org,2002:\n---\n!y!int "1"', 1],
    ['! 12', '12'],
    ['<<: !include a.yaml\nb: 1', { '<<': { '!include': 'a.yaml' }, b: 1 }],
  ])('is plain data: %j', (text, data) => expect(parseYaml(t.unknown, text)).toEqual(data));

  it('is replaced whole by a later layer', () => {
    const files = saveAll({ 'a.yaml': 'a: !Ref x\nb: {c: 1}', 'b.yaml': 'a: {c: 1}\nb: !Sub y' });
    expect(readConfig(...files)).toEqual({ a: { c: 1 }, b: { '!Sub': 'y' } });
  });

  it('is one issue in each typed field, beside the others, and never quoted', () => {
    const yaml = 'name: !hunter2 x\nport: x\nports: [!a 1]\nquotas: !a {b: 1}\nstore: {kind: !a b}';
    expect(placesOf(() => parseYaml(App, yaml))).toEqual([
      'invalid_type name @ 1:7',
      'invalid_type ports.0 @ 3:9',
      'invalid_type quotas @ 4:9',
      'invalid_type store.kind @ 5:15',
      'invalid_type port @ 2:7',
    ]);
    expect(attempt(() => parseYaml(App, yaml)).error!.message).not.toContain('hunter');
  });

  it('is no issue in a key that nothing reads, or under a later value', () => {
    const files = saveAll({ 'a.yaml': 'other: !a b\nport: !a b', 'b.yaml': 'port: 1' });
    expect(loadConfig(App, { files }).port).toBe(1);
    expect(placesOf(() => loadConfig(App, { files, unknown: 'error' }))).toEqual([
      'unknown_key other @ a.yaml:1:1',
    ]);
  });

  it('stays an issue when a later layer changes only a part of it', () => {
    const files = [save('a.yaml', 'cache: !include cache.yaml')];
    expect(placesOf(() => loadConfig(App, { files, env: { CACHE_TTL: '1' } }))).toEqual([
      'invalid_type cache @ a.yaml:1:8',
    ]);
  });

  it('is an issue after <<, as the keys that it would give are missing', () => {
    expect(placesOf(() => parseYaml(App, '<<: !include a'))).toEqual(['invalid_type << @ 1:5']);
  });

  it.each(['!secret', '!!secret', '!!int x', '!!str [a]', '!!map a'])('cannot be %s', (value) => {
    expect(placesOf(() => parseYaml(App, `other: ${value}`))).toEqual(['syntax @ 1:8']);
  });

  it('cannot be in JSON', () => {
    expect(() => readConfig(save('a.json', '{"a": !b "c"}'))).toThrow(/JSON value/);
  });
});

describe('yamlTags', () => {
  const yamlTags: YamlTags = {
    '!env': (name: string) => ({ PORT: '0080', HOST: 'db' })[name],
    '!join': (parts: unknown[]) => parts.join(''),
    '!cache': () => ({ ttl: '5s', maxSize: 2 }),
    '!fail': (value) => {
      throw new Error(`no secret is called ${value}`);
    },
  };

  it('gives text that the type reads, from the inside out', () => {
    const yaml = 'port: !env PORT\nname: !join [!env HOST, ":", 1]\nextra: [!env PORT, !b c]';
    expect(parseYaml(App, yaml, { yamlTags })).toMatchObject({
      port: 80,
      name: 'db:1',
      extra: ['0080', { '!b': 'c' }],
    });
  });

  it('changes nothing with undefined', () => {
    const files = saveAll({ 'a.yaml': 'port: 1', 'b.yaml': 'port: !env NONE\nname: !env NONE' });
    expect(loadConfig(App, { files, yamlTags })).toMatchObject({ port: 1, name: 'app' });
  });

  it('gives a section that << merges and later layers refine, and needs no value', () => {
    const files = saveAll({ 'a.yaml': 'cache: !cache', 'b.yaml': 'cache.maxSize: 3' });
    expect(loadConfig(App, { files, yamlTags }).cache).toEqual({ ttl: 5000, maxSize: 3 });
    const { cache } = parseYaml(App, 'cache:\n  maxSize: 4\n  <<: !cache x', { yamlTags });
    expect(cache).toEqual({ ttl: 5000, maxSize: 4 });
  });

  it('takes a value that is already typed', () => {
    class Release {
      @field(Date) at!: Date;
    }
    const options = { yamlTags: { '!epoch': (text: string) => new Date(Number(text)) } };
    expect(parseYaml(Release, 'at: !epoch 5', options).at).toEqual(new Date(5));
  });

  it('is called once for an anchor, after expansion, and not for a document that is left out', () => {
    const spy = vi.fn((value) => value);
    const path = save('a.yaml', 'a: !x other\n---\nname: &n !x $A\nproxy: *n');
    const files = [{ path, document: 1, expand: true }];
    loadConfig(App, { files, env: { A: 'a' }, yamlTags: { '!x': spy } });
    expect(spy.mock.calls).toEqual([['a']]);
  });

  it('turns a throw into an issue where the value is read, without the value', () => {
    const parse = () => parseYaml(App, 'name: !fail hunter2\nother: !fail x', { yamlTags });
    expect(placesOf(parse)).toEqual(['invalid_value name @ 1:7']);
    expect(parse).toThrow('no secret is called …');
  });

  it.each([{ env: String }, { '!a': 'b' }, { '!a': async () => 1 }])('refuses %o', (tags) => {
    expect(() => parseYaml(App, 'name: !a b', { yamlTags: tags as never })).toThrow(SchemaError);
  });
});
