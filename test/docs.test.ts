import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';

// The `ts` blocks of a page are one program. `value; // => literal` is an assertion, and a block
// with a `title` is a file in the program's working directory.

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const codegen = process.env.FIELDTAG_CODEGEN !== 'off';
const OUTPUT = resolve(`.build/docs-${codegen ? 'generated' : 'interpreted'}`);
const TSCONFIG = join(OUTPUT, 'tsconfig.json');

const folderOf = (page: string) => join(OUTPUT, basename(page, '.md'));
const blocksOf = (page: string) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(\w+)(?: title="(.+)")?\n([^]*?)^```$/gm)].map(
    ([, language, title, text]) => ({ language, title, text: text! }),
  );
const PAGES_WITH_CODE = PAGES.filter((page) =>
  blocksOf(page).some(({ language, title }) => language === 'ts' && !title),
);

function node(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  return status === 0 ? 'passed' : stdout + stderr;
}

beforeAll(() => {
  rmSync(OUTPUT, { recursive: true, force: true });
  for (const page of PAGES_WITH_CODE) {
    const folder = folderOf(page);
    const program = [
      `import { assertShown } from '../../../test/support/shown.js';`,
      `(await import('fieldtag')).configure({ codegen: ${codegen} });`,
    ];
    mkdirSync(folder, { recursive: true });
    for (const { language, title, text } of blocksOf(page)) {
      if (title) {
        mkdirSync(dirname(join(folder, title)), { recursive: true });
        writeFileSync(join(folder, title), text);
      } else if (language === 'ts') {
        program.push(text.replace(/^(.+);\s+\/\/ => (.+)$/gm, 'assertShown($1, $2);'));
      }
    }
    expect(program.join('\n')).not.toContain('// =>');
    writeFileSync(join(folder, 'main.ts'), program.join('\n'));
  }
  writeFileSync(
    TSCONFIG,
    JSON.stringify({
      extends: '../../tsconfig.json',
      include: ['.', '../../src', '../../decorators'],
    }),
  );
});

test('the code in the docs compiles', () => {
  expect(node('.', 'node_modules/typescript/bin/tsc', '-p', TSCONFIG)).toBe('passed');
}, 180_000);

test.each(PAGES_WITH_CODE)('the code in %s runs, and gives what it shows', (page) => {
  expect(
    node(
      folderOf(page),
      resolve('node_modules/tsx/dist/cli.mjs'),
      '--tsconfig',
      TSCONFIG,
      'main.ts',
    ),
  ).toBe('passed');
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const targets = [
    ...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#\s]+)[^)]*\)/g),
  ].map(([, target]) => target!);
  expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
});

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(PAGES.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});
