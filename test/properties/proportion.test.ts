import assert from 'node:assert/strict';
import { attempt, configure } from 'fieldtag';
import { afterEach, vi } from 'vitest';
import { calls } from '../support/generator/callbacks.js';
import { damaged, pathsIn } from '../support/generator/inputs.js';
import { INTAKES, pathsOf, WRITERS } from '../support/generator/jobs.js';
import { law } from '../support/generator/law.js';
import type { Scenario } from '../support/generator/scenario.js';

const CALLS_PER_VALUE = 12;
const CHARACTERS_PER_FIELD = 2000;

afterEach(() => {
  vi.unstubAllGlobals();
  configure({ codegen: process.env.FIELDTAG_CODEGEN !== 'off' });
});

/** Every job, ready to run on values in which a recursive model is nested this often. */
function jobsOf(s: Scenario, nesting: number) {
  const deep = (label: string) =>
    s.instance(label, { recursion: { left: nesting, isEager: true } });
  const value = deep('value');
  const valid = s.outside(value, { side: 'input' });
  const input = s.dice.chance(0.3)
    ? s.noted('damaged', damaged(valid, s.dice.at('damage')))
    : valid;
  const options = { unknown: 'ignore' as const };
  const jobs = [
    ...Object.entries(WRITERS).map(([name, write]) => ({ name, run: () => write(value, s) })),
    ...Object.entries(INTAKES).map(([name, intake]) => {
      const call = { Class: s.Class, target: deep('value'), input, options, dice: s.dice.at(name) };
      return { name, run: () => intake.run(call) };
    }),
  ];
  return { jobs, size: pathsOf(value).length + pathsIn(input).length + s.fields.length };
}

law(
  "user callbacks run in proportion to the input's size",
  (s) => {
    const { jobs, size } = jobsOf(s, 26);
    for (const { name, run } of jobs) {
      calls.clear();
      attempt(run);
      for (const [kind, count] of calls)
        assert.ok(
          count <= CALLS_PER_VALUE * size,
          `${name} ran a ${kind} ${count} times for ${size} values`,
        );
    }
  },
  { share: 0.3, favours: ['recursion', 'recursive union'] },
);

law(
  "generated code grows in proportion to the model's size",
  (s) => {
    let length = 0;
    const construct = (target: FunctionConstructor, args: string[]) => {
      length += args.at(-1)!.length;
      return new target(...args);
    };
    configure({ codegen: true });
    vi.unstubAllGlobals();
    vi.stubGlobal('Function', new Proxy(Function, { construct }));
    let total = 0;
    for (const { name, run } of jobsOf(s, 3).jobs) {
      length = 0;
      attempt(run);
      total += length;
      const size = s.fields.length + s.models.length;
      assert.ok(
        length <= CHARACTERS_PER_FIELD * size,
        `${name} compiled ${length} characters for ${size} fields`,
      );
    }
    assert.ok(total > 0, 'No generated code was seen');
  },
  { share: 0.3, favours: ['recursion'] },
);
