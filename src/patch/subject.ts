import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { asBag } from '../codec/read/locate.js';
import { tagIn, withoutTag } from '../codec/read/tagged.js';
import { governingOf, type Governing } from '../instance/governing.js';
import { entityTypeOf, entityTypeOfClass } from '../orm/entities.js';
import type { EntityType } from '../orm/entity-type.js';
import { sourceClassOf } from '../orm/nest-mongoose.js';
import { isModel, modelOf } from '../schema/facts.js';
import { keyOf } from '../schema/key.js';
import { layoutOf } from '../schema/layout.js';
import { isOtherVariant, mergedAs, variantFor } from '../schema/members.js';
import type { TaggedType } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Entry, PatchState, Reading } from './patch-state.js';

/** What is known of the object that a change is about, whether it is held already or has yet to be made. With no `model`, the DTO's fields govern it, or else it is plain data. */
export interface Subject extends Governing {
  readonly entity: EntityType | undefined;
  readonly key: readonly string[];
  readonly reading: Reading;
  /** The tag that a new entity must be given, as neither its class nor a field will. */
  readonly tag?: { readonly key: string; readonly value: string };
}

const rawViews = new ViewCache((view: View) => view.with({ isRaw: true }));

/** `related` is the class of the relation that the object stands in. */
export function subjectOf(
  state: PatchState,
  held: unknown,
  declared: Class | undefined,
  related: EntityType | undefined,
  reading: Reading,
  changes?: unknown,
): Subject {
  const ofDeclared = (): EntityType | undefined => declared && entityTypeOfClass(declared);
  const entity = entityTypeOf(held) ?? (held ? undefined : (ofDeclared() ?? related));
  const entityClass = entity && sourceClassOf(entity.entityClass);
  const own = modelOf(held) ?? (entityClass && isModel(entityClass) ? entityClass : undefined);
  const isLent = reading.isLent && (own ?? modelOf(changes));
  const { model, locked } = governingOf(
    own,
    isLent ? undefined : declared,
    state.hasAs,
    reading.view,
    !reading.origin,
  );
  const view = reading.view.settings.isRaw ? rawViews.get(state.view, state.view) : state.view;
  return {
    model,
    locked,
    entity,
    key: keyOf(model ?? modelOf(changes) ?? declared, entity ?? related),
    // A model's own constraints run even inside a target that borrows its fields from a DTO.
    reading: own && reading.isLent ? { ...reading, view, isLent: false } : reading,
  };
}

/** The subject of a change at an entry, by the entry's type. Under `t.tagged`, the tag picks the class. */
export function describeChange(
  state: PatchState,
  { type: declared, reading, mode }: Entry,
  held: unknown,
  related: EntityType | undefined,
  raw: object,
): { subject: Subject; changes: object; isOtherVariant: boolean } {
  const type = mergedAs(declared, held ?? {}) ?? declared;
  if (type.kind !== 'tagged') {
    const model = type.kind === 'model' ? type.model : undefined;
    const subject = subjectOf(state, held, model, related, reading, raw);
    return { subject, changes: raw, isOtherVariant: false };
  }
  const bag = asBag(raw)!;
  const [heldTag, heldModel] = variantFor(type, held) ?? [];
  const { fallback } = type;
  // An instance of the fallback, or a whole object, means the fallback even with no tag. That is
  // another variant, unless it is the held one's base class.
  const isFallback =
    fallback && (raw instanceof fallback || mode === 'reset') && !(held instanceof fallback);
  const tag = tagIn(bag, type, reading.view);
  const staysFallback = fallback && !heldModel && !type.variants.has(tag as string);
  const isOther =
    held !== undefined &&
    !staysFallback &&
    isOtherVariant(heldTag, isFallback ? (tag ?? null) : tag);
  const model =
    (isOther ? undefined : heldModel) ?? type.variants.get(tag as string) ?? type.fallback;
  const subject =
    held === undefined || isOther
      ? newVariantOf(state, type, tag, model, related, reading, raw)
      : subjectOf(state, held, model, related, reading, raw);
  // With no class, only the type's own reader can say what is wrong.
  if (!model)
    return { subject: { ...subject, entity: undefined }, changes: raw, isOtherVariant: true };
  const changes = withoutTag(bag, type, subject.model ?? model, reading.view);
  return { subject, changes, isOtherVariant: isOther };
}

/** Where a DTO's variant stands for a row, the tag picks the entity's class too. */
function newVariantOf(
  state: PatchState,
  type: TaggedType,
  tag: unknown,
  model: Class | undefined,
  related: EntityType | undefined,
  reading: Reading,
  raw: object,
): Subject {
  const subject = subjectOf(state, undefined, model, related, reading, raw);
  if (!related || !model || entityTypeOfClass(model) || typeof tag !== 'string') return subject;
  const subtypes = related.subtypes();
  const subtype = [related, ...subtypes].find((each) => each.discriminator() === tag);
  if (subtype) return subjectOf(state, undefined, model, subtype, reading, raw);
  if (subtypes.length > 0 && type.variants.has(tag)) {
    throw new SchemaError(
      `No subclass of ${related.entityClass.name} is stored as "${tag}". Give each variant the tag that the ORM has for it`,
    );
  }
  const isDeclared = layoutOf(model, reading.view, 'input').keys.entries.has(type.key);
  return isDeclared ? subject : { ...subject, tag: { key: type.key, value: tag } };
}
