import assert from 'node:assert/strict';
import { attempt, diff, encode, formState, partial, patch } from 'fieldtag';
import { SECRET } from '../support/generator/description.js';
import { ARRAYS } from '../support/generator/jobs.js';
import { law } from '../support/generator/law.js';
import type { Scenario } from '../support/generator/scenario.js';
import { show } from '../support/generator/source-text.js';
import { keysOnly, partsOf, rowsOf, stateOf } from '../support/generator/state.js';

// Under `as`, the target's own class keeps all its rules, whatever the other class leaves open.

/** An instance whose nested objects are plain data, as an entity's JSON columns are. */
function withPlainParts(s: Scenario, label: string, secrets = '') {
  const instance = s.instance(label, { secrets });
  for (const [key, part, field] of partsOf(instance))
    if (!field!.setter && part !== undefined) instance[key] = rowsOf(part);
  return instance;
}

const TARGETS: Record<string, (s: Scenario, label: string, secrets?: string) => object> = {
  'an instance': (s, label, secrets = '') => s.instance(label, { secrets }),
  'an instance with plain parts': withPlainParts,
};

for (const [name, make] of Object.entries(TARGETS)) {
  law(
    `a patch of ${name} does the same under a class with no rules, and under a partial one`,
    (s) => {
      const options = { ...s.view(), arrays: s.pick('arrays', ARRAYS), unknown: 'ignore' as const };
      const input = s.outside(s.instance('wanted', { secrets: 'new' }), {
        ...options,
        side: 'forged',
      });
      const outcomeAs = (as: any) => {
        const target = make(s, 'target');
        const { error } = attempt(() => patch(target, input, { ...options, as }));
        return { faults: error?.issues.map(({ path }) => path), state: stateOf(target, keysOnly) };
      };
      const expected = outcomeAs(undefined);
      s.doing('a class with no rules');
      assert.deepEqual(outcomeAs(s.openTwin()), expected);
      s.doing('a partial class');
      assert.deepEqual(outcomeAs(partial(s.Class)), expected);
    },
    { share: 0.5 },
  );

  law(
    `a class with no rules shows no secret of ${name}`,
    (s) => {
      const as = s.openTwin();
      const [value, other] = [make(s, 'value'), make(s, 'other')];
      const input = s.outside(s.instance('wanted', { secrets: 'new' }), { side: 'input' });
      const changes = () =>
        patch(make(s, 'value'), input, { as, unknown: 'ignore' }).map((c) => ({ ...c, path: [] }));
      for (const [job, write] of Object.entries<() => unknown>({
        encode: () => encode(value, { as }),
        diff: () => diff(other, value, { as }),
        'shallow diff': () => diff(other, value, { as, deep: false }),
        formState: () => Object.values(formState(as, value).values),
        'the list of changes': () => encode(changes()),
      })) {
        const text = show(stateOf(attempt(write).data));
        assert.ok(!text.includes(SECRET), `${job} shows a secret: ${text}`);
      }
    },
    { share: 0.5, without: ['customMoney'] },
  );
}
