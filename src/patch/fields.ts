import { reportMissing } from '../codec/read/input.js';
import { isRequired } from '../codec/read/store.js';
import { foreignSetters, runsSetterOf, viewedValue } from '../copy/foreign-setters.js';
import { notesOf } from '../copy/input-notes.js';
import { setterInputOf, sharesSetter } from '../copy/state.js';
import type { Draft } from '../instance/draft.js';
import { isSentBack } from '../instance/masks.js';
import { isSameValue } from '../instance/same-value.js';
import { clearField, writeNull } from '../instance/write-value.js';
import { readProperty } from '../orm/entities.js';
import { classOf, modelOf } from '../schema/facts.js';
import { hasSetterFor, isBag, isObject, type Bag } from '../support/objects.js';
import { assertByProperty } from './by-property.js';
import { isHiddenIn, masksOf } from './conceal.js';
import { looksBlank } from './looks-blank.js';
import type { Entry, Mode, PatchState } from './patch-state.js';
import type { FieldPlan } from './plan.js';
import { isUnloaded, notLoaded } from './related.js';
import { refuseStrayMasks } from './stray-masks.js';

/** The changes to one object. */
export interface Changes {
  /** Input by its keys, or an instance's values by property. */
  readonly values: Bag;
  /** The instance, if they are one's. */
  readonly instance?: object | undefined;
  /** What a field's value does to the one that it finds. */
  readonly mode: Mode;
  readonly keepsHidden?: boolean | undefined;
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
  changes: Changes,
  depth: number,
): boolean {
  const { field, setterOwners, reading } = plan;
  const { instance } = changes;
  const { target, size } = draft;
  const key = field.property;
  // What went into a setter with no getter is for another setter only, and must not be stored bare.
  const isSetterInput = instance && modelOf(instance) && readProperty(instance, key) === undefined;
  if (isSetterInput && setterOwners.length === 0 && !hasSetterFor(target, key)) return true;
  for (const owned of masksOf(plan, target)) {
    if (isSentBack(raw, instance, owned, target, reading.view)) return true;
  }
  const section = raw === null && instance && notesOf(instance)?.blankSections?.get(key);
  if (section && isBag(draft.read(key)) && looksBlank(draft.read(key), section, reading.view))
    return true;
  const mark = state.context.count;
  startField(plan, draft);
  const isGiven = writeValue(state, plan, draft, raw, changes, depth);
  finishField(state, plan, draft, size, mark, isSetterInput ? undefined : instance);
  return isGiven;
}

/** Comes before any write to a field, or inside its value. */
export function startField({ field, setterOwners, model }: FieldPlan, draft: Draft): void {
  assertByProperty(field, model, draft);
  if (setterOwners.length === 0 || classOf(draft.target) === model) return;
  const viewed = viewedValue(setterOwners, draft.target, field.property);
  if (viewed) draft.addView(field.property, viewed.value);
}

/** Comes after them. `start` and `mark` are the draft's size and the count of issues before. */
export function finishField(
  { context }: PatchState,
  plan: FieldPlan,
  draft: Draft,
  start: number,
  mark: number,
  instance?: object,
): void {
  if (draft.size === start || context.blockedSince(mark)) return;
  const held = { draft, key: plan.field.property, current: undefined };
  if (draft.relationAt(held.key)?.isSavedByHand && !draft.isNew && isUnloaded(held))
    throw notLoaded(held);
  refuseStrayMasks(plan, draft, start, context);
  if (plan.setterOwners.length > 0 && !draft.relationAt(plan.field.property))
    planSetters(plan, draft, instance);
}

function writeValue(
  state: PatchState,
  plan: FieldPlan,
  draft: Draft,
  raw: unknown,
  { values, instance, mode, keepsHidden, isChecked }: Changes,
  depth: number,
): boolean {
  const { context } = state;
  const { field, type, mergeBy } = plan;
  const key = field.property;
  const current = draft.read(key);
  const isUnseen = instance && isObject(raw) && isHiddenIn(draft.target, plan);
  const reading = isUnseen ? { ...plan.reading, isUnseen } : plan.reading;
  const entry = { draft, key, current, type, reading, mode, keepsHidden, mergeBy };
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
    if (write && instance && field.hasSetter && !draft.relationAt(key)) {
      if (sharesSetter(instance, draft.target, key)) write.source = instance;
    }
  } else return false;
  return true;
}

/** Sends the field's write, or its change in place, through the setters that the target does not have. */
function planSetters(plan: FieldPlan, draft: Draft, instance: object | undefined): void {
  if (classOf(draft.target) === plan.model) return;
  const key = plan.field.property;
  const owners = foreignSetters(plan.setterOwners, draft.target, key);
  if (owners.length === 0) return;
  let write = draft.writes.at(-1)!;
  if (write.draft !== draft || write.key !== key) {
    write = draft.write(key, draft.read(key), draft.read(key));
    write.kind = 'back';
  }
  const hasRun = instance && write.from !== write.to && runsSetterOf(owners[0]!, instance, key);
  const input = hasRun ? setterInputOf(instance, key) : undefined;
  const isCleared = write.to === null && !plan.field.takesNull;
  write.setters = { owners, input, isFirstDone: !!hasRun && input === undefined, isCleared };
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
  return state.merge({ ...read, mode: 'reset', keepsHidden: true }, value, depth);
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
