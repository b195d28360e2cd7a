import { attempt, t } from 'fieldtag';
import { loadConfig, parseYaml, readConfig } from 'fieldtag/config';
import { describe, expect, it } from 'vitest';
import { App, Cache } from './models.js';
import { placesOf, save, saveAll } from './support.js';

const faults = (files: Record<string, string>, env = {}): string[] =>
  placesOf(() => loadConfig(App, { files: saveAll(files), env, unknown: 'error' }));

describe('locations', () => {
  it('point at the layer that supplied each value', () => {
    const files = {
      'a.yaml': 'port: 1\ncache:\n  ttl: soon\n  maxSize: 1',
      'b.json': '{\n\t/* note */ "cache": {"maxSize": 1.5}\n}',
      '.env': '# note\nexport PORT = x',
    };
    expect(faults(files, { DEBUG: 'maybe' })).toEqual([
      'invalid_type port @ .env:2:15',
      'invalid_type debug @ DEBUG',
      'invalid_value cache.ttl @ a.yaml:3:8',
      'invalid_value cache.maxSize @ b.json:2:34',
    ]);
  });

  it('follow the items of a merged list', () => {
    const files = {
      'a.yaml': 'servers:\n  - name: a\n  - name: b\n    port: x',
      'b.yaml': 'servers:\n  - name: b\n  - name: a\n    port: y',
    };
    expect(faults(files)).toEqual([
      'invalid_type servers.0.port @ b.yaml:4:11',
      'invalid_type servers.1.port @ a.yaml:4:11',
    ]);
  });

  it('lead through aliases and << to where the value is written', () => {
    const yaml = 'a: &x\n  ttl: soon\nb: *x\nc:\n  <<: *x\n  maxSize: big';
    expect(placesOf(() => parseYaml(t.record(Cache), yaml))).toEqual([
      'invalid_value a.ttl @ 2:8',
      'invalid_value b.ttl @ 2:8',
      'invalid_value c.ttl @ 2:8',
      'invalid_type c.maxSize @ 6:12',
    ]);
  });

  it('point at an unknown key, and at the section that lacks a value', () => {
    expect(faults({ 'a.yaml': 'cache:\n  tll: 1\nservers:\n  - port: 1' })).toEqual([
      'unknown_key cache.tll @ a.yaml:2:3',
      'required servers.0.name @ a.yaml:4:5',
    ]);
  });

  it('point at a wrong tag and a wrong shape', () => {
    expect(faults({ 'a.yaml': 'cache: [1]\nstore:\n  kind: tape' })).toEqual([
      'invalid_type cache @ a.yaml:1:8',
      'invalid_value store.kind @ a.yaml:3:9',
    ]);
  });

  it('are the same with a byte-order mark and CRLF', () => {
    expect(faults({ 'a.yaml': '\ufeffport: x\r\ndebug: x\r\n' })).toEqual([
      'invalid_type port @ a.yaml:1:7',
      'invalid_type debug @ a.yaml:2:8',
    ]);
  });

  it("show in the error's message", () => {
    const file = save('a.yaml', 'port: x');
    expect(() => loadConfig(App, { files: [file] })).toThrow(`(${file}:1:7)`);
  });
});

describe('a message', () => {
  it.each([
    ['a.yaml', 'port: hunter2'],
    ['a.yaml', 'hunter2'],
    ['a.yaml', 'name: *hunter2'],
    ['a.yaml', 'name: !hunter2'],
    ['a.yaml', 'name: !x!hunter2 a'],
    ['a.yaml', 'name: !!int hunter2'],
    ['a.yaml', 'name: |hunter2'],
    ['a.yaml', 'name: @hunter2'],
    ['a.yaml', 'name: "hunter2'],
    ['a.yaml', 'name: "a" hunter2'],
    ['a.yaml', 'name: "\\Uhunter2"'],
    ['a.yaml', 'name: [hunter2'],
    ['a.yaml', 'name: a: hunter2'],
    ['a.yaml', 'name: hunter2\nname: hunter2'],
    ['a.yaml', '%YAML hunter2\n---\nname: a'],
    ['a.json', '{"name": hunter2}'],
    ['a.json', '{"name": "a" "hunter2"}'],
    ['.env', 'hunter2'],
    ['.env', 'NAME="hunter2'],
    ['.env', 'NAME=hunter2#hunter2'],
    ['.env', 'PORTS=[hunter2'],
  ])('never repeats a value: %s holding %j', (name, text) => {
    const { error } = attempt(() => loadConfig(App, { files: [save(name, text)] }));
    expect(error!.issues[0]!.location).toMatchObject({ line: expect.any(Number) });
    expect(error!.message + JSON.stringify(error)).not.toContain('hunter');
  });

  it('covers each file that cannot be read', () => {
    const files = saveAll({ 'a.yaml': 'a: [', 'b.yaml': 'ok: 1', 'c.json': '{' });
    expect(placesOf(() => readConfig(...files))).toEqual([
      'syntax @ a.yaml:1:5',
      'syntax @ c.json:1:2',
    ]);
  });
});
