import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { PRINTED, UPLOADED } from './expected.js';
import { createProject, run, scratch } from './project.js';

const RUNTIMES = ['bun@1', 'deno@2', 'miniflare@4', 'jest@30', 'jest-environment-jsdom@30'];
const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };

const base = scratch();
const project = join(base, 'runtimes');

beforeAll(() => {
  // Each binary comes in a package for this platform, so no install script has to fetch it.
  createProject(project, ['--ignore-scripts', inject('tarball'), ...RUNTIMES]);
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify(tsconfigRaw));
  writeFileSync(join(project, 'deno.json'), JSON.stringify(tsconfigRaw));
  writeFileSync(
    join(project, 'uploads.ts'),
    `import { uploads } from './upload.ts'; console.log(JSON.stringify(await uploads()));`,
  );
});

afterAll(() => rmSync(base, { recursive: true, force: true }));

function binaryOf(scope: string, path: string) {
  const folder = join(project, 'node_modules', scope);
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name, path))
    .find(existsSync)!;
}

describe.each([
  ['Bun', '@oven', 'bin/bun', ['--no-install']],
  ['Deno', '@deno', 'deno', ['run', '--cached-only', '--allow-read', '--allow-env']],
])('%s, from TypeScript', (_, scope, path, args) => {
  test.each([...Object.entries(PRINTED), ['uploads', [UPLOADED, UPLOADED]]])(
    '%s',
    (name, printed) => {
      expect(JSON.parse(run(project, binaryOf(scope, path), ...args, `${name}.ts`))).toEqual(
        printed,
      );
    },
  );
});

test('workerd, with no Node.js compatibility', async () => {
  const { outputFiles } = buildSync({
    entryPoints: [join(project, 'worker.ts')],
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    conditions: ['workerd', 'worker', 'browser'],
    tsconfigRaw,
  });
  const { Miniflare } = createRequire(join(project, 'package.json'))('miniflare');
  const worker = new Miniflare({
    cf: false,
    compatibilityDate: '2025-01-01',
    modules: [{ type: 'ESModule', path: 'worker.js', contents: outputFiles[0]!.text }],
  });
  onTestFinished(() => worker.dispose());
  const url = await worker.ready;
  expect(await (await fetch(url)).json()).toEqual([PRINTED.jobs, PRINTED.peers]);

  const body = new FormData();
  body.set('due', '2031-03-04');
  body.set('scan', new File(['abc'], '../é.txt', { type: 'image/png' }));
  expect(await (await fetch(url, { method: 'POST', body })).json()).toEqual(UPLOADED);
});

describe('Jest', () => {
  const rootDir = join(project, 'commonjs');

  beforeAll(() => {
    buildSync({
      entryPoints: ['jest-suite', 'jobs', 'peers', 'upload'].map((name) => `${name}.ts`),
      absWorkingDir: project,
      outdir: rootDir,
      format: 'cjs',
      target: 'es2022',
      supported: { 'dynamic-import': false },
      tsconfigRaw,
    });
    writeFileSync(join(rootDir, 'package.json'), '{}');
  });

  test.each([
    ['node', false],
    ['node', true],
    ['jsdom', false],
    ['jsdom', true],
  ])('in %s, with timers faked from the start: %s', (testEnvironment, enableGlobally) => {
    const config = JSON.stringify({
      rootDir,
      testEnvironment,
      globals: { PRINTED, UPLOADED },
      // Node's own streams wait on these two.
      fakeTimers: { enableGlobally, doNotFake: ['nextTick', 'queueMicrotask'] },
      testMatch: ['**/jest-suite.js'],
      transform: {},
      cacheDirectory: join(base, 'cache'),
    });
    const jest = join(project, 'node_modules/jest/bin/jest.js');
    const report = JSON.parse(run(project, process.execPath, jest, '--json', '--config', config));
    expect(report).toMatchObject({ numPassedTests: 7, numFailedTests: 0 });
  });
});
