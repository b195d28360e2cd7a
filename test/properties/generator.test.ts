import fc from 'fast-check';
import { fieldsOf } from 'fieldtag';
import { expect, test } from 'vitest';
import { classOf } from '../support/generator/declare.js';
import { anyDice } from '../support/generator/dice.js';
import { Scenario } from '../support/generator/scenario.js';
import { FEATURES } from '../support/generator/scope.js';
import { objectsIn, partsOf, stateOf } from '../support/generator/state.js';

// About as many as the laws of one file meet.
const scenarios = fc
  .sample(anyDice, { seed: 1, numRuns: 1000 })
  .map((dice) => new Scenario(dice, { files: true }));

/** The features of each field that has a value in a sample, or is a getter, with its model's. */
const featureSets = scenarios.flatMap((s) => {
  const parts = [...objectsIn(s.instance('value'))].flatMap(partsOf);
  const held = new Set(
    parts.filter(([, value]) => value !== undefined).map(([, , field]) => field),
  );
  return s.models.flatMap((model) =>
    model.fields
      .filter((field) => held.has(field) || field.storage === 'computed getter')
      .map((field) => [...model.features, ...field.features]),
  );
});

const countOf = (...features: string[]) =>
  featureSets.filter((own) => features.every((feature) => own.includes(feature))).length;

test('the generator makes values for each of its features', () => {
  expect(FEATURES.filter((feature) => countOf(feature) < 10)).toEqual([]);
});

test('each way to hide, lock or store a field meets each way to nest one', () => {
  const traits = [
    'readOnly',
    'writeOnly',
    'groups',
    '@Exclude',
    'default',
    'inherited',
    '#private',
  ];
  const shapes = [
    'flatten',
    'rest',
    'mergeBy',
    'ref',
    'recursion',
    'tagged',
    'union of containers',
  ];
  const pairs = traits.flatMap((trait) => shapes.map((shape) => [trait, shape]));
  expect(pairs.filter((pair) => countOf(...pair) === 0)).toEqual([]);
});

test('its classes have the options that their descriptions name', () => {
  for (const model of scenarios.slice(0, 50).flatMap(({ models }) => models)) {
    const declared = fieldsOf(classOf(model));
    for (const { property, options } of model.fields)
      expect(declared.find((field) => field.property === property)).toMatchObject(options);
  }
});

test('a label gives the same value each time, and another label another', () => {
  const states = (label: string) => scenarios.slice(0, 50).map((s) => stateOf(s.instance(label)));
  expect(states('one')).toEqual(states('one'));
  expect(states('one')).not.toEqual(states('two'));
});
