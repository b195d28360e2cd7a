import assert from 'node:assert/strict';
import { attempt, configure, decode, get, partial, patch } from 'fieldtag';
import { afterAll } from 'vitest';
import { modelOf } from '../support/generator/declare.js';
import { damaged } from '../support/generator/inputs.js';
import { INTAKES, pathsOf, WRITERS } from '../support/generator/jobs.js';
import { law } from '../support/generator/law.js';
import { isComputed } from '../support/generator/rules.js';
import { partsOf, stateOf } from '../support/generator/state.js';

afterAll(() => configure({ codegen: process.env.FIELDTAG_CODEGEN !== 'off' }));

function assertEnginesAgree(jobs: [name: string, run: () => unknown][]) {
  const [generated, interpreted] = [true, false].map((codegen) => {
    configure({ codegen });
    return jobs.map(([name, run]) => {
      const { data, error } = attempt(run);
      // As text too, since the order of keys shows in JSON.
      const result = error?.issues ?? stateOf(data);
      return { name, result, order: pathsOf(result).join() };
    });
  });
  generated!.forEach((outcome, i) => assert.deepEqual(outcome, interpreted![i]));
}

/** Small models of plain values get code of their own. */
const SIMPLE = [
  'String',
  'Number',
  't.int',
  'Boolean',
  'optional',
  'nullable',
  'name',
  'default',
  'readOnly',
  'writeOnly',
  'constraint',
  'unknown',
];
const REACHES = { 'any model': { files: true, share: 0.4 }, 'simple models': { only: SIMPLE } };

for (const [kind, reach] of Object.entries(REACHES)) {
  law(
    `both engines take input alike, issues included: ${kind}`,
    (s) => {
      const options = {
        ...s.view(),
        coerce: s.pick('coerce', [false, true]),
        ignoreCase: s.pick('ignoreCase', [false, true]),
        unknown: s.pick('unknown', [undefined, 'ignore', 'error']),
      };
      const side = s.pick('side', ['input', 'forged']);
      const valid = s.outside(s.instance('given'), {
        ...options,
        side,
        dice: s.dice.at('spelling'),
      });
      const input = s.dice.chance(0.5)
        ? s.noted('damaged', damaged(valid, s.dice.at('damage')))
        : valid;
      assertEnginesAgree(
        Object.entries(INTAKES).map(([name, { run }]) => [
          name,
          () =>
            run({
              Class: s.Class,
              target: s.instance('target'),
              input,
              options,
              dice: s.dice.at(name),
            }),
        ]),
      );
    },
    reach,
  );

  law(
    `both engines write alike, issues included: ${kind}`,
    (s) => {
      const value = s.instance('value');
      const plain = s.model.fields.filter(({ storage }) => !storage);
      if (plain.length > 0 && s.dice.chance(0.5)) {
        const { property } = s.dice.at('field').pick(plain);
        value[property] = s.noted(property, damaged(0, s.dice.at('damage')));
      }
      assertEnginesAgree(
        Object.entries(WRITERS).map(([name, write]) => [name, () => write(value, s)]),
      );
    },
    reach,
  );
}

// A generated patch takes only valid changes to ordinary fields, so these are small and valid.
law('both engines list the same changes', (s) => {
  const options = s.view();
  const whole = s.outside(s.instance('wanted'), { ...options, side: 'input' });
  const kept = Object.entries(whole).filter(([key]) => s.dice.at(`keep ${key}`).chance(0.6));
  const input = s.noted('changes', Object.fromEntries(kept));
  const patchedBy = (changes: () => unknown) => () => {
    const target = s.instance('target');
    const list = patch(target, changes(), options);
    return [target, list.map((change) => [{ ...change }, change.from, change.to])];
  };
  assertEnginesAgree([
    ['input', patchedBy(() => input)],
    ['a DTO', patchedBy(() => decode(partial(s.Class), input, options))],
  ]);
});

/** A path is compiled once it has been read this often. */
const OFTEN = 1001;

law('get finds each part, before and after its path is compiled', (s) => {
  configure({ codegen: true });
  const values = [s.instance('first'), s.instance('second')];
  const paths = pathsOf(values[0]).filter((keys) => keys.every((key) => typeof key !== 'object'));
  if (paths.length === 0) return;
  const keys = s.pick('path', paths);
  const quoted = (key: string) => `"${key.replace(/["\\]/g, '\\$&')}"`;
  const text = keys.map((key) => `[${typeof key === 'number' ? key : quoted(key)}]`).join('');
  // A path does not enter a `Set`.
  const step = (holder: unknown, key: unknown) =>
    holder instanceof Set
      ? undefined
      : modelOf(holder)?.fields.some((field) => field.property === key && isComputed(field))
        ? (holder as any)[key as string]
        : partsOf(holder).find(([own]) => String(own) === String(key))?.[1];
  const check = () => {
    for (const value of values)
      assert.deepEqual(stateOf(get(value, text)), stateOf(keys.reduce(step, value)));
  };
  check();
  for (let i = 0; i < OFTEN; i++) get(values[0], text);
  check();
});
