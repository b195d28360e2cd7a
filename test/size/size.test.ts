import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CASES } from './cases.js';
import { SERVER_CASES } from './servers.js';

const pathOf = (name: string) => fileURLToPath(new URL(name, import.meta.url));
// Inside the project, where its packages can be found.
const child = pathOf(`../../.build/size-${process.pid}-${process.env.FIELDTAG_CODEGEN}.mjs`);

beforeAll(() => {
  buildSync({
    entryPoints: [pathOf('child.ts')],
    outfile: child,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'es2022',
    keepNames: true,
    packages: 'external',
    external: ['#peers'],
  });
});

afterAll(() => rmSync(child, { force: true }));

test.for(Object.entries({ ...CASES, ...SERVER_CASES }))(
  'under a 512 MB heap: %s',
  { timeout: 300_000 },
  async ([name, [outcome]], { signal }) => {
    const args = ['--max-old-space-size=512', child, name];
    const { stdout } = await promisify(execFile)(process.execPath, args, { signal });
    expect(JSON.parse(stdout)).toEqual(outcome);
  },
);
