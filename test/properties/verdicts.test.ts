import assert from 'node:assert/strict';
import { ValidateBy, ValidateIf } from 'class-validator';
import { attempt, bindForm, decode, field, patch } from 'fieldtag';
import { classOf } from '../support/generator/declare.js';
import type { Field } from '../support/generator/description.js';
import { formOf } from '../support/generator/inputs.js';
import { ARRAYS } from '../support/generator/jobs.js';
import { asyncLaw } from '../support/generator/law.js';
import { isComputed } from '../support/generator/rules.js';
import type { Scenario } from '../support/generator/scenario.js';
import { stateOf } from '../support/generator/state.js';

// A constraint that has yet to answer, or that a condition will waive, is no reason to drop a value.

/** What each job gives for the scenario's model, as the value of a holder's field. */
async function outcomes(s: Scenario, Holder: any, async: boolean) {
  const view = s.view();
  const options = { ...view, arrays: s.pick('arrays', ARRAYS), unknown: 'ignore' as const, async };
  const input = { value: s.outside(s.instance('wanted'), { ...view, side: 'input' }) };
  const patched = async (changes: unknown) => {
    const target = Object.assign(new Holder(), { value: s.instance('target') });
    await patch(target, changes, options);
    return target;
  };
  const jobs: Record<string, () => unknown> = {
    decode: () => decode(Holder, input, options),
    bindForm: () => bindForm(Holder, formOf(input, s.dice.at('form')), options),
    patch: () => patched(input),
    'patch from a DTO': async () => patched(await decode(Holder, input, options)),
  };
  const results: Record<string, unknown> = {};
  for (const [name, job] of Object.entries(jobs)) {
    const { data, success } = await attempt(async () => (await job()) as { value: unknown });
    results[name] = success && stateOf(data.value);
  }
  return results;
}

function holderOf(s: Scenario, ...decorators: PropertyDecorator[]) {
  class Holder {}
  for (const decorate of [field(s.Class) as PropertyDecorator, ...decorators])
    decorate(Holder.prototype, 'value');
  return Holder;
}

function constrain(s: Scenario, constraint: PropertyDecorator, fits: (field: Field) => boolean) {
  for (const model of s.models) {
    for (const { property } of model.fields.filter((each) => !isComputed(each) && fits(each)))
      constraint(classOf(model).prototype, property);
  }
}

asyncLaw(
  'async constraints that pass change no result',
  async (s) => {
    const Holder = holderOf(s);
    const expected = await outcomes(s, Holder, false);
    const validator = { validate: () => Promise.resolve(true) };
    constrain(s, ValidateBy({ name: 'exists', async: true, validator }), () => true);
    assert.deepEqual(await outcomes(s, Holder, true), expected);
  },
  { share: 0.5, favours: ['ref', 'mergeBy'] },
);

asyncLaw(
  'failing constraints under a false @ValidateIf change no result',
  async (s) => {
    const Holder = holderOf(
      s,
      ValidateIf(() => false),
    );
    const expected = await outcomes(s, Holder, false);
    const never = ValidateBy({ name: 'never', validator: { validate: () => false } });
    // A key's constraints stand, as they decide whether it names anything.
    constrain(s, never, ({ isId }) => !isId);
    assert.deepEqual(await outcomes(s, Holder, false), expected);
  },
  // Where two members of a union take an object, their constraints choose between them.
  { share: 0.5, without: ['recursive union'] },
);
