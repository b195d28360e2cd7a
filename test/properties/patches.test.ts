import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import {
  attempt,
  bindForm,
  decode,
  field,
  get,
  partial,
  patch,
  set,
  toForm,
  unset,
} from 'fieldtag';
import { modelOf } from '../support/generator/declare.js';
import type { Field, View } from '../support/generator/description.js';
import { ARRAYS } from '../support/generator/jobs.js';
import { law, PLAIN_FORMS } from '../support/generator/law.js';
import { isAccepted } from '../support/generator/locked-ids.js';
import { writeField } from '../support/generator/outside.js';
import { isRequired, isSettable, isShown, placeOf } from '../support/generator/rules.js';
import type { Scenario } from '../support/generator/scenario.js';
import { show } from '../support/generator/source-text.js';
import { hasParts, keysOnly, partsOf, stateOf } from '../support/generator/state.js';
import { putAt } from '../support/generator/values.js';

/** Whatever input could say of `wanted` is in `held`, which may have more. */
function assertArrived(held: any, wanted: any, view: View, path: unknown[] = [], list?: Field) {
  const parts = partsOf(wanted);
  const place = `at ${show(path)}`;
  if (!hasParts(wanted))
    return assert.deepEqual({ [place]: stateOf(held) }, { [place]: stateOf(wanted) });
  assert.ok(
    held && Object.getPrototypeOf(held) === Object.getPrototypeOf(wanted),
    `Another kind of value is ${place}`,
  );
  const heldParts = partsOf(held);
  const isKeyed = list?.options.mergeBy !== undefined;
  if (!isKeyed && (Array.isArray(wanted) || wanted instanceof Set))
    assert.equal(heldParts.length, parts.length, `Another length is ${place}`);
  for (const [key, part, field] of parts) {
    if (part === undefined || (field && !isSettable(field, view))) continue;
    // An item whose id is locked is new, and nothing then says which it is.
    const found = heldParts.find(([own, item]) =>
      isKeyed ? item.id === part.id : isDeepStrictEqual(own, key),
    );
    if (isKeyed && !found && heldParts.some(([, item]) => item.id === undefined)) continue;
    if (field?.options.ref) assert.deepEqual(keysOnly(field, found?.[1]), keysOnly(field, part));
    else assertArrived(found?.[1], part, view, [...path, key], field);
  }
}

function patchCase(s: Scenario) {
  const options = { ...s.view(), arrays: s.pick('arrays', ARRAYS), unknown: 'ignore' as const };
  const wanted = s.instance('wanted', { secrets: 'new' });
  const input = s.outside(wanted, { ...options, side: 'input', dice: s.dice.at('spelling') });
  return { options, wanted, input };
}

law(
  'a patch loses no write',
  (s) => {
    const { options, wanted, input } = patchCase(s);
    const target = s.instance('target');
    if (isAccepted(s, () => patch(target, input, options), options))
      assertArrived(target, wanted, options);
  },
  { files: true },
);

for (const [name, dtoOf] of [
  ['a DTO', (Class: any) => Class],
  ['a partial DTO', partial],
] as const) {
  law(
    `a patch from ${name} loses no write`,
    (s) => {
      const { options, wanted, input } = patchCase(s);
      const target = s.instance('target');
      const dto = decode(dtoOf(s.Class), input, options);
      if (isAccepted(s, () => patch(target, dto, options), options))
        assertArrived(target, wanted, options);
    },
    { files: true },
  );
}

law(
  'a patch from a partial DTO does what its input does',
  (s) => {
    const { options, input } = patchCase(s);
    const [direct, indirect] = [input, decode(partial(s.Class), input, options)].map((changes) => {
      const target = s.instance('target');
      return {
        isDone: attempt(() => patch(target, changes, options)).success,
        state: stateOf(target, keysOnly),
      };
    });
    assert.deepEqual(indirect, direct);
  },
  // A transform takes input as the field's whole value, where a DTO's is merged. And a DTO does not
  // know its format, so a field that one format leaves out is never reset.
  { without: ['@Transform of a container', "tags: '-'"] },
);

law('the list of changes tells all that a patch did, and nothing else', (s) => {
  const { options, input } = patchCase(s);
  const target = s.instance('target');
  const replayed = stateOf(target);
  const { data: changes = [] } = attempt(() => patch(target, input, options));
  s.noted(
    'changes',
    changes.map(({ path, from, to }) => ({ path, from, to })),
  );
  for (const { path, from, to } of changes) {
    assert.notDeepEqual(stateOf(from), stateOf(to));
    // An item's index is the one that it has in the new list, which comes whole too.
    const isAbove = (other: unknown[]) =>
      other.length < path.length && other.every((key, i) => key === path[i]);
    if (changes.some((other) => isAbove(other.path))) continue;
    const child = (holder: any, key: unknown) =>
      holder instanceof Map ? holder.get(key) : holder[key as string];
    const holder = path.slice(0, -1).reduce(child, replayed);
    const key = path.at(-1)!;
    if (holder instanceof Map)
      void (to === undefined ? holder.delete(key) : holder.set(key, stateOf(to)));
    else if (to === undefined) delete holder[key];
    else putAt(holder, [key], stateOf(to));
  }
  assert.deepEqual(replayed, stateOf(target));
});

