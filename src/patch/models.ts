import { instantiate } from '../../decorators/registry.js';
import { locate } from '../codec/read/locate.js';
import { sortOutUnknown } from '../codec/read/unknown-keys.js';
import { reportUnknownProperties } from '../codec/transfer/given.js';
import { notesOf } from '../copy/input-notes.js';
import { isLacked } from '../copy/lacked.js';
import type { Draft } from '../instance/draft.js';
import { governingOf } from '../instance/governing.js';
import { hides } from '../instance/hidden.js';
import { clearField, writeNull } from '../instance/write-value.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { isWithheld, type Field } from '../schema/field.js';
import { isSettable, leafSlots } from '../schema/layout.js';
import { effectOfNull } from '../schema/null-rule.js';
import { schemaOf } from '../schema/schema.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import { isBag, isEmpty, type Bag, type Key } from '../support/objects.js';
import { checkModel } from '../validate/check-model.js';
import { assertByProperty } from './by-property.js';
import { conceal } from './conceal.js';
import { resetField, writeField, type Changes } from './fields.js';
import { readerIn, type PatchState } from './patch-state.js';
import { planOfReader, type FieldPlan, type ModelPlan } from './plan.js';

/** What is to become of one object. */
export interface Purpose {
  /**
   * To `'merge'` the changes into it; to `'reset'` what they leave out; to `'fill'` a new entity,
   * which must be complete; or to `'point'` at a stored one, which gets only what is given.
   */
  readonly kind: 'merge' | 'reset' | 'fill' | 'point';
  /** Properties that are not to be written or missed: the key that named it, or the way back to its holder. */
  readonly settled: readonly string[];
  /** A hidden field keeps its value if it is left out, since no client could have sent it back. */
  readonly keepsHidden?: boolean | undefined;
}

export const MERGE: Purpose = { kind: 'merge', settled: [] };

const MODES = { merge: 'merge', reset: 'reset', fill: 'replace', point: 'replace' } as const;

/** Plans the changes to an object, field by field, and runs the constraints of those that change. */
export function patchFields(
  state: PatchState,
  plan: ModelPlan,
  draft: Draft,
  values: Bag,
  instance: object | undefined,
  purpose: Purpose,
  depth: number,
): void {
  const { context } = state;
  if (depth >= context.maxDepth) return context.tooDeep();
  const start = context.count;
  const { kind, settled } = purpose;
  const isWhole = kind === 'reset' || kind === 'fill';
  const touched = plan.checks.length > 0 ? new Set<Field>() : undefined;
  const changes: Changes = {
    values,
    instance,
    mode: MODES[kind],
    keepsHidden: purpose.keepsHidden,
    isChecked: touched !== undefined,
  };
  const defaults = isWhole ? defaultsOf(plan, draft) : undefined;
  const isWholeJson = instance !== undefined && notesOf(instance)?.sentWhole?.isJson;
  const byKey = isWhole || (instance && !plan.reader) ? undefined : plan.byKey;

  for (const step of byKey ? Object.keys(values) : plan.fields) {
    const each = typeof step === 'string' ? byKey!.get(step) : step;
    if (!each || (settled.length > 0 && settled.includes(each.field.property))) continue;
    const { size } = draft;
    const mark = context.count;
    let isGiven = true;
    if (each.mayBeWaived) context.conditionalDepth++;
    if (each.reader?.slot.flattened)
      patchFlattened(state, plan, each, draft, values, purpose, depth);
    else {
      const isUnsaid =
        purpose.keepsHidden && instance && each.isHidden && isLacked(instance, each.field.property);
      const raw = isUnsaid ? undefined : each.find(values, context);
      isGiven = raw !== undefined && writeField(state, each, draft, raw, changes, depth + 1);
      if (!isGiven && defaults && isReset(each, draft, purpose, instance)) {
        resetField(state, each, draft, defaults, depth + 1);
      } else if (!isGiven && isWholeJson && wasDeleted(each, draft, instance))
        clearField(draft, each.field.property, draft.read(each.field.property));
    }
    if (each.mayBeWaived) context.conditionalDepth--;
    if (context.count !== mark) {
      context.nestPath(mark, each.placeIn(values, context), values);
      context.assign(mark, each.field);
    }
    if (draft.size !== size) conceal(each, draft, size);
    const isWaivable = each.mayBeWaived && context.count !== mark;
    if (draft.size !== size || isWaivable || kind === 'fill' || (isGiven && kind === 'point'))
      touched?.add(each.field);
  }

  const { size } = draft;
  patchUnknown(state, plan, draft, changes, purpose, depth);
  if (draft.size !== size) touched?.add(plan.rest!.field);
  if (!touched?.size) return;
  checkModel(plan.checks, draft.preview(), start, context, (field) =>
    touched.has(field) ? placeOf(plan, field, values, state) : undefined,
  );
}

function placeOf(
  plan: ModelPlan,
  field: Field,
  values: Bag,
  { context }: PatchState,
): readonly Key[] {
  return plan.reader ? plan.reader.placeOf(field, values, context) : [field.property];
}

/** Only what the changes could have said is reset, and leaving out a relation never unlinks it. */
function isReset(
  { field, isHidden, isSendable }: FieldPlan,
  draft: Draft,
  purpose: Purpose,
  instance: object | undefined,
): boolean {
  if (!isSendable) return false;
  if (purpose.kind === 'fill') return true;
  const dto = modelOf(instance);
  if (dto && !schemaOf(dto).byProperty.has(field.property)) return false;
  const relation = draft.relationAt(field.property);
  if (relation && !relation.kind.startsWith('embedded')) return false;
  return !(isHidden && purpose.keepsHidden);
}

