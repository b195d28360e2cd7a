import { SchemaError, t } from 'fieldtag';
import { loadConfig, parseYaml, readConfig, readDocuments } from 'fieldtag/config';
import { describe, expect, it } from 'vitest';
import { App } from './models.js';
import { placesOf, save } from './support.js';

describe('several documents', () => {
  const path = save(
    'a.yaml',
    '---\n---\nport: 1\nname: a\n---\n# none\n---\nport: x\n...\nport: 3',
  );

  it('are listed and counted from 0, without the empty ones', () => {
    const all = readDocuments(path);
    expect(all).toEqual([{ port: 1, name: 'a' }, { port: 'x' }, { port: 3 }]);
    expect(all.map((_, document) => readConfig({ path, document }))).toEqual(all);
    expect(readDocuments(save('a.yaml', '# none'))).toEqual([]);
    expect(readDocuments(save('a.json', '{"a": 1}'))).toEqual([{ a: 1 }]);
  });

  it('are layered in order where they match', () => {
    const files = [{ path, document: (data: { port: unknown }) => data.port !== 'x' }];
    expect(loadConfig(App, { files })).toMatchObject({ port: 3, name: 'a' });
    expect(readDocuments(files[0]!)).toHaveLength(2);
  });

  it("keep the file's lines in their issues", () => {
    expect(placesOf(() => loadConfig(App, { files: [{ path, document: 1 }] }))).toEqual([
      'invalid_type port @ a.yaml:8:7',
    ]);
  });

  it('are refused if none is picked, with the way out', () => {
    expect(placesOf(() => readConfig(path))).toEqual(['syntax @ a.yaml:7:1']);
    expect(() => readConfig(path)).toThrow(/document option, or use readDocuments/);
  });

  it.each([3, () => false])('must have the one that is picked, unless optional', (document) => {
    expect(placesOf(() => readConfig({ path, document }))).toEqual(['required @ a.yaml']);
    expect(readConfig({ path, document, optional: true })).toEqual({});
  });

  it('share neither anchors nor a version', () => {
    expect(() => readDocuments(save('a.yaml', 'a: &x 1\n---\nb: *x'))).toThrow(/earlier anchor/);
    const mixed = save('a.yaml', '%YAML 1.1\n---\na: 010\n---\na: 010');
    expect(readDocuments(mixed)).toEqual([{ a: 8 }, { a: 10 }]);
  });
});

describe('format', () => {
  it('overrides the name', () => {
    expect(readConfig({ path: save('.flaskenv', 'A=1'), format: 'env' })).toEqual({ A: '1' });
    expect(readConfig({ path: save('.env', 'a:\n  - 1'), format: 'yaml' })).toEqual({ a: [1] });
    expect(readConfig({ path: save('.rc', '// c\n{"a": 1}'), format: 'json' })).toEqual({ a: 1 });
  });

  it('is named in a message where it was a guess', () => {
    expect(() => readConfig(save('.flaskenv', 'A=1\nB=2'))).toThrow(/read as YAML/);
    expect(() => readConfig(save('.env.toml', '[a]'))).toThrow(/read as \.env/);
    expect(() => readConfig(save('a.yaml', 'A=1'))).toThrow(/single value \(/);
  });

  it.each([{ format: 'yml' }, { document: -1 }, { document: '1' }])('refuses %o', (options) => {
    expect(() => readConfig({ path: 'a.yaml', ...options } as never)).toThrow(SchemaError);
  });
});

describe('%YAML 1.1', () => {
  it.each<[string, any, unknown]>([
    ['0644', t.int, 420],
    ['0644', String, '0644'],
    ['0644', BigInt, 420n],
    ['"0644"', t.int, 644],
    ['1_000', Number, 1000],
    ['1:30', t.int, 90],
    ['n', Boolean, false],
    ['no', String, 'no'],
    ['[0644, no, 9_007_199_254_740_993]', t.unknown, [420, false, 9007199254740993n]],
    ['2030-04-05', String, '2030-04-05'],
  ])('reads %s (%#)', (text, type, value) => {
    expect(parseYaml(type, `%YAML 1.1\n---\n${text}`)).toEqual(value);
  });
});
