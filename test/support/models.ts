import type fc from 'fast-check';
import { anyDice } from './generator/dice.js';
import { damaged as damage } from './generator/inputs.js';
import { Scenario } from './generator/scenario.js';

import { SCALARS } from './generator/scalars.js';

/** The features of which a JSON Schema can say exactly what `decode` takes. */
const EXACT = [
  ...SCALARS.map(({ text }) => text).filter((text) => !text.startsWith('custom')),
  ...['model', 'list', 'set', 'record', 'map', 'tuple', 'tagged', 'union of scalars'],
  ...['optional', 'nullable', 'name', 'path', 'naming', 'separator'],
];

/** A random model class with a random instance of it. */
export const instances = anyDice.map((dice) => {
  const scenario = new Scenario(dice, { only: EXACT });
  return { type: scenario.Class, first: scenario.instance('first') };
});

/** Valid data with one random part missing, added or replaced by anything at all. */
export const damaged = (data: unknown): fc.Arbitrary<unknown> =>
  anyDice.map((dice) => damage(data, dice));
