import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { decode } from 'fieldtag';
import { freshModel } from '../crowd.js';
import { median, viaJson, type Figure, type Race } from '../harness.js';

/** The time of the import alone, in a new process each time. */
export function importing(): Race {
  const samples = { fieldtag: [] as number[], zod: [] as number[] };
  for (let round = 0; round < 15; round++) {
    for (const [name, times] of Object.entries(samples)) {
      const script = `const start = performance.now(); await import('${name}'); console.log(performance.now() - start)`;
      times.push(
        1e6 *
          parseFloat(
            execFileSync(process.execPath, ['--input-type=module', '-e', script]).toString(),
          ),
      );
    }
  }
  const times = { fieldtag: median(samples.fieldtag), zod: median(samples.zod) };
  return { job: 'import', shape: 'ESM', times, targets: [{ peer: 'zod', must: 1, aim: 2 }] };
}

export function firstCall(): Figure {
  const times = Array.from({ length: 101 }, (_, n) => {
    const { model, input } = freshModel(10_000 + n);
    const start = performance.now();
    const instance = decode(model, input);
    const elapsed = performance.now() - start;
    assert.deepEqual(Object.keys(viaJson(instance)), Object.keys(input));
    return elapsed;
  });
  return {
    name: 'First `decode` of a new class of 8 fields',
    value: `${median(times).toFixed(2)} ms`,
  };
}

export function bundleSize(): Figure {
  const { outputFiles } = buildSync({
    stdin: { contents: `export { field, decode } from 'fieldtag'`, resolveDir: process.cwd() },
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const { contents } = outputFiles[0]!;
  const kB = ({ length }: Uint8Array): string => `${(length / 1000).toFixed(1)} kB`;
  return {
    name: 'Browser bundle of `field` and `decode`, with its dependencies',
    value: `${kB(contents)} minified, ${kB(gzipSync(contents))} gzipped`,
  };
}
