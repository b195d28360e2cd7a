import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { decode } from 'fieldtag';
import { freshModel } from '../crowd.js';
import { median, viaJson, type Figure, type Race } from '../harness.js';

/** The milliseconds that a script takes, in a new process. */
function timeScript(script: string): number {
  const timed = `const start = performance.now(); ${script}; console.log(performance.now() - start)`;
  return parseFloat(
    execFileSync(process.execPath, ['--input-type=module', '-e', timed]).toString(),
  );
}

export function importing(): Race {
  const rounds = Array.from({ length: 15 }, () =>
    ['fieldtag', 'zod'].map((name) => timeScript(`await import('${name}')`)),
  );
  const [fieldtag, zod] = [0, 1].map((i) => 1e6 * median(rounds.map((round) => round[i]!))) as [
    number,
    number,
  ];
  return {
    job: 'import',
    shape: 'ESM',
    times: { fieldtag, zod },
    targets: [{ peer: 'zod', must: 1, aim: 2 }],
  };
}

/** The first use of any class also loads class-transformer, to look for its decorators. */
export function coldStart(): Figure {
  const script = `const { decode, field } = await import('fieldtag');
    class First {}
    field(String)(First.prototype, 'name');
    decode(First, { name: '' })`;
  const time = median(Array.from({ length: 15 }, () => timeScript(script)));
  return {
    name: 'Import and the very first `decode` of a process',
    value: `${time.toFixed(0)} ms`,
  };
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
