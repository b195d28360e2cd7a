import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { unpacked, viewInsideJson } from '../codec/read/json-text.js';
import { rowsSpelledIn } from '../codec/read/lists.js';
import { readUnknown } from '../codec/read/unknown.js';
import { notesOf } from '../copy/input-notes.js';
import { isBareKey, keyText, keyValuesOf } from '../copy/object-key.js';
import type { Context } from '../errors/context.js';
import type { Draft, Write } from '../instance/draft.js';
import { isSameValue } from '../instance/same-value.js';
import { entityTypeOf, unwrap } from '../orm/entities.js';
import { classOf, modelOf } from '../schema/facts.js';
import { isRestricted } from '../schema/guards/restrictions.js';
import {
  isJsonText,
  memberFor,
  mergedAs,
  soleMemberFor,
  takesList,
  takesObject,
} from '../schema/members.js';
import { mayBeObject, modelsOf, type UnionType } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { entriesOf, isBag, isList, isMap, isObject, isSet, toKey } from '../support/objects.js';
import { patchDictionary, refuseUnfitKeys } from './dictionaries.js';
import { withHeldItems } from './held-items.js';
import { patchKeyedList } from './keyed-lists.js';
import { MERGE } from './models.js';
import { patchHeld } from './objects.js';
import type { Entry, PatchState } from './patch-state.js';
import { objectNamed, patchRef } from './refs.js';
import { heldOrKey, isUnselected, notLoaded, patchRelated, replaceRelated } from './related.js';
import { describeChange, subjectOf } from './subject.js';

/** Sends each pair of a held value and its change to the part that knows their kind. */
export class Patcher implements PatchState {
  readonly ignoresNulls: boolean;

  constructor(
    readonly context: Context,
    readonly view: View,
    readonly lists: PatchState['lists'],
    readonly hasAs: boolean,
  ) {
    this.ignoresNulls = view.settings.patching === 'ignoring nulls';
  }

  /** Plans the changes to the target itself. `as` governs it in place of its own class. */
  patchRoot(draft: Draft, changes: object, as: Class | undefined): void {
    const reading = { view: this.view, origin: undefined, isLent: false };
    const subject = subjectOf(this, draft.target, as, undefined, reading, changes);
    patchHeld(this, subject, draft, changes, MERGE, 0);
  }

  merge(entry: Entry, given: unknown, depth: number, isWholeRead = false): boolean {
    const raw = unwrap(given);
    const { type } = entry;
    if (type.kind === 'ref') return raw !== null && patchRef(this, entry, type, raw, depth);
    if (raw !== null && isJsonText(type, entry.current)) throw heldAsText(entry);
    const { reading } = entry;
    const data = reading.origin ? raw : unpacked(type, raw, reading.view, this.context);
    if (!Object.is(data, raw)) {
      const inside = { ...reading, view: viewInsideJson(reading.view) };
      return this.merge({ ...entry, reading: inside }, data, depth, isWholeRead);
    }
    const rows = reading.origin ? undefined : rowsSpelledIn(type, raw, reading.view);
    if (rows) return this.merge(entry, rows, depth, isWholeRead);
    if (!isObject(raw)) return false;
    const isMerged =
      entry.mode === 'merge' && (isList(raw) ? entry.mergeBy !== undefined : isDictionary(raw));
    if (isMerged && isUnparsed(entry)) throw heldAsText(entry);
    if (isMerged && isUnselected(entry)) throw notLoaded(entry);
    if (entry.draft.isCast && isDictionary(raw)) {
      const keys = Array.from(entriesOf(raw), ([key]) => toKey(key));
      if (refuseUnfitKeys(entry, keys, this.context)) return true;
    }
    if (isList(raw) || isSet(raw))
      return patchKeyedList(this, entry, isList(raw) ? raw : [...raw], depth, isWholeRead);
    return (
      isDictionary(raw) && mayBeObject(type) && this.mergeObject(entry, raw, depth, isWholeRead)
    );
  }

  put(entry: Entry, given: unknown, depth: number): Write | undefined {
    const { draft, key, current, type, reading } = entry;
    if (isSameValue(type, current, given, reading.view)) return undefined;
    if (type.kind === 'union' && this.resetMember(entry, type, given, depth)) return undefined;
    const value = withHeldItems(type, current, given, reading.view);
    const relation = draft.relationAt(key);
    if (relation?.kind === 'one' && isBareKey(value)) return this.link(entry, value);
    if (draft.entity?.key.includes(key as string) && keyText({ current }) === keyText({ value })) {
      return undefined;
    }
    // Which rows a value means can only be seen now, if a transform or a separator hid it before.
    const isLinked = relation ?? ('item' in type ? type.item : type).kind === 'ref';
    if (isObject(value) && isLinked) {
      const view = reading.view.with({ validate: false });
      const read: Entry = {
        ...entry,
        reading: { view, origin: 'instance', isLent: reading.isLent },
      };
      if (this.merge(read, value, depth, true)) return undefined;
    }
    // An ORM may refill its own list in place.
    return draft.write(key, relation && isList(current) ? [...current] : current, value);
  }

