import { attempt, t } from 'fieldtag';
import { loadConfig, readConfig, type LoadConfigOptions } from 'fieldtag/config';
import { describe, expect, it, onTestFinished } from 'vitest';
import { issuesOf } from '../support/issues.js';
import { App } from './models.js';
import { placesOf, save, saveAll } from './support.js';

const env = { A: 'a', EMPTY: '', N: '0080', AGAIN: '${A} $$', YAML: '[1]\nport: 2 # c' };
const load = (files: Record<string, string>, options?: LoadConfigOptions): App =>
  loadConfig(App, { files: saveAll(files), env, expand: true, ...options });
const nameFrom = (text: string) => load({ 'a.json': JSON.stringify({ name: text }) }).name;

describe('expand', () => {
  it.each([
    ['${A}b $A.b $A$A', 'ab a.b aa'],
    ['${NONE:-b} ${EMPTY:-b} ${A:-b}', 'b b a'],
    ['${NONE-b} ${EMPTY-b} ${A-b}', 'b  a'],
    ['${A:+b} ${EMPTY:+b} ${EMPTY+b} ${NONE+b}', 'b  b '],
    ['${A:?} ${EMPTY?why}', 'a '],
    ['${NONE:-${NONE:-$A}!}', 'a!'],
    ['${A:-${NONE}}', 'a'],
    ['${NONE:-{"b": {}}} ${A:-{b}}}', '{"b": {}} a}'],
    ['$$A $${A} $$$A', '$A ${A} $a'],
    ['$1 $(A) ^a$ $', '$1 $(A) ^a$ $'],
    ['C:\\$A', 'C:\\a'],
    ['${constructor:-b}', 'b'],
    ['$AGAIN', '${A} $$'],
    ['$YAML', env.YAML],
  ])('reads %j', (text, name) => expect(nameFrom(text)).toBe(name));

  it('gives text, which only a declared type makes anything else', () => {
    const app = load({ 'a.yaml': 'port: $N\nextra: {$A: $N, b: $YAML}\nproxy: ${NONE:-null}' });
    expect(app).toMatchObject({ port: 80, extra: { $A: '0080', b: env.YAML }, proxy: 'null' });
  });

  it('leaves the default when it gives a blank', () => {
    expect(load({ 'a.yaml': 'port: ${NONE:-}' }).port).toBe(3000);
  });

  it('is off unless the call or the file asks', () => {
    const path = save('a.yaml', 'name: $A');
    expect(loadConfig(App, { files: [path], env }).name).toBe('$A');
    expect(loadConfig(App, { files: [{ path, expand: true }], env }).name).toBe('a');
    expect(loadConfig(App, { files: [{ path, expand: false }], env, expand: true }).name).toBe(
      '$A',
    );
  });

  it("reads the process's variables, whatever the prefix, unless env is given", () => {
    process.env.FIELDTAG_PROBE = 'set';
    onTestFinished(() => void delete process.env.FIELDTAG_PROBE);
    const file = { path: save('a.yaml', 'name: ${FIELDTAG_PROBE:-unset}'), expand: true };
    expect(loadConfig(App, { files: [file] }).name).toBe('set');
    expect(loadConfig(App, { files: [file], envPrefix: 'NO_SUCH' }).name).toBe('set');
    expect(loadConfig(App, { files: [file], env: {} }).name).toBe('unset');
    expect(readConfig(file)).toEqual({ name: 'set' });
  });
});

