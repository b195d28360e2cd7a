import type { Class } from '../../decorators/type-spec.js';
import { reportMissing } from '../codec/read/input.js';
import { isRequired } from '../codec/read/store.js';
import { foreignSetters, runsSetterOf } from '../copy/foreign-setters.js';
import { sharesSetter } from '../copy/state.js';
import type { Draft } from '../instance/draft.js';
import { hides, showsTooMuch } from '../instance/hidden.js';
import { isMaskedText, isMaskOf } from '../instance/masks.js';
import { isSameValue } from '../instance/same-value.js';
import { clearField, writeNull } from '../instance/write-value.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import type { Type } from '../schema/type.js';
import { hasSetterFor, isBag, isObject, type Bag } from '../support/objects.js';
import type { Entry, Mode, PatchState } from './patch-state.js';
import type { FieldPlan } from './plan.js';

/** The changes to one object. */
export interface Changes {
  /** Input by its keys, or an instance's values by property. */
  readonly values: Bag;
  /** The instance, if they are one's. */
  readonly instance?: object | undefined;
  /** What a field's value does to the one that it finds. */
  readonly mode: Mode;
  /** The object has constraints, which may word the issue of a refused value. */
  readonly isChecked: boolean;
}

/**
 * The one rule for writing a field of an object that exists, which `patch` and `set` share: merge
 * into what it holds, or else read the value as a whole, and put it or apply its `null`.
 * Says whether there was a value, as opposed to a blank.
 */
export function writeField(
  state: PatchState,
  plan: FieldPlan,
  draft: Draft,
  raw: unknown,
  { values, instance, mode, isChecked }: Changes,
  depth: number,
): boolean {
  const { context } = state;
  const { field, type, reading, mergeBy } = plan;
  const key = field.property;
  // What went into a setter with no getter is for another setter only, and must not be stored bare.
  const isSetterInput = instance && modelOf(instance) && readProperty(instance, key) === undefined;
  if (isSetterInput && !field.hasSetter && !hasSetterFor(draft.target, key)) return true;
  const current = draft.read(key);
  for (const mask of plan.masks) {
    if (isMaskOf(raw, current, mask, draft.target, reading.view)) return true;
  }
  const entry = { draft, key, current, type, reading, mode, mergeBy };
  if (!plan.reader?.hasTransform && state.merge(entry, raw, depth)) return true;

  const mark = context.count;
  const value = plan.convert(raw, values, context, depth);
  if (context.count !== mark && context.blockedSince(mark)) {
    // It is never committed.
    if (isChecked) draft.write(key, current, value);
  } else if (value === null) {
    if (state.ignoresNulls) return false;
    writeNull(draft, field, current, context, isChecked);
  } else if (value !== undefined) {
    if (plan.reader?.hasTransform && mergeWhole(state, entry, value, depth)) return true;
    const write = state.put(entry, value, depth);
    if (write && field.hasSetter && !draft.relationAt(key)) {
      const hasRun = (owner: Class): boolean =>
        !!instance && !isSetterInput && runsSetterOf(owner, instance, key);
      write.setters = foreignSetters(field, plan.model, draft.target).filter((o) => !hasRun(o));
      if (instance && sharesSetter(instance, draft.target, key)) write.source = instance;
    }
  } else return false;
  return true;
}

/** A transform needs the whole value, but the held object keeps its place and all that input cannot set. */
function mergeWhole(state: PatchState, entry: Entry, value: unknown, depth: number): boolean {
  const { current, type, reading, mode, mergeBy } = entry;
  const isObjectKept = mode !== 'replace' && modelOf(value) && isBag(current);
  if (!(isObjectKept || mergeBy !== undefined) || isSameValue(type, current, value, reading.view))
    return false;
  // Its constraints have run.
  const view = reading.view.with({ validate: false, wasReadAlike: true });
  const read = { ...entry, reading: { view, origin: 'instance', isLent: false } } as const;
  return state.merge({ ...read, mode: 'reset' }, value, depth);
}

/** Plans what becomes of a field that a whole object leaves out: its default, or no value. */
export function resetField(
  state: PatchState,
  { field, type, reading }: FieldPlan,
  draft: Draft,
  defaultOf: (property: string) => unknown,
  depth: number,
): void {
  const key = field.property;
  const current = draft.read(key);
  // A new entity has its own defaults already.
  if (draft.isNew && current !== undefined) return;
  // With no keys to collect, a required `rest` is empty.
  const empty = field.options.rest && isRequired(field, reading.view) ? {} : undefined;
  const initial = empty ?? defaultOf(key);
  if (initial !== undefined) {
    state.put({ draft, key, current, type, reading, mode: 'replace' }, initial, depth);
  } else if (isRequired(field, reading.view)) reportMissing(type, state.context);
  else if (!draft.isNew) clearField(draft, key, current);
}

/** Marks the writes since `start` as secret where the field is, or where they would show a hidden part. */
export function conceal(plan: FieldPlan, { writes, target }: Draft, start: number): void {
  const { view } = plan.reading;
  // Under `as`, the target's own class may hide what the governing one does not.
  const own = target.constructor === plan.model ? undefined : modelOf(target);
  const ownField = own && schemaOf(own).byProperty.get(plan.field.property);
  const isMasked = plan.masks.length > 0 || (!!ownField && isMaskedText(ownField));
  const isSecret = plan.isHidden || isMasked || (!!own && hides(own, plan.field.property, view));
  const types = ownField ? [...plan.shownAs, ownField.type] : plan.shownAs;
  for (let i = start; i < writes.length; i++) {
    const write = writes[i]!;
    if (isSecret) write.isHidden = true;
    if (write.isHidden !== undefined) continue;
    const { draft, from, to } = write;
    // A write below the field's own is to an item of its list or record.
    const isItem = draft.target !== target;
    const isTooMuch = (type: Type): boolean =>
      (isItem ? partsOf(type) : [type]).some(
        (part) => showsTooMuch(part, from, view) || showsTooMuch(part, to, view),
      );
    write.isHidden =
      (isObject(from) || isObject(to) || !!plan.type.inJson) && types.some(isTooMuch);
  }
}

/** The types that stand inside a type, at any depth of lists and records. */
function partsOf(type: Type): Type[] {
  const parts = 'members' in type ? type.members : 'item' in type ? [type.item] : [];
  return parts.flatMap((part) => [part, ...partsOf(part)]);
}