  /** Only a whole object says which member of a union it is. If that is the held one's, this keeps what no client could send. */
  private resetMember(entry: Entry, union: UnionType, value: unknown, depth: number): boolean {
    const { current, mode, reading } = entry;
    const isEdit = mode === 'merge' || entry.keepsHidden;
    const type = isEdit && modelOf(value) && isBag(current) && memberFor(union, value);
    if (!type || modelsOf(type).length === 0 || type !== soleMemberFor(union, current))
      return false;
    if (!isRestricted(type) || Object.isFrozen(current)) return false;
    const view = reading.view.with({ validate: false, wasReadAlike: !reading.origin });
    const read = { ...reading, view, origin: 'instance' } as const;
    return this.merge(
      { ...entry, type, reading: read, mode: 'reset', keepsHidden: true },
      value,
      depth,
    );
  }

  /** Where a relation is declared as a number, or not at all, a number is a key. */
  private link(entry: Entry, value: unknown): Write | undefined {
    const { draft, key, current } = entry;
    const target = draft.relationAt(key)!.target(draft.target);
    const values = target && keyValuesOf(value, target.key);
    if (!values) return draft.write(key, current, value);
    if (keyText(keyValuesOf(heldOrKey(entry), target.key)) === keyText(values)) return undefined;
    return draft.write(key, current, objectNamed(this, entry, target.entityClass, values, value));
  }

  private mergeObject(entry: Entry, raw: object, depth: number, isWholeRead: boolean): boolean {
    const { draft, key, current, mode } = entry;
    const relation = draft.relationAt(key);
    const isUntyped = entry.type.kind === 'unknown';
    // A `Money` is one value, whichever side it is on.
    if (isUntyped && classOf(raw) && !isMap(raw) && !modelOf(raw) && !entityTypeOf(raw))
      return false;
    if (isUntyped && notesOf(raw)?.sentWhole && !isDictionary(current)) {
      this.put(entry, readUnknown(raw, this.context, depth), depth);
      return true;
    }
    const isHeld = isDictionary(current) && (isUntyped || !isBareKey(current) || isMap(current));
    const type = isUntyped ? entry.type : mergedAs(entry.type, isHeld ? current : {});
    if (!type && (isHeld || entry.type.kind !== 'tagged')) return false;

    if ((type?.kind === 'record' || type?.kind === 'map') && !modelOf(current)) {
      if (!isHeld || mode !== 'merge') return false;
      const child = draft.child(key, current);
      patchDictionary(this, type, child, raw, entry.reading, depth);
      child.finish();
      return true;
    }

    const related = relation?.target(draft.target);
    const held = isHeld ? current : undefined;
    const { subject, changes, isOtherVariant } = describeChange(this, entry, held, related, raw);
    if (isOtherVariant) {
      const isRow = relation?.kind === 'one' && subject.entity !== undefined;
      if (isRow) replaceRelated(this, entry, subject, changes, depth);
      return isRow;
    }
    const isOne = relation?.kind === 'one' || relation?.kind === 'embedded';
    // In untyped data, only a held object can say that this is about one with a key.
    if (isOne || (subject.key.length > 0 && (isHeld || !isUntyped))) {
      const subjectFor = (object?: unknown): typeof subject =>
        object === held
          ? subject
          : describeChange(this, entry, object, related ?? subject.entity, raw).subject;
      patchRelated(this, entry, subjectFor, subject.entity || isHeld ? changes : raw, depth);
      return true;
    }

    if (!isHeld || isWholeRead || mode === 'replace' || (mode === 'reset' && !subject.model))
      return false;
    const child = draft.child(key, current);
    patchHeld(
      this,
      subject,
      child,
      changes,
      mode === 'merge' ? MERGE : { kind: 'reset', settled: [], keepsHidden: entry.keepsHidden },
      depth,
    );
    child.finish();
    return true;
  }
}

/** Some drivers give a JSON column as text. */
function isUnparsed({ type, current }: Entry): boolean {
  if (typeof current !== 'string' || !/^\s*[[{]/.test(current)) return false;
  return type.kind !== 'union' && (takesObject(type) || takesList(type));
}

function heldAsText({ key, type }: Entry): SchemaError {
  return new SchemaError(
    `${String(key)} holds JSON text, so a patch cannot keep its other parts. ${type.inJson ? 'Read it with mapTo' : 'Parse it'} first`,
  );
}
