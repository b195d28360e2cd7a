import type { Class } from '../../decorators/type-spec.js';
import type { FieldReader } from '../codec/read/field-reader.js';
import type { ModelReader } from '../codec/read/model-reader.js';
import { modelReaderOf } from '../codec/read/readers.js';
import { originOf, wasSendable } from '../codec/transfer/given.js';
import type { Context } from '../errors/context.js';
import { isHidden } from '../instance/hidden.js';
import { leadsToMask, type Owned } from '../instance/masks.js';
import { factsOf } from '../schema/facts.js';
import { viewInside } from '../schema/field-view.js';
import { mayBeWaived, setterOwnersOf, type Field } from '../schema/field.js';
import { isSettable } from '../schema/layout.js';
import { wholeOf } from '../schema/members.js';
import { fieldsWithin } from '../schema/reachable.js';
import { schemaOf } from '../schema/schema.js';
import { isMasked } from '../schema/transformer-rules.js';
import { isLeaf, modelsIn, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { readKey, type Bag, type Key } from '../support/objects.js';
import { checkPlanOf, viewForField, type CheckPlan } from '../validate/plan.js';
import { readerIn, type Reading } from './patch-state.js';

/** How one field gets its change: from input through its `reader`, or else from an instance's property. */
export class FieldPlan {
  readonly type: Type;
  readonly mergeBy: string | undefined;
  /** Its values must not show in the list of changes. */
  readonly isHidden: boolean;
  /** The fields, of its own and the DTO's, that may mask its value. */
  readonly masks: readonly Owned[];
  /** Those whose value has a masked part, at any depth. */
  readonly leadToMasks: readonly Owned[];
  /** The classes whose setters are to take its value, in turn. */
  readonly setterOwners: readonly Class[];
  /** The changes could have had a value for it, so their silence may mean something. */
  readonly isSendable: boolean;
  readonly mayBeWaived: boolean;
  /** The types that say what may be shown of its values: its own, and the DTO's. */
  readonly shownAs: readonly Type[];

  /** `source` is the field of the DTO that the value stands in. */
  constructor(
    readonly field: Field,
    readonly model: Class,
    readonly reading: Reading,
    readonly reader?: FieldReader,
    source?: Owned,
  ) {
    const { view } = reading;
    const isRef = source?.field.options.ref && !field.options.ref;
    this.type = isRef ? source.field.type : field.type;
    this.mergeBy = mergeByOf(field, source?.field);
    const owners = [{ field, model }, ...(source ? [source] : [])];
    this.isHidden = owners.some((owner) => isHidden(owner.field, owner.model, view));
    this.masks = owners.filter((owner) => isMasked(owner.field.transformer));
    this.leadToMasks = owners.filter((owner) => leadsToMask(owner.field));
    const dropped = source?.field.hasSetter ? undefined : source?.field.setterOwners;
    this.setterOwners = [...new Set([...(dropped ?? []), ...setterOwnersOf(field, model)])];
    this.isSendable =
      !reading.origin || owners.every((owner) => wasSendable(owner.field, owner.model, view));
    this.mayBeWaived = mayBeWaived(field);
    this.shownAs = owners.map((owner) => owner.field.type);
  }

  find(changes: Bag, context: Context): unknown {
    return this.reader ? this.reader.find(changes, context) : readKey(changes, this.field.property);
  }

  /** Reads a value as a whole. `undefined` means absent, and `null` is left for the caller to judge. */
  convert(raw: unknown, changes: Bag, context: Context, depth: number): unknown {
    if (this.reader) return this.reader.convert(raw, changes, context, depth);
    if (raw === null) return null;
    const value = readerIn(this.reading, this.type)(raw, context, depth);
    return value === undefined && this.field.nullable ? null : value;
  }

  /** Where the field stands in the changes. */
  placeIn(changes: Bag, context: Context): readonly Key[] {
    return this.reader ? this.reader.placeIn(changes, context) : [this.field.property];
  }
}

/** The target's `mergeBy` holds, unless the DTO's items cannot name it and have another. */
function mergeByOf({ options: { mergeBy } }: Field, source: Field | undefined): string | undefined {
  const other = source?.options.mergeBy;
  if (mergeBy === undefined || other === undefined) return mergeBy ?? other;
  return modelsIn(source!.type).every((item) => factsOf(item).has(mergeBy)) ? mergeBy : other;
}

/** How the fields of one model get their changes. */
export interface ModelPlan {
  readonly model: Class;
  readonly view: View;
  readonly fields: readonly FieldPlan[];
  /** The fields by key, if each has exactly one. A patch then visits only the keys that it holds. */
  readonly byKey: ReadonlyMap<string, FieldPlan> | undefined;
  readonly checks: CheckPlan;
  /** Only for input. */
  readonly reader?: ModelReader;
  /** Only for input: the field that collects unknown keys. */
  readonly rest?: FieldPlan | undefined;
}

const inputPlans = new WeakMap<ModelReader, ModelPlan>();

/** The plan for input in outside names. */
export function inputPlanOf(model: Class, view: View): ModelPlan {
  return planOfReader(modelReaderOf(model, view));
}

export function planOfReader(reader: ModelReader): ModelPlan {
  let plan = inputPlans.get(reader);
  if (plan) return plan;
  const { model, view, checks, layout } = reader;
  const readingIn = (own: View): Reading => ({ view: own, origin: undefined, isLent: false });
  const fields = reader.fields.map((r) => new FieldPlan(r.field, model, readingIn(r.valueView), r));
  const byKey = reader.byKey && new Map(fields.map((each) => [each.reader!.key!, each]));
  const rest = layout.rest && new FieldPlan(layout.rest, model, readingIn(view));
  inputPlans.set(reader, (plan = { model, view, fields, byKey, checks, reader, rest }));
  return plan;
}

const instancePlans = new ViewCache<Class, WeakMap<object, ModelPlan>>(() => new WeakMap());
const lentPlans = new ViewCache((dto: Class, view) => buildPlan(undefined, dto, view));

/** The plan for the properties of a `dto`, or of an object of no model. With no `model`, the DTO lends its own fields. */
export function instancePlanOf(
  model: Class | undefined,
  dto: Class | undefined,
  view: View,
  hasAs = false,
): ModelPlan {
  if (hasAs && model) return withoutLent(instancePlanOf(model, dto, view));
  if (!model) return lentPlans.get(dto!, view);
  const byDto = instancePlans.get(model, view);
  let plan = byDto.get(dto ?? Object);
  if (!plan) byDto.set(dto ?? Object, (plan = buildPlan(model, dto, view)));
  return plan;
}

/** A new object that is stored as a `partial` has it would skip its source's setters, so it is made whole. */
function withSetters(field: Field, dto: Class): Field {
  const whole = field.partial && schemaOf(wholeOf(dto)).byProperty.get(field.property);
  return whole && fieldsWithin(whole.type).some(({ hasSetter }) => hasSetter)
    ? { ...field, type: whole.type }
    : field;
}

const unlentPlans = new WeakMap<ModelPlan, ModelPlan>();

/** The class that a call names is all that governs, so a DTO adds no field to it. */
function withoutLent(plan: ModelPlan): ModelPlan {
  if (!unlentPlans.has(plan)) {
    const fields = plan.fields.filter(({ reading }) => !reading.isLent);
    const byKey = new Map(fields.map((each) => [each.field.property, each]));
    unlentPlans.set(plan, { ...plan, fields, byKey });
  }
  return unlentPlans.get(plan)!;
}

function viewOfGiven(given: Field | undefined, view: View): View {
  const isRaw = given && !isLeaf(given.type) && modelsIn(given.type).length === 0;
  return isRaw ? view.with({ isRaw }) : view;
}

function buildPlan(model: Class | undefined, dto: Class | undefined, view: View): ModelPlan {
  const own = model && schemaOf(model);
  const settableIn = (owner: Class): Field[] =>
    schemaOf(owner).fields.filter((field) => isSettable(field, view));

  const fields = (model ? settableIn(model) : []).map((field) => {
    const given = dto && schemaOf(dto).byProperty.get(field.property);
    const origin = given ? originOf(given.type) : 'instance';
    const reading = {
      view: viewOfGiven(given, viewForField(model!, field, viewInside(model!, view))),
      origin,
      isLent: false,
    };
    return new FieldPlan(field, model!, reading, undefined, given && { field: given, model: dto });
  });
  // An entity with a constraint or two still has columns that only the DTO describes.
  const unchecked = view.with({ validate: false });
  for (const field of dto && !own?.usesFieldDecorator ? settableIn(dto) : []) {
    if (own?.byProperty.has(field.property)) continue;
    const lent: Reading = { view: viewOfGiven(field, unchecked), origin: 'instance', isLent: true };
    fields.push(new FieldPlan(withSetters(field, dto!), dto!, lent));
  }
  const byKey = new Map(fields.map((each) => [each.field.property, each]));
  return {
    model: model ?? dto!,
    view,
    fields,
    byKey,
    checks: model ? checkPlanOf(model, view) : [],
  };
}
