import { instantiate } from '../../decorators/registry.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { reportMissing } from '../codec/read/input.js';
import { readerOf } from '../codec/read/readers.js';
import { clone } from '../copy/clone.js';
import { isStored, keyText, keyValuesOf } from '../copy/object-key.js';
import * as say from '../errors/english.js';
import type { Draft } from '../instance/draft.js';
import { REMOVE } from '../instance/journal.js';
import { clearField, removeEntry } from '../instance/write-value.js';
import { entityTypeOf, entityTypeOfClass } from '../orm/entities.js';
import type { Relation } from '../orm/entity-type.js';
import { refuseUnfitKeys } from '../patch/dictionaries.js';
import { finishField, startField, writeField } from '../patch/fields.js';
import { givenKeyOf, matchText } from '../patch/given-key.js';
import { refuseKey } from '../patch/objects.js';
import type { Entry, PatchState } from '../patch/patch-state.js';
import { patchRef } from '../patch/refs.js';
import { editHeld, isUnloaded, isUnselected, newObject, notLoaded } from '../patch/related.js';
import { describeChange } from '../patch/subject.js';
import { modelOf } from '../schema/facts.js';
import { keyOf } from '../schema/key.js';
import { memberFor, variantFor } from '../schema/members.js';
import { assertConstructible, schemaOf } from '../schema/schema.js';
import { isLeaf, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { checkModel } from '../validate/check-model.js';
import { checkPlanOf } from '../validate/plan.js';
import { Refusal } from '../values/converter.js';
import { placeIn, type Place } from './place.js';

/** Plans one write along a path. The write itself follows the rules of a patch. */
export class Edit {
  /** The list of an ORM's relation, if the path has led into one. Its rows are edited, never reset. */
  private rows:
    | {
        readonly list: Draft;
        readonly holder: Draft;
        readonly key: unknown;
        readonly relation: Relation;
      }
    | undefined = undefined;

  /** The list that the path has led into, if its items are matched by a property. */
  private keyed: { readonly list: Draft; readonly by: string } | undefined = undefined;

  /** A field's options hold for all that is inside it, so this changes on the way down. */
  private view: View;

  /** `value` is `REMOVE` to unset. */
  constructor(
    private readonly keys: readonly Key[],
    private readonly value: unknown,
    private readonly state: PatchState,
  ) {
    this.view = state.view;
  }

  follow(draft: Draft, declared: Type, depth: number): void {
    const { context } = this.state;
    const { view } = this;
    if (depth >= context.maxDepth) return context.tooDeep();
    const step = this.keys[depth]!;
    const type =
      declared.kind === 'union' ? (memberFor(declared, draft.target) ?? declared) : declared;
    const mark = context.count;
    const place = placeIn(draft.target, type, this.state.hasAs, step, view, context);
    const member = place instanceof Refusal ? undefined : place.member;
    const start = draft.size;
    // `writeField` does these two steps itself.
    const isOwnWrite =
      depth < this.keys.length - 1 || this.value === REMOVE || this.value === undefined;
    if (member && isOwnWrite) startField(member.plan, draft);
    if (place instanceof Refusal) context.report(place);
    else if (depth < this.keys.length - 1) this.descend(draft, place, depth + 1);
    else if (this.value === REMOVE && type.kind === 'tuple') reportMissing(place.type, context);
    else if (relabels(type, draft.target, place, this.value)) context.report(say.lockedField);
    else this.writeLast(draft, place, depth + 1);
    if (member && isOwnWrite) finishField(this.state, member.plan, draft, start, mark);
    context.nest(mark, step);

    // A key that a model lacks is no fault of the field that holds the model.
    if (member || (place instanceof Refusal && place.code === 'unknown_key'))
      context.assign(mark, member?.plan.field);
    if (!member || context.failedSince(mark)) return;
    const checks = checkPlanOf(member.model, view);
    if (checks.length === 0) return;
    const { field } = member.plan;
    checkModel(checks, draft.preview(), mark, context, (f) => (f === field ? [step] : undefined));
  }

  private descend(draft: Draft, place: Place, depth: number): void {
    const { context } = this.state;
    const entry = this.entryAt(draft, place);
    const { key, type, current } = entry;
    const renamed =
      depth === this.keys.length - 1 ? this.newKeyFor(draft, place, current) : undefined;
    if (renamed) return this.write(draft, place, renamed, depth);
    if (type.kind === 'ref') return context.report(say.throughRef);
    if (refuseUnfitKeys(entry, [this.keys[depth]!], context)) return;
    const relation = draft.relationAt(key);
    if (isUnloaded(entry) || isUnselected(entry)) throw notLoaded(entry);

    if (place.member) this.view = place.member.plan.reading.view;
    if (current !== undefined && current !== null) {
      const child = draft.child(key, current);
      if (relation?.kind === 'children' || relation?.kind === 'links')
        this.rows = { list: child, holder: draft, key, relation };
      const by = place.member?.plan.mergeBy;
      if (by !== undefined) this.keyed = { list: child, by };
      this.follow(child, type, depth);
      return child.finish();
    }
    const isOne = relation?.kind === 'one' || relation?.kind === 'embedded';
    const rows = draft === this.rows?.list && type.kind !== 'tagged' ? this.rows : undefined;
    const entity = isOne
      ? relation.target(draft.target)
      : rows?.relation.target(rows.holder.target);
    const isDeclared = rows && type.kind === 'model' && entityTypeOfClass(type.model);
    const created = (isDeclared ? undefined : entity?.create()) ?? emptyOf(type, this.keys[depth]!);
    if (created instanceof Refusal) return context.report(created);
    this.follow(draft.newChild(key, created), type, depth);
    draft.write(key, current, created);
  }

  /** Setting the key of a related object means another object, just as `{ id: 2 }` does in a patch. */
  private newKeyFor(
    draft: Draft,
    { key, type, member }: Place,
    current: unknown,
  ): object | undefined {
    const related =
      draft.relationAt(key)?.kind === 'one'
        ? draft.relationAt(key)!.target(draft.target)
        : undefined;
    if (this.value === REMOVE || !(related ?? (member && type.kind === 'ref'))) return undefined;
    const model = modelOf(current) ?? ('model' in type ? type.model : undefined);
    const step = String(this.keys.at(-1));
    const field = model && schemaOf(model).byAnyName.get(step);
    const [name, ...others] = keyOf(model, related);
    if (others.length > 0 || name !== (field?.property ?? step)) return undefined;
    const { tag } = this.state.view.settings;
    return { [(tag && field?.options.tags?.[tag]) ?? field?.name ?? step]: this.value };
  }

  /** An object that has a key keeps it, or the next save would write it over another's row. */
  private writeLast(draft: Draft, place: Place, depth: number): void {
    const start = draft.size;
    this.write(draft, place, this.value, depth);
    const written = draft.writes[start];
    if (!written || draft.isNew || !(place.member ?? draft.entity)) return;
    if (written.from === undefined || written.from === null) return;
    if (!keyOf(place.member?.model, draft.entity).includes(place.key as string)) return;
    if (keyText({ key: written.from }) !== keyText({ key: written.to }))
      refuseKey(this.state, { place: [] });
  }

  private write(draft: Draft, place: Place, raw: unknown, depth: number): void {
    const { state } = this;
    const { context } = state;
    const { key, type, member } = place;
    const entry = this.entryAt(draft, place);
    const isAbsent = raw === REMOVE || raw === undefined;
    if (member) {
      const { plan } = member;
      const changes = {
        values: { [plan.field.name]: raw },
        mode: 'replace',
        isChecked: false,
      } as const;
      if (!isAbsent && writeField(state, plan, draft, raw, changes, depth)) return;
      if (plan.field.optional) clearField(draft, plan.field.property, entry.current);
      else reportMissing(type, context);
    } else if (raw === REMOVE) removeEntry(draft, key, entry.current);
    else if (draft === this.rows?.list && type.kind === 'ref' && !isAbsent && raw !== null) {
      const { holder, key: relationKey } = this.rows;
      if (!patchRef(state, entry, type, raw, depth, { ...entry, draft: holder, key: relationKey }))
        reportMissing(type, context);
    } else if (
      draft === this.rows?.list &&
      entry.current === undefined &&
      this.addRow(entry, raw, depth)
    )
      return;
    else if (type.kind === 'unknown' && (!draft.relationAt(key) || raw === null)) {
      const isLoaded = entityTypeOf(raw) && isStored(raw as object);
      draft.write(key, entry.current, isLoaded ? raw : clone(raw));
    } else if (isAbsent) reportMissing(type, context);
    else if (!this.resetItem(entry, raw, depth) && !state.merge(entry, raw, depth)) {
      const mark = context.count;
      const value = readerOf(type, this.view)(raw, context, depth);
      if (context.failedSince(mark)) return;
      if (value === undefined) reportMissing(type, context);
      else state.put(entry, value, depth);
    }
  }

  /** A value that names the held item leaves it all that input cannot set. `false`, having done nothing, for any other. */
  private resetItem(entry: Entry, raw: unknown, depth: number): boolean {
    const { state, keyed } = this;
    const { draft, key, current, mode } = entry;
    if (draft !== keyed?.list || mode !== 'replace' || raw === current) return false;
    if (!isDictionary(raw) || !isDictionary(current) || entry.type.kind === 'ref') return false;
    const { subject, changes, isOtherVariant } = describeChange(
      state,
      entry,
      current,
      undefined,
      raw,
    );
    const given = subject.model && givenKeyOf(raw, [keyed.by], subject, state.context);
    const heldText = matchText(keyValuesOf(current, [keyed.by]), entry.type);
    if (isOtherVariant || !given || matchText(given.values, entry.type) !== heldText) return false;
    const purpose = { kind: 'reset', settled: [keyed.by] } as const;
    editHeld(state, entry, subject, draft, key, current, changes, purpose, depth);
    return true;
  }

  /** A new row has its relation's entity class. `false`, having done nothing, if that is not known. */
  private addRow(entry: Entry, raw: unknown, depth: number): boolean {
    const { state } = this;
    const { list, holder, relation } = this.rows!;
    if (!isDictionary(raw) || entry.type.kind === 'ref') return false;
    const related = relation.target(holder.target);
    const { subject, changes } = describeChange(state, entry, undefined, related, raw);
    if (!subject.entity) return false;
    const given = givenKeyOf(changes, subject.key, subject, state.context);
    const inHolder = { ...entry, draft: holder };
    const row = newObject(
      state,
      inHolder,
      subject,
      list,
      entry.key,
      changes,
      given,
      relation,
      depth,
    );
    list.write(entry.key, undefined, row);
    return true;
  }

  private entryAt(draft: Draft, { key, type }: Place): Entry {
    const reading = { view: this.view, origin: undefined, isLent: false };
    return {
      draft,
      key,
      current: draft.read(key),
      type,
      reading,
      mode: draft === this.rows?.list ? 'merge' : 'replace',
    };
  }
}

/** Whether a write would give a variant another's tag, and leave it without that one's fields. */
function relabels(type: Type, holder: object, { key, member }: Place, value: unknown): boolean {
  if (type.kind !== 'tagged' || (member?.plan.field.name ?? key) !== type.key) return false;
  const [held, given] = [variantFor(type, holder)?.[1], type.variants.get(String(value))];
  return held !== given;
}

/** A container of the declared type, or else of the kind that the next step needs. */
function emptyOf(type: Type, next: Key): object {
  switch (type.kind) {
    case 'model':
      assertConstructible(type.model);
      return instantiate(type.model);
    case 'unknown':
      return typeof next === 'number' ? [] : {};
    case 'list':
    case 'tuple':
      return [];
    case 'record':
      return {};
    case 'map':
      return new Map();
    case 'union': {
      const containers = type.members.filter((member) => !isLeaf(member));
      return containers.length === 1 ? emptyOf(containers[0]!, next) : say.missingParent;
    }
    case 'scalar':
    case 'custom':
    case 'ref':
    case 'set':
    case 'tagged':
      return say.missingParent;
  }
}
