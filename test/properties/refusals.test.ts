import assert from 'node:assert/strict';
import { attempt, encode, mergeInto } from 'fieldtag';
import { damaged } from '../support/generator/inputs.js';
import { INTAKES, WRITERS } from '../support/generator/jobs.js';
import { law } from '../support/generator/law.js';
import { objectsIn, stateOf } from '../support/generator/state.js';
import { isPlain } from '../support/generator/values.js';

// `attempt` rethrows all but a `MappingError`, and no generated model deserves a `SchemaError`.

law(
  'any input gives a result or a MappingError, and a refusal changes nothing',
  (s) => {
    const options = {
      ...s.view(),
      coerce: s.pick('coerce', [false, true]),
      ignoreCase: s.pick('ignoreCase', [false, true]),
      unknown: s.pick('unknown', ['ignore', 'ignore', 'error']),
    };
    const valid = s.outside(s.instance('given'), { ...options, side: 'input' });
    const input = s.noted('damaged', damaged(valid, s.dice.at('damage')));
    const inputBefore = stateOf(input);
    for (const [name, { run }] of Object.entries(INTAKES)) {
      const target = s.instance('target');
      const before = stateOf(target);
      s.doing(name);
      const { data, error } = attempt(() =>
        run({ Class: s.Class, target, input, options, dice: s.dice.at(name) }),
      );
      assert.deepEqual(stateOf(input), inputBefore);
      if (error) assert.deepEqual(stateOf(target), before);
      // What a job has built from input can be written again.
      const isBuilt = !error && data !== target && data instanceof s.Class;
      if (isBuilt) assert.equal(attempt(() => encode(data, { native: true })).error, undefined);
      const given = objectsIn(input);
      assert.ok(
        ![...objectsIn(data)].some((object) => given.has(object)),
        'It kept a part of the input',
      );
    }
  },
  { files: true, share: 0.6 },
);

law(
  'a writer changes nothing, and gives a result or a MappingError for a misfit value',
  (s) => {
    const value = s.instance('value');
    const plain = s.model.fields.filter(({ storage }) => !storage);
    if (plain.length > 0) {
      const { property } = s.dice.at('field').pick(plain);
      const misfit = damaged(isPlain(value[property]) ? value[property] : 0, s.dice.at('damage'));
      value[property] = s.noted(property, misfit);
    }
    const before = stateOf(value);
    for (const [name, write] of Object.entries(WRITERS)) {
      s.doing(name);
      attempt(() => write(value, s));
      assert.deepEqual(stateOf(value), before);
    }
  },
  { files: true, share: 0.5 },
);

law('a refused mergeInto changes nothing', (s) => {
  const target = s.instance('target');
  const before = stateOf(target);
  const arrays = s.pick('arrays', [undefined, 'append', 'index']);
  const { error } = attempt(() =>
    mergeInto(target, s.instance('source'), { arrays, onConflict: 'error' }),
  );
  if (error) assert.deepEqual(stateOf(target), before);
});
