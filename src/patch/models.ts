import type { Class } from '../../decorators/type-spec.js';
import type { FieldReader } from '../codec/read/field-reader.js';
import { refuseType } from '../codec/read/input.js';
import { locate, readName } from '../codec/read/locate.js';
import type { ModelReader } from '../codec/read/model-reader.js';
import { modelReaderOf, readerOf } from '../codec/read/readers.js';
import { sortOutUnknown } from '../codec/read/unknown-keys.js';
import type { Draft } from '../copy/draft.js';
import { REMOVE } from '../copy/journal.js';
import { classOf, isModel, modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { leafSlots } from '../schema/layout.js';
import { effectOfNull } from '../schema/null-rule.js';
import type { View } from '../schema/view.js';
import { equal } from '../copy/equal.js';
import { isBag, isEmpty, isList, isObject, isPlain, type Bag } from '../support/objects.js';
import { checkModel } from '../validate/check-model.js';
import { givenValues, instanceView, lendingView } from './dto.js';
import { patchKeyedList } from './keyed-lists.js';
import type { PatchState } from './patch-state.js';

/** Plans the changes to an object whose fields are those of `model`. */
export function patchModel(
  state: PatchState,
  model: Class,
  draft: Draft,
  changes: Bag,
  view: View,
  depth: number,
): void {
  if (depth >= state.context.maxDepth) return state.context.tooDeep();
  const dto = changes.constructor === Object ? undefined : classOf(changes);
  if (!dto) return patchFields(state, modelReaderOf(model, view), draft, changes, depth);

  const plan = modelReaderOf(model, instanceView(view));
  const { declared, byProperty } = plan.layout.schema;
  if (!isModel(dto)) return patchFields(state, plan, draft, changes, depth);
  const given = givenValues(changes, dto, view);
  if (!declared) {
    // An entity with a constraint or two still has columns that only the DTO describes.
    for (const reader of modelReaderOf(dto, lendingView(view)).fields) {
      if (byProperty.has(reader.field.property)) continue;
      patchField(state, reader, draft, given, false, depth + 1);
      delete given[reader.field.property];
    }
  }
  patchFields(state, plan, draft, given, depth);
}

function patchFields(
  state: PatchState,
  plan: ModelReader,
  draft: Draft,
  input: Bag,
  depth: number,
): void {
  const { context } = state;
  const mark = context.count;
  const touched = plan.checks.length > 0 ? new Set<Field>() : undefined;
  const { byKey } = plan;
  for (const entry of byKey ? Object.keys(input) : plan.fields) {
    const reader = typeof entry === 'string' ? byKey!.get(entry) : entry;
    if (!reader) continue;
    const { size } = draft;
    if (reader.slot.flattened) patchFlattened(state, plan, reader, draft, input, depth);
    else patchField(state, reader, draft, input, touched !== undefined, depth + 1);
    if (draft.size !== size) touched?.add(reader.field);
  }
  if (plan.mindsUnknownKeys) {
    const { size } = draft;
    patchRest(state, plan, draft, input, depth);
    if (draft.size !== size) touched?.add(plan.layout.rest!);
  }
  if (!touched?.size) return;
  checkModel(plan.checks, draft.preview(), mark, context, (field) =>
    touched.has(field) ? plan.placeOf(field, input, context) : undefined,
  );
}

function patchField(
  state: PatchState,
  reader: FieldReader,
  draft: Draft,
  input: Bag,
  isChecked: boolean,
  depth: number,
): void {
  const { context } = state;
  const raw = reader.find(input, context);
  if (raw === undefined) return;
  const mark = context.count;
  const { field } = reader;
  const current = readName(draft.target, field.property);
  if (!isObject(current) || !mergeField(state, reader, current, raw, draft, depth)) {
    const value = reader.convert(raw, input, context, depth);
    const isRefused = context.count !== mark && context.failedSince(mark);
    if (value === null && !isRefused) writeNull(state, field, draft, current, isChecked);
    // A refused value is never committed. It is planned so that constraints can word the issue.
    else if (isRefused ? isChecked : value !== undefined && !equal(current, value)) {
      draft.write(field.property, current, value);
    }
  }
  if (context.count !== mark) reader.blame(mark, input, context);
}

function mergeField(
  state: PatchState,
  { field, valueView, hasTransform }: FieldReader,
  current: object,
  raw: unknown,
  draft: Draft,
  depth: number,
): boolean {
  if (hasTransform) return false;
  if (field.options.mergeBy === undefined || state.replacesLists) {
    return state.merge(field.type, current, raw, draft, field.property, valueView, depth);
  }
  if (!isList(current) || !isList(raw)) return false;
  patchKeyedList(state, field, draft.child(field.property, current), raw, valueView, depth);
  return true;
}

function writeNull(
  state: PatchState,
  field: Field,
  draft: Draft,
  current: unknown,
  isChecked: boolean,
): void {
  if (state.ignoresNulls) return;
  const effect = effectOfNull(field);
  if (effect === 'refuse') refuseType(field.type, null, state.context);
  if (effect === 'clear') {
    const cleared = isPlain(draft.target) ? REMOVE : undefined;
    if (current !== undefined) draft.write(field.property, current, cleared);
  } else if (current !== null && (effect === 'set' || isChecked)) {
    draft.write(field.property, current, null);
  }
}

function patchFlattened(
  state: PatchState,
  plan: ModelReader,
  reader: FieldReader,
  draft: Draft,
  input: Bag,
  depth: number,
): void {
  const { context } = state;
  const { field } = reader;
  const nested = plan.flattenedIn(reader)!;
  const current = readName(draft.target, field.property);
  const slots = leafSlots(nested.layout.slots);
  const values = slots.map((slot) => locate(slot, input, plan.layout, plan.view, context).value);
  if (values.every((value) => value === undefined || (value === null && !isBag(current)))) return;
  const mark = context.count;
  // It has no key of its own to be `null`, so it goes when a patch removes all of its keys.
  const isRemoved = slots.every(
    ({ field: inner }, i) => values[i] === null || (values[i] === undefined && inner.optional),
  );
  const needsValue = nested.fields.some((inner) => effectOfNull(inner.field) === 'refuse');
  if (isRemoved && needsValue && effectOfNull(field) !== 'refuse') {
    writeNull(state, field, draft, current, false);
  } else if (isBag(current)) {
    patchFields(state, nested, draft.child(field.property, current), input, depth);
  } else draft.write(field.property, current, nested.build(input, context, depth));
  context.assign(mark, field.property);
}

function patchRest(
  state: PatchState,
  plan: ModelReader,
  draft: Draft,
  input: Bag,
  depth: number,
): void {
  const { context } = state;
  const { layout, view } = plan;
  const unknown = sortOutUnknown(input, layout, view, context);
  if (!layout.rest || isEmpty(unknown)) return;
  const mark = context.count;
  const { property, type } = layout.rest;
  const current = readName(draft.target, property);
  if (!state.merge(type, current, unknown, draft, property, view, depth)) {
    draft.write(property, current, readerOf(type, view)(unknown, context, depth));
  }
  context.assign(mark, property);
}

/** The class whose fields govern a nested object: its own if it is a model, else the declared one. */
export function governingModel(current: unknown, declared: Class): Class {
  return (current as object).constructor === declared ? declared : (modelOf(current) ?? declared);
}
