import assert from 'node:assert/strict';
import { bindForm, clone, decode, diff, encode, mapTo, merge, patch, toForm } from 'fieldtag';
import { toYaml } from 'fieldtag/config';
import { parse } from 'yaml';
import type { View } from '../support/generator/description.js';
import { isAccepted } from '../support/generator/locked-ids.js';
import { law, PLAIN_FORMS } from '../support/generator/law.js';
import { isEmpty, isRequired, isSettable, isShown } from '../support/generator/rules.js';
import type { Scenario } from '../support/generator/scenario.js';
import { keysOnly, objectsIn, rowsOf, stateOf, type Lens } from '../support/generator/state.js';
import { viaJson } from '../support/generator/values.js';

/** Shows the fields that both output and input have. */
const travelling =
  (view: View): Lens =>
  (field, value) =>
    isShown(field, view) && isSettable(field, view) ? keysOnly(field, value) : undefined;

/** A view whose output has all that its input requires. Output may have more, such as getters. */
function twoWayView(s: Scenario, fixed?: View) {
  const needsTrust = s.fields.some((field) => field.options.writeOnly && isRequired(field));
  return {
    ...s.view({ ...fixed, ...(needsTrust && { trusted: true }) }),
    unknown: 'ignore' as const,
  };
}

function assertApart(a: unknown, b: unknown) {
  const others = objectsIn(b);
  assert.deepEqual(
    [...objectsIn(a)].filter((object) => others.has(object)),
    [],
  );
}

law('encode writes the fields that are shown, under their outside names', (s) => {
  const [value, view] = [s.instance('value'), s.view()];
  const expected = s.outside(value, { ...view, side: 'output' });
  assert.deepEqual(encode(value, view), expected);
  assert.deepEqual(encode(rowsOf(value), { ...view, as: s.Class }), expected);
  assert.deepEqual(parse(toYaml(value, view)), expected);
});

law(
  'decode reads the fields that input may set, in any spelling, and leaves the others',
  (s) => {
    const [value, view] = [s.instance('value'), s.view()];
    const input = s.outside(value, { ...view, side: 'input', dice: s.dice.at('spelling') });
    const decoded = decode(s.Class, input, { ...view, unknown: 'ignore' });
    const settable: Lens = (field, held) =>
      isSettable(field, view) ? keysOnly(field, held) : undefined;
    assert.deepEqual(stateOf(decoded, settable), stateOf(value, settable));
    assertApart(decoded, input);
  },
  { files: true },
);

law('decode undoes encode', (s) => {
  const view = twoWayView(s);
  // What `omitEmpty` leaves out comes back as the default.
  const value = s.instance('value', {
    leaves: ({ options, initial }) => !!options.omitEmpty && !!initial,
  });
  const lens: Lens = (field, held, model) =>
    field.options.omitEmpty && isEmpty(held) ? undefined : travelling(view)(field, held, model);
  const back = decode(s.Class, viaJson(encode(value, view)), view);
  assert.deepEqual(stateOf(back, lens), stateOf(value, lens));
});

law(
  'bindForm undoes toForm',
  (s) => {
    const [value, view] = [s.instance('value'), twoWayView(s, { tag: 'form' })];
    const form = toForm(value, view);
    s.noted('form', [...form]);
    const expected = stateOf(value, travelling(view));
    assert.deepEqual(stateOf(bindForm(s.Class, form, view), travelling(view)), expected);
    assert.deepEqual(stateOf(bindForm(s.Class, String(form), view), travelling(view)), expected);
  },
  PLAIN_FORMS,
);

law('patching with a diff gives the other value, and a second time changes nothing', (s) => {
  const [target, wanted, view] = [s.instance('target'), s.instance('wanted'), twoWayView(s)];
  const changes = s.noted('diff', viaJson(diff(target, wanted, view)));
  const options = { ...view, arrays: 'replace' as const };
  const lens: Lens = (field, held, model) => {
    // A merge patch has one `null` for both "set to null" and "removed".
    if (held === null && !isRequired(field)) return undefined;
    // It can remove the keys of `rest`, but has no name for the field itself.
    return field.options.rest && isEmpty(held) ? undefined : travelling(view)(field, held, model);
  };
  if (!isAccepted(s, () => patch(target, changes, options), options)) return;
  assert.deepEqual(stateOf(target, lens), stateOf(wanted, lens));
  // A locked id that matches nothing makes a new item each time.
  const hasLockedIds = s.fields.some((field) => field.isId && !isSettable(field, view));
  if (!hasLockedIds) assert.deepEqual(patch(target, changes, options), []);
});

law('equal values have no diff', (s) => {
  assert.deepEqual(diff(s.instance('value'), s.instance('value'), s.view()), {});
});

law(
  'a clone is equal, and shares nothing',
  (s) => {
    const value = s.instance('value');
    const copy = clone(value);
    assert.deepEqual(stateOf(copy), stateOf(value));
    assertApart(copy, value);
  },
  { files: true },
);

law(
  'a merge changes neither side and shares nothing, and a value merged with itself is itself',
  (s) => {
    const [left, right] = [s.instance('left'), s.instance('right')];
    const before = stateOf([left, right]);
    const arrays = s.pick('arrays', [undefined, 'replace', 'union', 'append', 'index']);
    assertApart(merge(left, right, { arrays }), [left, right]);
    assert.deepEqual(stateOf([left, right]), before);
    assert.deepEqual(stateOf(merge(left, s.instance('left'))), before[0]);
  },
  { files: true },
);

law(
  "mapTo gives an instance's own class all that it shows",
  (s) => {
    const view = { groups: ['admin'], trusted: true };
    const value = s.instance('value');
    const mapped = mapTo(s.Class, value, view);
    const shown: Lens = (field, held) => (isShown(field, view) ? held : undefined);
    assert.deepEqual(stateOf(mapped, shown), stateOf(value, shown));
    assertApart(mapped, value);
  },
  { files: true },
);
