import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformFileSync } from '@swc/core';
import { buildSync, type BuildOptions } from 'esbuild';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { launchChromium } from '../browser/chromium.js';
import { PRINTED } from './expected.js';
import { createProject, repositoryCopy, ROOT, run, scratch } from './project.js';

type Program = keyof typeof PRINTED | 'untyped' | 'author' | 'optional';

const LEGACY = { experimentalDecorators: true };
const METADATA = { ...LEGACY, emitDecoratorMetadata: true };
const TOOLS = [
  'ts5@npm:typescript@5',
  'ts6@npm:typescript@6',
  'ts7@npm:typescript@7',
  '@types/node@20',
];

const base = scratch();
const tarball = inject('tarball');
let project: string;
let outputs = 0;

const bin = (name: string) => join(ROOT, 'node_modules/.bin', name);
const printedBy = (...args: string[]) => JSON.parse(run(project, process.execPath, ...args));

function configFor(programs: Program[], options: object) {
  const outDir = `out${outputs++}`;
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    module: 'nodenext',
    types: ['node'],
    rootDir: '.',
    outDir,
    ...options,
  };
  writeFileSync(
    join(project, `${outDir}.json`),
    JSON.stringify({ compilerOptions, files: programs.map((name) => `${name}.ts`) }),
  );
  return { config: `${outDir}.json`, outDir };
}

/** Type-checks, the package's own declarations included, and compiles. */
function tsc(version: number, programs: Program[], options: object) {
  const { config, outDir } = configFor(programs, options);
  run(project, process.execPath, `node_modules/ts${version}/bin/tsc`, '-p', config);
  return outDir;
}

function bundle(program: Program, compilerOptions: object, options: BuildOptions, from = project) {
  const outfile = join(project, `bundle${outputs++}.cjs`);
  const entryPoints = [join(from, `${program}.ts`)];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    minify: true,
    target: 'es2022',
    tsconfigRaw: { compilerOptions },
    ...options,
  });
  return outfile;
}

beforeAll(() => {
  project = createProject(join(base, 'packed'), [tarball, ...TOOLS]);
});

afterAll(() => rmSync(base, { recursive: true, force: true }));

test('publint and Are The Types Wrong find nothing', () => {
  expect(run(ROOT, bin('publint'), '--strict', tarball)).toContain('All good');
  expect(run(ROOT, bin('attw'), '--no-definitely-typed', tarball)).toContain('No problems found');
});

describe.each([5, 6, 7])('TypeScript %i', (version) => {
  test('legacy decorators with metadata', () => {
    const out = tsc(version, ['jobs', 'peers', 'entries', 'untyped'], METADATA);
    for (const [name, printed] of Object.entries(PRINTED))
      expect(printedBy(`${out}/${name}.js`)).toEqual(printed);
    expect(printedBy(`${out}/untyped.js`)).toEqual({ retries: 3 });
  });

  test.each([
    ['legacy decorators without metadata', LEGACY],
    ['standard decorators', {}],
  ])('%s', (_, options) => {
    const out = tsc(version, ['jobs', 'untyped'], options);
    expect(printedBy(`${out}/jobs.js`)).toEqual(PRINTED.jobs);
    expect(printedBy('--disallow-code-generation-from-strings', `${out}/jobs.js`)).toEqual(
      PRINTED.jobs,
    );
    expect(printedBy(`${out}/untyped.js`)).toMatch(/^SchemaError: Job\.retries has no type/);
  });
});

test('models that refer to each other load in either order, with design:type emitted', () => {
  cpSync(join(ROOT, 'test/fixtures/cycle'), project, { recursive: true });
  const out = tsc(6, ['author'], METADATA);
  for (const first of ['author', 'book']) {
    const script = `await import('./${out}/${first}.js');
      const [{ decode }, { Book }] = await Promise.all([import('fieldtag'), import('./${out}/book.js')]);
      const { author } = decode(Book, { title: '', author: { name: '', books: [{ title: '' }] } });
      console.log(JSON.stringify([author.constructor.name, author.books[0].constructor.name]));`;
    expect(printedBy('--input-type=module', '-e', script)).toEqual(['Author', 'Book']);
  }
});

test('CommonJS, as a NestJS project compiles', () => {
  const out = tsc(5, ['jobs', 'peers', 'entries'], {
    ...METADATA,
    module: 'commonjs',
    target: 'es2021',
  });
  writeFileSync(join(project, out, 'package.json'), '{}');
  for (const [name, printed] of Object.entries(PRINTED))
    expect(printedBy(`${out}/${name}.js`)).toEqual(printed);
});

test.each([
  ['legacy', METADATA],
  ['standard', {}],
])('tsx with %s decorators', (_, options) => {
  const tsx = (program: Program) =>
    printedBy(bin('tsx'), '--tsconfig', configFor([program], options).config, `${program}.ts`);
  expect(tsx('jobs')).toEqual(PRINTED.jobs);
  expect(tsx('untyped')).toContain('@field(String) retries');
});

