import assert from 'node:assert/strict';
import { attempt, encode, mapTo, patch, standardSchema, toJsonSchema } from 'fieldtag';
import { SECRET } from '../support/generator/description.js';
import { damaged } from '../support/generator/inputs.js';
import { ARRAYS, INTAKES, WRITERS } from '../support/generator/jobs.js';
import { law } from '../support/generator/law.js';
import { show } from '../support/generator/source-text.js';
import { stateOf } from '../support/generator/state.js';
import { isObject, mapItems } from '../support/generator/values.js';

function assertNoSecret(output: unknown, from: string) {
  const text = show(stateOf(output));
  assert.ok(!text.includes(SECRET), `${from} shows a secret: ${text}`);
}

// Only text can be marked. Comparing two outputs finds a secret of any type.
law(
  'no writer shows a secret, or depends on one',
  (s) => {
    const values = ['one', 'another'].map((secrets) => s.instance('value', { secrets }));
    for (const [name, write] of Object.entries(WRITERS)) {
      const [first, second] = values.map((value) => {
        const { data, error } = attempt(() => write(value, s));
        return error?.issues ?? stateOf(data);
      });
      assertNoSecret(first, name);
      // A list that has changed is written whole, and a hidden field of an item is a change too.
      if (!name.includes('diff')) assert.deepEqual({ [name]: first }, { [name]: second });
    }
  },
  { share: 0.6 },
);

law('mapTo reads no secret', (s) => {
  const value = s.instance('value');
  const { data } = attempt(() => mapTo(s.Class, value));
  // Only a default can have put one there.
  const withoutDefaults = stateOf(data, (field, held) => (field.initial ? undefined : held));
  assertNoSecret(withoutDefaults, 'mapTo');
});

law(
  'the list of changes shows no secret when it is logged',
  (s) => {
    const target = s.instance('target');
    const input = s.outside(s.instance('wanted', { secrets: 'new' }), { side: 'input' });
    const arrays = s.pick('arrays', ARRAYS);
    const { data: changes = [] } = attempt(() =>
      patch(target, input, { arrays, unknown: 'ignore' }),
    );
    // A path has the keys of records, which are no values.
    assertNoSecret(encode(changes.map((change) => ({ ...change, path: [] }))), 'encode');
    for (const change of changes) change.path = [];
    const bigAsText = (_: string, value: unknown) =>
      typeof value === 'bigint' ? `${value}` : value;
    assertNoSecret(JSON.stringify(changes, bigAsText), 'JSON.stringify');
  },
  { without: ['customMoney'] },
);

law(
  'no error repeats a value',
  (s) => {
    const view = s.view();
    const valid = s.outside(s.instance('given'), { ...view, side: 'forged' });
    const marked = (data: unknown): unknown => (isObject(data) ? mapItems(data, marked) : SECRET);
    const input = s.noted(
      'damaged',
      s.dice.chance(0.5) ? damaged(valid, s.dice.at('damage')) : marked(valid),
    );
    for (const [name, { run }] of Object.entries(INTAKES)) {
      const call = { Class: s.Class, target: s.instance('target'), input, dice: s.dice.at(name) };
      const { error } = attempt(() => run({ ...call, options: view }));
      assertNoSecret(
        error?.issues.map((issue) => ({ ...issue, path: [] })),
        name,
      );
    }
  },
  { share: 0.5 },
);

law('no schema shows a secret', (s) => {
  const { jsonSchema } = standardSchema(s.Class)['~standard'];
  for (const io of ['input', 'output'] as const) {
    assertNoSecret(toJsonSchema(s.Class, { io }), `The ${io} schema`);
    assertNoSecret(jsonSchema[io]({ target: 'draft-07' }), `The standard ${io} schema`);
  }
});
