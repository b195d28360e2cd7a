import { SchemaError } from '../../decorators/schema-error.js';
import { isLoaded } from '../codec/read/ref.js';
import { isBareKey, isStored, keyValuesOf } from '../copy/object-key.js';
import * as say from '../errors/english.js';
import { Draft } from '../instance/draft.js';
import { isUnselectedInGroup } from '../orm/entities.js';
import { keyOnly, type Relation } from '../orm/entity-type.js';
import { qualifiedName } from '../schema/facts.js';
import { isObject } from '../support/objects.js';
import { givenKeyOf, hasKey, type GivenKey } from './given-key.js';
import { MERGE, type Purpose } from './models.js';
import { patchHeld, patchObject, refuseKey } from './objects.js';
import { readerIn, type Entry, type PatchState } from './patch-state.js';
import type { Subject } from './subject.js';

/** What an object holds under one key. */
type Held = Pick<Entry, 'draft' | 'key' | 'current'>;

const POINT: Purpose = { kind: 'point', settled: [] };

/** What an entry's relation holds or, if that is not loaded, the key that its column has for it. */
export function heldOrKey({ draft, key, current }: Entry): unknown {
  const foreignKey = draft.relationAt(key)?.foreignKey;
  return current === undefined && foreignKey !== undefined ? draft.read(foreignKey) : current;
}

/** Whether the entry is a relation of a stored entity, and what it holds is not known. */
export function isUnloaded({ draft, key }: Held): boolean {
  const { entity, target } = draft;
  return !!draft.relationAt(key) && !entity!.isLoaded(target, key as string) && isStored(target);
}

/** Whether the entry is a column that its stored entity was loaded without. Merging into nothing would erase the rest of it. */
export function isUnselected({ draft, key, current }: Held): boolean {
  const { entity, target } = draft;
  if (!entity) return current === undefined && isUnselectedInGroup(target, String(key));
  // A getter may show something for a column that is not there.
  const stored = current === undefined ? current : entity.storeOf(target)[key as string];
  if (stored !== undefined || draft.isNew) return false;
  const isColumn = draft.relationAt(key)?.kind.startsWith('embedded') ?? true;
  return isColumn && entity.isSelected?.(target, key as string) === false && isStored(target);
}

export function notLoaded({ draft, key }: Held): SchemaError {
  const name = qualifiedName(draft.target, key);
  return new SchemaError(
    `${name} is not loaded, so what it holds is not known. Load it with the entity; on a new one, set it to null or []`,
  );
}

/** Plans a change of one object that has a key, or stands in a relation. `subjectFor` describes a held or a new one. */
export function patchRelated(
  state: PatchState,
  entry: Entry,
  subjectFor: (held?: unknown) => Subject,
  changes: object,
  depth: number,
): void {
  const { draft, key, current } = entry;
  if (changes === current) return;
  const relation = draft.relationAt(key);
  const held = heldOrKey(entry) ?? undefined;
  const subject = subjectFor(isBareKey(held) ? undefined : held);
  let given = givenKeyOf(changes, subject.key, subject, state.context);
  if (given?.mayBeDefault && !hasKey(held, given)) given = undefined;
  const isUnknown = heldOrKey(entry) !== null && isUnloaded(entry);

  if (held !== undefined && (!given || hasKey(held, given))) {
    const isShared = relation?.kind === 'one';
    const isMerged = entry.mode === 'merge' || isShared || isPointedAt(draft);
    const purpose: Purpose = isMerged
      ? MERGE
      : { kind: 'reset', settled: [], keepsHidden: entry.keepsHidden };
    return editHeld(
      state,
      entry,
      subject,
      draft,
      key,
      isUnknown ? undefined : held,
      changes,
      purpose,
      depth,
      given,
    );
  }
  const isTaken = isLoadedFor(subject, changes);
  if (isUnknown && held === undefined && !isTaken && (!given || given.isLocked))
    throw notLoaded(entry);
  if (given?.isLocked && !isTaken) return refuseKey(state, given);
  const next = newObject(state, entry, subjectFor(), draft, key, changes, given, relation, depth);
  draft.write(key, current, next);
}

/** Plans to put a new row in place of a related one of another variant. A stored row cannot change its class. */
export function replaceRelated(
  state: PatchState,
  entry: Entry,
  subject: Subject,
  changes: object,
  depth: number,
): void {
  const { draft, key, current } = entry;
  const given = givenKeyOf(changes, subject.key, subject, state.context);
  const named = given?.mayBeDefault ? undefined : given;
  const isRefused = named && (named.isLocked || hasKey(current, named));
  if (isRefused && !isLoadedFor(subject, changes)) return refuseKey(state, named);
  const relation = draft.relationAt(key);
  const next = newObject(state, entry, subject, draft, key, changes, named, relation, depth);
  draft.write(key, current, next);
}

/** Whether the draft is of a stored row that the patch has named by its key, and may know no more of. */
function isPointedAt({ isNew, entity, target }: Draft): boolean {
  return isNew && entity !== undefined && isStored(target);
}