/** Whether a form showed an optional field inside JSON text, so that its absence is the user's doing. */
function wasDeleted(each: FieldPlan, draft: Draft, instance: object): boolean {
  const { field, model } = each;
  // The patch may be trusted, or have groups, where the form was not.
  const classes = [model, modelOf(instance), modelOf(draft.target)];
  const isHidden = classes.some((owner) => owner && hides(owner, field.property, DEFAULT_VIEW));
  const isOmitted = field.options.omitEmpty && isEmpty(draft.read(field.property));
  const isOpen = field.optional && isSettable(field, DEFAULT_VIEW) && !isHidden && !isOmitted;
  return isOpen && isReset(each, draft, MERGE, instance);
}

/** The model's defaults, and those of the entity where the model has none. */
function defaultsOf({ model }: ModelPlan, { entity }: Draft): (property: string) => unknown {
  const ofEntity = lazy(() => entity?.create() ?? {});
  const ofModel = lazy(() => (entity?.entityClass === model ? ofEntity() : instantiate(model)));
  return (property) => {
    const own = readProperty(ofModel(), property);
    return own === undefined ? readProperty(ofEntity(), property) : own;
  };
}

function patchFlattened(
  state: PatchState,
  plan: ModelPlan,
  each: FieldPlan,
  draft: Draft,
  input: Bag,
  purpose: Purpose,
  depth: number,
): void {
  const { context } = state;
  const { field, reader, type, reading } = each;
  const outer = plan.reader!;
  const nested = outer.flattenedIn(reader!)!;
  const key = field.property;
  const current = draft.read(key);
  const slots = leafSlots(nested.layout.slots);
  const values = slots.map((slot) => locate(slot, input, outer.layout, plan.view, context).value);
  const isWhole = purpose.kind === 'reset' || purpose.kind === 'fill';
  const isAbsent = values.every((v) => v === undefined || (v === null && !isBag(current)));
  const mayGo = effectOfNull(field) !== 'refuse';
  if (isAbsent && (!isWhole || (!isBag(current) && mayGo))) return;
  assertByProperty(field, plan.model, draft);

  // It has no key of its own to be `null`, so it goes when a patch removes all the keys that it shows.
  const isRefused = slots.some((s, i) => values[i] === null && effectOfNull(s.field) === 'refuse');
  const mayBeLeftOut = (inner: Field): boolean =>
    inner.optional || (isRefused && isWithheld(inner));
  const isRemoved = slots.every(
    ({ field: inner }, i) => values[i] === null || (values[i] === undefined && mayBeLeftOut(inner)),
  );
  const needsValue = nested.fields.some((inner) => effectOfNull(inner.field) === 'refuse');
  if (isAbsent && field.hasDefault && needsValue) {
    if (isReset(each, draft, purpose, undefined))
      resetField(state, each, draft, defaultsOf(plan, draft), depth);
  } else if (mayGo && (isAbsent ? !field.hasDefault : isRemoved && needsValue)) {
    if (isAbsent || !state.ignoresNulls) writeNull(draft, field, current, context);
  } else if (isBag(current)) {
    const child = draft.child(key, current);
    const { locked: settled } = governingOf(modelOf(current), nested.model, true, nested.view);
    const inner: Purpose = isWhole ? { ...purpose, kind: 'reset', settled } : { ...MERGE, settled };
    patchFields(state, planOfReader(nested), child, input, undefined, inner, depth);
    child.finish();
  } else {
    const entry = { draft, key, current, type, reading, mode: 'replace' } as const;
    state.put(entry, nested.build(input, context, depth), depth);
  }
}

/** Refuses the keys that no field takes, or gives them to the `rest` field. */
function patchUnknown(
  state: PatchState,
  { reader, rest, model, view, byKey }: ModelPlan,
  draft: Draft,
  { values, mode }: Changes,
  purpose: Purpose,
  depth: number,
): void {
  const { context } = state;
  const { settled } = purpose;
  if (!reader) {
    if ((view.settings.unknown ?? schemaOf(model).unknown) !== 'error') return;
    return reportUnknownProperties(values, [...byKey!.keys(), ...settled], context);
  }
  if (!reader.mindsUnknownKeys) return;
  const places = settled.map((key) => reader.readerFor(key)?.placeIn(values, context) ?? [key]);
  const unknown = sortOutUnknown(places.reduce(without, values), reader.layout, view, context);
  if (!rest || settled.includes(rest.field.property)) return;
  const { field, type, reading } = rest;
  const current = draft.read(field.property);
  const isEmptied =
    mode === 'reset' && current !== undefined && isReset(rest, draft, purpose, undefined);
  if (isEmpty(unknown) && !isEmptied) return;
  const { size } = draft;
  const mark = context.count;
  const entry = { draft, key: field.property, current, type, reading, mode };
  if (!state.merge(entry, unknown, depth)) {
    state.put(entry, readerIn(reading, type)(unknown, context, depth), depth);
  }
  context.assign(mark, field);
  conceal(rest, draft, size);
}

/** A copy with nothing at this path. */
function without(data: Bag, [key, ...below]: readonly Key[]): Bag {
  const inner = data[key!];
  if (below.length > 0 && !isBag(inner)) return data;
  return { ...data, [key!]: below.length > 0 ? without(inner as Bag, below) : undefined };
}