test.each([
  ['legacy', { legacyDecorator: true, decoratorMetadata: true }],
  ['standard', { decoratorVersion: '2022-03' as const }],
])('SWC with %s decorators', (name, transform) => {
  const jsc = {
    parser: { syntax: 'typescript' as const, decorators: true },
    target: 'es2022' as const,
    transform,
  };
  writeFileSync(
    join(project, `swc-${name}.js`),
    transformFileSync(join(project, 'jobs.ts'), { jsc, swcrc: false }).code,
  );
  expect(printedBy(`swc-${name}.js`)).toEqual(PRINTED.jobs);
});

describe.each<[string, BuildOptions]>([
  ['Node.js', { platform: 'node' }],
  ['Node.js, preferring ES modules', { platform: 'node', mainFields: ['module', 'main'] }],
  ['the browser', { platform: 'browser' }],
  [
    'a worker',
    { platform: 'browser', conditions: ['worker'], mainFields: ['es2015', 'module', 'main'] },
  ],
])('a minified esbuild bundle for %s', (_, options) => {
  test('does the four jobs under both kinds of decorator', () => {
    for (const decorators of [LEGACY, {}])
      expect(printedBy(bundle('jobs', decorators, options))).toEqual(PRINTED.jobs);
  });

  test('skips no @Exclude and no constraint', () => {
    expect(printedBy(bundle('peers', LEGACY, options))).toEqual(PRINTED.peers);
  });
});

test('a bundle has the multipart parser only if it reads requests', () => {
  const bundleOf = (names: string) =>
    buildSync({
      stdin: { contents: `export { ${names} } from 'fieldtag';`, resolveDir: project },
      bundle: true,
      minify: true,
      write: false,
      format: 'esm',
    }).outputFiles[0]!.text;
  const parser = /MultipartParseError|filenameSplat|globalThis\.Buffer/;
  expect(bundleOf('field, decode')).not.toMatch(parser);
  expect(bundleOf('field, bindRequest')).toMatch(parser);
});

test('the CommonJS build is strict, so that a write to a frozen object throws', () => {
  const script = `require('fieldtag').set(Object.freeze({ a: 1 }), 'a', 2); console.log(1)`;
  expect(() => printedBy('--input-type=commonjs', '-e', script)).toThrow(/TypeError|read.only/);
});

test("a bundle in which class-transformer's registry is out of reach refuses to run", () => {
  const stray = bundle('peers', LEGACY, {
    platform: 'node',
    conditions: [],
    mainFields: ['module', 'main'],
  });
  expect(() => printedBy(stray)).toThrow('Cannot reach the registry of class-transformer');
});

test('classes and errors of two loaded copies work together', () => {
  expect(printedBy('two-copies.mjs')).toEqual([true, { max: 3 }, true, true]);
});

test.each(['0.14.0', '0.14.1'])('class-validator %s, whose @IsOptional has no name', (version) => {
  const folder = createProject(join(base, version), [tarball, `class-validator@${version}`]);
  expect(printedBy(bundle('optional', LEGACY, { platform: 'node' }, folder))).toEqual([
    { nickname: null, age: null },
    {},
    ['nickname'],
  ]);
});

test('the newest Node.js', () => {
  const folder = createProject(join(base, 'newest'), [
    `node-${process.platform}-${process.arch}@latest`,
  ]);
  const node = join(folder, `node_modules/node-${process.platform}-${process.arch}/bin/node`);
  expect(parseInt(run(folder, node, '-p', 'process.versions.node'))).toBeGreaterThan(22);
  const out = tsc(6, ['jobs', 'peers', 'entries'], METADATA);
  for (const [name, printed] of Object.entries(PRINTED))
    expect(JSON.parse(run(project, node, `${out}/${name}.js`))).toEqual(printed);
});

test('Chromium, under a Content-Security-Policy that forbids eval', async () => {
  const scripts = new Map(
    (['jobs', 'peers'] as const).map((name) => [
      `/${name}.js`,
      readFileSync(bundle(name, LEGACY, { platform: 'browser' })),
    ]),
  );
  const server = createServer(({ url = '' }, response) => {
    const script = scripts.get(url);
    response.writeHead(200, {
      'content-type': script ? 'text/javascript' : 'text/html',
      'content-security-policy': "default-src 'none'; script-src 'self'",
    });
    response.end(
      script ?? [...scripts.keys()].map((path) => `<script src="${path}"></script>`).join(''),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const printed: unknown[] = [];
    page.on(
      'console',
      (message) => message.type() === 'log' && printed.push(JSON.parse(message.text())),
    );
    await page.addInitScript(
      `addEventListener('securitypolicyviolation', (event) => (window.blocked = event.blockedURI))`,
    );
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await expect.poll(() => printed).toEqual([PRINTED.jobs, PRINTED.peers]);
    await expect.poll(() => page.evaluate('window.blocked')).toBe('eval');
  } finally {
    await browser.close();
    server.close();
  }
});

test('from a git URL', () => {
  const repository = join(base, 'repository');
  mkdirSync(repository);
  const folder = createProject(join(base, 'cloned'), [
    `git+${pathToFileURL(repositoryCopy(repository)).href}`,
  ]);
  expect(printedBy(bundle('jobs', {}, { platform: 'node' }, folder))).toEqual(PRINTED.jobs);
  expect(JSON.parse(run(folder, process.execPath, 'two-copies.mjs'))).toEqual([
    true,
    { max: 3 },
    true,
    true,
  ]);
});