/** Edits the object that a change names. One that is not loaded may be named, but not edited. */
export function editHeld(
  state: PatchState,
  entry: Entry,
  subject: Subject,
  parent: Draft,
  key: unknown,
  held: unknown,
  changes: object,
  purpose: Purpose,
  depth: number,
  given?: GivenKey,
): void {
  if (isObject(held) && !isBareKey(held)) {
    const child = parent.child(key, held);
    patchHeld(state, subject, child, changes, purpose, depth, given);
    return child.finish();
  }
  const scratch = new Draft({});
  const settled = [...purpose.settled, ...subject.key];
  const reading = { ...subject.reading, view: subject.reading.view.with({ validate: false }) };
  patchObject(state, { ...subject, reading }, scratch, changes, { kind: 'point', settled }, depth);
  if (scratch.size > 0) throw notLoaded(entry);
}

/** Whether a change is itself a loaded object of the right class, which is then assigned as it is. */
export function isLoadedFor({ entity, model, reading }: Subject, changes: unknown): boolean {
  const expected = entity?.entityClass ?? model;
  return expected !== undefined && isLoaded(expected, changes, reading.origin === undefined);
}

/** The object that a change stands for where none is held, ready to be written under `key` of `parent`. */
export function newObject(
  state: PatchState,
  { draft: holder, type }: Entry,
  subject: Subject,
  parent: Draft,
  key: unknown,
  changes: object,
  given: GivenKey | undefined,
  relation: Relation | undefined,
  depth: number,
): unknown {
  const { entity } = subject;
  if (isLoadedFor(subject, changes)) return changes;
  if (!entity) return readerIn(subject.reading, type)(changes, state.context, depth);

  const fill = (next: object, purpose: Purpose): void =>
    patchObject(state, subject, parent.newChild(key, next), changes, purpose, depth);

  // Embedded columns are part of their holder's row, which defaults would overwrite.
  if (relation?.kind === 'embedded' && isPointedAt(holder)) {
    const next = keyOnly(entity.entityClass, {});
    fill(next, POINT);
    return next;
  }

  // A child that brings a key which the database does not count up is a new row.
  const mayExist =
    relation?.kind === 'children'
      ? entity.generatesKey && !entity.takesGivenKey
      : !relation?.kind.startsWith('embedded');
  const values = given && !given.isLocked && mayExist ? given.values : undefined;
  if (!values) {
    const next = entity.create();
    const settled = [
      ...waysBack(subject, holder, relation, next),
      ...(given?.isLocked ? subject.key : []),
    ];
    fill(next, { kind: 'fill', settled });
    if (subject.tag)
      parent.newChild(key, next).write(subject.tag.key, undefined, subject.tag.value);
    return next;
  }
  // A key that does not fit is reported with the other values, so the ORM must not meet it first.
  const mark = state.context.count;
  const next = given!.isFit ? referenceTo(state, subject, values, holder, relation) : undefined;
  if (state.context.count !== mark) return undefined;
  fill(next ?? {}, POINT);
  return next;
}

/** An entity that stands for the stored row with this key. `undefined` after an issue. */
export function referenceTo(
  { context }: PatchState,
  { entity, key }: Pick<Subject, 'entity' | 'key'>,
  values: Record<string, unknown>,
  holder: Draft,
  relation: Relation | undefined,
): object | undefined {
  const isPrimary = (name: string): boolean =>
    entity!.key.includes(name) || (name === 'id' && entity!.key[0] === '_id');
  if (!key.every(isPrimary)) {
    throw new SchemaError(
      `${entity!.entityClass.name} is named by ${key.join(' and ')}, which is not its primary key. Declare the field with ref, and pass the option resolve`,
    );
  }
  if (relation?.joinsBy !== undefined) {
    throw new SchemaError(
      `${entity!.entityClass.name} is joined by ${relation.joinsBy}, which its key does not give. Declare the field with ref, and pass the option resolve`,
    );
  }
  const isWhole = keyValuesOf(values, key) !== undefined;
  const reference = isWhole ? entity!.reference(values, holder.storedHolder()) : undefined;
  if (reference && keyValuesOf(reference, entity!.key)) return reference;
  context.report(say.brokenKey);
  return undefined;
}

/** The properties by which a child points to its holder. The ORM sets those. */
export function waysBack(
  { entity }: Pick<Subject, 'entity'>,
  holder: Draft,
  relation: Relation | undefined,
  child: object,
): string[] {
  if (!entity || relation?.kind !== 'children') return [];
  const { inverse, inverseKey } = relation;
  const ways = [...entity.relations].flatMap(([property, back]) => {
    const leadsBack =
      back.kind === 'one' && holder.target instanceof (back.target(child)?.entityClass ?? Draft);
    const isInverse =
      (inverse ?? property) === property && (!inverseKey || inverseKey === back.foreignKey);
    return leadsBack && isInverse ? [property, ...(back.foreignKey ? [back.foreignKey] : [])] : [];
  });
  return inverseKey === undefined ? ways : [...ways, inverseKey];
}