describe('expand with .env files', () => {
  it('takes a variable, then the last file that has the name, wherever it is listed', () => {
    const files = { 'a.env': 'A=1\nB=1\nC=1', 'b.yaml': 'name: $A$B$C', 'c.env': 'B=2' };
    expect(load(files).name).toBe('a21');
  });

  it('follows lines that name each other, in any order', () => {
    expect(load({ '.env': 'NAME="$B!"\nB=${C}b\nC=$$A' }).name).toBe('$Ab!');
  });

  it('keeps single quotes and \\$ as they are', () => {
    expect(load({ '.env': `B='$A'\nNAME="$B \\$A"` }).name).toBe('$A $A');
  });

  it("reads a line's own name as it was before that line", () => {
    expect(load({ '.env': 'PORT=${PORT:-1}' }).port).toBe(1);
    expect(load({ 'a.env': 'NAME=a', 'b.env': 'NAME=${NAME}b' }).name).toBe('ab');
  });
});

describe('what cannot be expanded', () => {
  it.each([
    ['${NONE}', 'required', /NONE to be set/],
    ['${NONE:?hunter2}', 'required', /NONE to be set/],
    ['${EMPTY:?}', 'required', /EMPTY not to be empty/],
    ['pa$hunter2', 'required', /"\$\$" for a dollar sign/],
    ['${hunter2', 'syntax', /NAME:-default/],
    ['${A:hunter2}', 'syntax', /NAME:-default/],
    ['${{ hunter2 }}', 'syntax', /NAME:-default/],
    ['${A:-hunter2', 'syntax', /NAME:-default/],
  ])('%s is an issue with its place', (text, code, message) => {
    const action = () => load({ 'a.yaml': `\nservers: [{name: "${text}"}]` });
    expect(placesOf(action)).toEqual([`${code} servers.0.name @ a.yaml:2:18`]);
    expect(action).toThrow(message);
    expect(attempt(action).error!.message).not.toContain('hunter');
  });

  it('is reported with all other issues, at the line that has the name', () => {
    const files = {
      'a.yaml': 'name: $B\ndebug: x\nextra: [$NONE]',
      '.env': 'B=$NONE\nCACHE=$NONE',
    };
    expect(placesOf(() => load(files))).toEqual([
      'required name @ .env:1:3',
      'required extra.0 @ a.yaml:3:9',
      'invalid_type debug @ a.yaml:2:8',
    ]);
    expect(
      placesOf(() => readConfig({ path: save('a.yaml', 'a: $NO_SUCH'), expand: true })),
    ).toEqual(['required a @ a.yaml:1:4']);
  });

  it('is no issue where nothing reads it', () => {
    const files = { 'a.yaml': 'other: $NONE\nport: $NONE', '.env': 'PORT=1\nOTHER=$NONE' };
    expect(load(files).port).toBe(1);
  });

  it.each(['NAME=$B\nB=$NAME', 'NAME=a$NAME'])('%j is a cycle', (text) => {
    expect(placesOf(() => load({ '.env': text }))).toEqual(['cycle name @ .env:1:6']);
  });

  it('stops growth at the limit on bytes, and nesting at that on depth', () => {
    const limitOf = (files: Record<string, string>) => issuesOf(() => load(files))[0]!.limit;
    const lines = (count: number, line: (i: number) => string) =>
      Array.from({ length: count }, (_, i) => line(i)).join('\n');
    expect(limitOf({ '.env': `V0=x\n${lines(60, (i) => `V${i + 1}=$V${i}$V${i}`)}` })).toBe(
      'bytes',
    );
    const repeated = {
      '.env': `V=${'x'.repeat(100_000)}`,
      'a.yaml': lines(200, (i) => `k${i}: $V`),
    };
    expect(limitOf(repeated)).toBe('bytes');
    expect(limitOf({ '.env': lines(20_000, (i) => `V${i}=$V${i + 1}`) })).toBe('depth');
    expect(limitOf({ 'a.yaml': `a: ${'${X-'.repeat(20_000)}${'}'.repeat(20_000)}` })).toBe('depth');
  });

  it('keeps to the limit on issues', () => {
    const files = [save('a.yaml', '- $NO_SUCH\n'.repeat(500))];
    expect(issuesOf(() => loadConfig([t.int], { files, expand: true }))).toHaveLength(100);
  });
});
