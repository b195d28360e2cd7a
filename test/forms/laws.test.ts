import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { formState, toForm } from 'fieldtag';
import { expect } from 'vitest';
import { modelOf } from '../support/generator/declare.js';
import { SECRET, type Field } from '../support/generator/description.js';
import { law } from '../support/generator/law.js';
import { isSettable } from '../support/generator/rules.js';
import { hasParts, keysOnly, partsOf, stateOf } from '../support/generator/state.js';
import { submit } from './submit.js';

const FORM = { tag: 'form' };
const HIDING = ['writeOnly', '@Exclude', 'hashing setter'];

const sendable = (field: Field, value: unknown) =>
  isSettable(field, FORM) ? keysOnly(field, value) : undefined;

/** Whether all of a value's inputs are empty or unticked. */
function looksBlank(value: unknown, field?: Field): boolean {
  if (field && !isSettable(field, FORM)) return true;
  if (value instanceof Set) return value.size === 0;
  if (hasParts(value)) return partsOf(value).every(([, part, own]) => looksBlank(part, own));
  return value === undefined || value === null || (value === false && !!field);
}

/** By the rule for blanks, such a value comes back as nothing, or as its default. */
function hasBlank(value: unknown, field?: Field, isRoot = false): boolean {
  if (field && !isSettable(field, FORM)) return false;
  if (value === undefined) return !!field?.options.nullable;
  if (typeof value === 'string') return value.trim() === '';
  if (value instanceof Uint8Array) return value.length === 0;
  const mayGo = !field || field.options.optional || field.options.nullable || field.initial;
  if (!isRoot && mayGo && (modelOf(value) || !field) && hasParts(value) && looksBlank(value))
    return true;
  return partsOf(value).some(([, part, own]) => hasBlank(part, own));
}

law(
  'submitting every control of an instance binds back an equal one',
  (s) => {
    const instance = s.instance('instance');
    fc.pre(!hasBlank(instance, undefined, true));
    // At the root, a key of `rest` that no name can spell is left out.
    fc.pre(
      !partsOf(instance).some(([, part, own]) => own?.options.rest && part?.['x.y'] !== undefined),
    );
    // A transform gets the parts of a container as text, even those that were sent as JSON.
    fc.pre(s.fields.every(({ hasTransform, type }) => !hasTransform || type.isLeaf));
    const timeZone = s.pick('zone', [undefined, 'Europe/Berlin', 'America/St_Johns']);
    const sent = submit(formState(s.Class, instance, { timeZone }));
    s.noted('sent', [...sent]);
    // It also gets line breaks as they were sent, and the generator's would reverse a CRLF.
    fc.pre(!s.fields.some(({ hasTransform }) => hasTransform) || !String(sent).includes('%0A'));
    const again = formState(s.Class, sent, { timeZone });
    expect(again.errors).toEqual({});
    deepStrictEqual(stateOf(again.data, sendable), stateOf(instance, sendable));

    s.doing('submitting the form that came back');
    const { data } = formState(s.Class, submit(again), { timeZone });
    deepStrictEqual(stateOf(data, sendable), stateOf(instance, sendable));
  },
  { without: HIDING, share: 3 },
);

law('no member of a form shows a hidden value, stored or sent', (s) => {
  const instance = s.instance('instance');
  // What is sent under another group's name comes back if a variant beside it has an input of that name.
  const hasChoice = s.fields.some(({ type }) => /t\.(tagged|union)/.test(type.text));
  const sent = toForm(instance, { trusted: true, groups: hasChoice ? [] : ['admin'] });
  // An issue for an unknown key has to name it, and a map's keys are marked as secrets too.
  const valuesOnly = new URLSearchParams([...sent].filter(([key]) => !key.includes(SECRET)));
  for (const form of [
    formState(s.Class, instance),
    formState(s.Class, valuesOnly),
    formState(s.Class, sent, { unknown: 'ignore' }),
  ]) {
    const controls = Object.keys(form.values).map((name) => form.control(name));
    expect(JSON.stringify([form, controls, form.error?.issues])).not.toContain(SECRET);
  }
});
