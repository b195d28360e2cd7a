import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { attempt, patch } from 'fieldtag';
import { classOf, modelOf } from '../support/generator/declare.js';
import type { Field, View } from '../support/generator/description.js';
import { ARRAYS, INTAKES } from '../support/generator/jobs.js';
import { law } from '../support/generator/law.js';
import { isSettable, placeOf } from '../support/generator/rules.js';
import { show } from '../support/generator/source-text.js';
import { keysOnly, partsOf, stateOf } from '../support/generator/state.js';

type Visit = (object: any, field: Field, isReferenced: boolean) => void;

/** Visits the fields that input cannot set: the locked ones, and all those behind a `ref`. */
function forEachLocked(value: unknown, view: View, visit: Visit, isReferenced = false): void {
  for (const [, part, field] of partsOf(value)) {
    if (field && (isReferenced || !isSettable(field, view))) visit(value, field, isReferenced);
    else forEachLocked(part, view, visit, isReferenced || field?.options.ref);
  }
}

const lockedState = (object: any, field: Field) =>
  stateOf(keysOnly(field, object[field.property]), keysOnly);

function lockedStates(value: unknown, view: View, isReferenced = false) {
  const found: { object: object; field: Field; state: unknown }[] = [];
  forEachLocked(
    value,
    view,
    (object, field) => found.push({ object, field, state: lockedState(object, field) }),
    isReferenced,
  );
  return found;
}

for (const [name, { run, tag }] of Object.entries(INTAKES)) {
  law(
    `no input to ${name} changes a locked field`,
    (s) => {
      const view = s.view(tag ? { tag, trusted: false } : { trusted: false });
      const ignoreCase = s.pick('ignoreCase', [false, true]);
      const target = s.instance('target');
      const input = s.outside(s.instance('forged', { secrets: 'forged' }), {
        ...view,
        side: 'forged',
        dice: s.dice.at('spelling'),
      });
      const before = lockedStates(target, view);

      const options = { ...view, ignoreCase, unknown: 'ignore' as const };
      const { data } = attempt(() =>
        run({ Class: s.Class, target, input, options, dice: s.dice.at('call') }),
      );

      const defaults = s.fields.flatMap(({ initial, options }) =>
        lockedStates(initial?.(), view, options.ref),
      );
      forEachLocked(data, view, (object, field, isReferenced) => {
        const now = lockedState(object, field);
        const allowed = before
          .filter((held) => held.object === object && held.field === field)
          .map(({ state }) => state);
        const ofDefaults = defaults
          .filter((held) => held.field === field)
          .map(({ state }) => state);
        if (allowed.length === 0) {
          // A new reference has its key, and need not even have the defaults.
          if (isReferenced && (field.isId || now === undefined)) return;
          // Any other new object has its class's default, or is itself part of a default.
          allowed.push(lockedState(new (classOf(modelOf(object)!))(), field));
          allowed.push(...ofDefaults);
        } else if (/DTO|bound/.test(name) && !field.options.readOnly && !field.options.groups) {
          // A DTO's default counts as given, and `@Exclude` or a tag locks a field against input only.
          allowed.push(...ofDefaults);
        }
        assert.ok(
          allowed.some((state) => isDeepStrictEqual(state, now)),
          `${field.property} is ${show(now)}, not ${show(allowed[0])}`,
        );
      });
    },
    { files: true, share: 0.3 },
  );
}

/** The nested models that a patch must edit in place, by path. One with a key may give way to another. */
function nestedModels(value: unknown, path = '', found = new Map<string, object>()) {
  for (const [key, part, field] of partsOf(value)) {
    if (!part || !field?.type.model || field.type.model.options.key) continue;
    nestedModels(part, `${path}.${key}`, found.set(`${path}.${key}`, part));
  }
  return found;
}

// Another object in the same place would have lost what was locked in the old one.
law(
  'a patch edits nested models in place',
  (s) => {
    const target = s.instance('target');
    const before = nestedModels(target);
    const input = s.outside(s.instance('wanted'), { side: 'input' });
    attempt(() => patch(target, input, { unknown: 'ignore', arrays: s.pick('arrays', ARRAYS) }));
    for (const [path, now] of nestedModels(target))
      assert.ok(now === (before.get(path) ?? now), `${path} was replaced`);
  },
  { favours: ['@Transform of a container', '#private'] },
);

// A later call that is trusted would take such a key for the field.
law(
  "rest takes no locked field's name, in any format or letter case",
  (s) => {
    const { fields } = s.model;
    const rest = fields.find((field) => field.options.rest && isSettable(field, {}));
    const input = s.outside(s.instance('given'), { side: 'input' });
    const value = Object.keys(s.instance('given')[rest?.property ?? ''] ?? {}).map(
      (key) => input[key],
    )[0];
    if (!rest || value === undefined) return;
    const names = fields
      .filter(
        (field) => !isSettable(field, {}) && !field.options.flatten && !field.path && !field.isId,
      )
      .flatMap((field) => [
        ...[undefined, 'db', 'form'].map((tag) => String(placeOf(field, s.model, { tag })[0])),
        ...(field.options.aliases ?? []),
      ])
      .flatMap((name) => [name, name.toUpperCase()]);
    const forged = s.noted('forged', {
      ...input,
      ...Object.fromEntries(names.map((name) => [name, value])),
    });
    const options = { ignoreCase: s.pick('ignoreCase', [false, true]) };
    for (const job of ['decode', 'patch from input', 'patch from a DTO']) {
      const call = {
        Class: s.Class,
        target: s.instance('target'),
        input: forged,
        options,
        dice: s.dice.at(job),
      };
      const { data } = attempt(() => INTAKES[job]!.run(call) as any);
      assert.deepEqual(
        { [job]: Object.keys(data?.[rest.property] ?? {}).filter((key) => names.includes(key)) },
        { [job]: [] },
      );
    }
  },
  { favours: ['rest'] },
);