/** A field that is reached through nested models alone, with its path inside and outside. */
function pickField(s: Scenario, target: any, view: View) {
  const [path, place]: (string | number)[][] = [[], []];
  // A field's rule for blanks holds for all that is nested in it.
  let hasBlankRule = false;
  for (let holder = target; ;) {
    const model = modelOf(holder)!;
    const fields = model.fields.filter(({ options, isId }) => !options.rest && !isId);
    if (fields.length === 0) return undefined;
    const field = s.dice.at(`step ${path!.length}`).pick(fields);
    path!.push(field.property);
    if (!field.options.flatten) place!.push(...placeOf(field, model, view));
    hasBlankRule ||= !!field.options.blank;
    if (!field.type.isMerged)
      return { field, path: s.noted('path', path!), place: place!, hasBlankRule };
    holder = holder[field.property];
    if (!field.type.model || !holder || field.hasTransform || !isSettable(field, view))
      return undefined;
  }
}

law(
  'set does what patch does, and get finds it',
  (s) => {
    const view = s.view();
    const [bySet, byPatch] = [s.instance('target'), s.instance('target')];
    const picked = pickField(s, bySet, view);
    // A patch merges into these, where `set` replaces.
    if (!picked || /^(t\.json\()?t\.(unknown|tagged|union)/.test(picked.field.type.text)) return;
    const { field, path, place, hasBlankRule } = picked;
    // Only `coerce` applies the rule for blanks inside JSON text.
    if (field.type.text.includes('t.json') && s.fields.some(({ options }) => options.blank)) return;
    const held = field.type.sample(s.dice.at('new'), {
      recursion: { left: 1, isEager: false },
      secrets: '',
    });
    const value = s.noted(
      'value',
      writeField(field, field.setter === 'hashes' ? `#${held}` : held, { ...view, side: 'input' }),
    );
    // To `set`, a blank is no value; to a patch it is no change.
    const isBlank = typeof value === 'string' && value.trim() === '';
    if (hasBlankRule ? isBlank : value === '' && field.type.text !== 'String') return;
    const options = { ...view, unknown: 'ignore' as const };
    const { error } = attempt(() => set(bySet, path, value, options));
    const { success } = attempt(() =>
      patch(byPatch, putAt({}, place, value), { ...options, coerce: true, arrays: 'replace' }),
    );
    assert.equal(!error, success && isSettable(field, view), error ?? 'Only set took it');
    if (field.type.isLeaf) assert.ok(success);
    assert.deepEqual(stateOf(bySet), stateOf(byPatch));
    if (!error && field.type.isLeaf && !field.setter)
      assert.deepEqual(stateOf(get(bySet, path)), stateOf(held));
  },
  { files: true },
);

law('unset clears an optional field, and no other', (s) => {
  const view = s.view();
  const target = s.instance('target');
  const picked = pickField(s, target, view);
  if (!picked || picked.field.storage === 'computed getter') return;
  const { field, path } = picked;
  const expected = stateOf(target);
  const holder = path.slice(0, -1).reduce((state, key) => state[key], expected);
  const isThere = holder[field.property] !== undefined;
  const mayGo = !!field.options.optional && isSettable(field, view);
  if (mayGo) delete holder[field.property];
  assert.equal(attempt(() => unset(target, path, view)).data, isThere ? mayGo || undefined : false);
  assert.deepEqual(stateOf(target), expected);
});

law(
  'binding an unchanged edit form and patching with it changes nothing',
  (s) => {
    const needsTrust = s.fields.some((field) => field.options.writeOnly && isRequired(field));
    const view = s.view({ tag: 'form', ...(needsTrust && { trusted: true }) });
    const options = { ...view, unknown: 'ignore' as const };
    const arrays = s.pick('arrays', ARRAYS);
    const target = s.instance('target', {
      leaves(field, { isReplaced, isItem }) {
        // `'replace'` resets what an item leaves out, and so does a list with no `mergeBy`.
        const isReset = isReplaced || (isItem && arrays === 'replace');
        // A DTO's default counts as given, unless its field is `writeOnly`.
        const hasDefault = !!field.initial && !field.options.writeOnly;
        if (isSettable(field, view)) return !isShown(field, view) && (hasDefault || !!isReset);
        // A list with no ids is replaced, so its items keep only what the form has.
        return !!isReplaced && !field.isId;
      },
    });
    const before = stateOf(target);
    const dto = bindForm(s.Class, toForm(target, view), options);
    const changes = patch(target, dto, { ...options, arrays });
    assert.deepEqual(stateOf(target), before);
    assert.deepEqual(changes, []);
  },
  PLAIN_FORMS,
);

law("get finds a model that set put into a model's field", (s) => {
  class Holder {}
  (field as any)('tag name', [s.Class])(Holder.prototype, 'items');
  const value = s.instance('value');
  const found = get(set(new Holder(), 'tag name[0]', value), 'items[-1]');
  assert.deepEqual(stateOf(found, keysOnly), stateOf(value, keysOnly));
});
