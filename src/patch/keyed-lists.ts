import { isBlankRow } from '../codec/read/blank-rows.js';
import { unpacked } from '../codec/read/json-text.js';
import { reportGap } from '../codec/read/lists.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { asBag } from '../codec/read/locate.js';
import { tagIn } from '../codec/read/tagged.js';
import { ItemIndex } from '../copy/item-index.js';
import { isBareKey, keyText, keyValuesOf } from '../copy/object-key.js';
import * as say from '../errors/english.js';
import type { Draft } from '../instance/draft.js';
import { isSameValue } from '../instance/same-value.js';
import type { Relation } from '../orm/entity-type.js';
import { keyOf } from '../schema/key.js';
import { wholeOf } from '../schema/members.js';
import { isListType, mayBeObject, UNKNOWN, type RefType, type Type } from '../schema/type.js';
import { isList, isSet } from '../support/objects.js';
import { givenKeyOf, hasKey, matchText, type GivenKey } from './given-key.js';
import type { Purpose } from './models.js';
import { refuseKey } from './objects.js';
import { readerIn, type Entry, type PatchState } from './patch-state.js';
import { objectNamed, readRefKey } from './refs.js';
import { editHeld, isLoadedFor, isUnloaded, newObject, notLoaded, waysBack } from './related.js';
import { describeChange } from './subject.js';

/**
 * Plans a change of a list whose items can be told apart: by `mergeBy`, or by their key. `false`,
 * having done nothing, for any other list, and for one that is best compared as a whole first.
 */
export function patchKeyedList(
  state: PatchState,
  entry: Entry,
  items: readonly unknown[],
  depth: number,
  isWholeRead: boolean,
): boolean {
  const { type, draft, current, mergeBy } = entry;
  const [listType, otherList] = (type.kind === 'union' ? type.members : [type]).filter(isListType);
  // Only the union's reader can tell which of its lists is meant.
  if (otherList) return false;
  const relation = draft.relationAt(entry.key);
  if (!listType && !(relation && type.kind === 'unknown')) return false;
  const { view, origin } = entry.reading;
  if (listType && !origin && (listType.item.inJson || view.settings.coerces)) {
    items = items.map((item) => unpacked(listType.item, item, view, state.context));
  }
  const list = new KeyedList(state, { ...entry, type: listType?.item ?? UNKNOWN }, relation, items);
  const isShared = relation !== undefined && relation.kind !== 'embedded list';
  if (!list.ref && !isShared) {
    // Only the union's reader can tell which of its members an item is.
    const item = listType?.item;
    if (item?.kind === 'union' && item.members.filter(mayBeObject).length > 1) return false;
    const isMatched = mergeBy !== undefined && isList(current);
    if (listType?.kind === 'set' || !(isMatched || list.ownKey.length > 0)) return false;
  }
  if (!list.ref && mergeBy === undefined && !isWholeRead && !list.namesAny()) return false;

  if (isUnloaded(entry) && (mergeBy !== undefined || !relation!.isReplacedUnloaded))
    throw notLoaded(entry);
  if (depth >= state.context.maxDepth) state.context.tooDeep();
  else list.plan(listType?.kind === 'set', depth);
  return true;
}

class KeyedList {
  readonly ref: RefType | undefined;
  /** The key of the items' class, if it has one. */
  readonly ownKey: readonly string[];
  private byOwnKey: ItemIndex | undefined = undefined;
  private readonly held: readonly unknown[];
  /** The properties by which items are matched. */
  private readonly by: readonly string[];
  private readonly strategy: PatchState['lists'];
  private readonly purpose: Purpose;

  /** The entry is the list's, but has the type of its items. */
  constructor(
    private readonly state: PatchState,
    private readonly entry: Entry,
    private readonly relation: Relation | undefined,
    private readonly items: readonly unknown[],
  ) {
    const { type, current, mergeBy, mode, draft } = entry;
    this.ref = type.kind === 'ref' ? type : undefined;
    this.held = isList(current) || isSet(current) ? [...current] : [];
    const { subject } = this.describe(this.held[0], items.find(isDictionary) ?? {});
    const key = this.ref ? keyOf(this.ref.model) : subject.key;
    const back = waysBack(subject, draft, relation, draft.target);
    this.ownKey = key;
    this.by =
      mergeBy === undefined || this.ref ? key.filter((part) => !back.includes(part)) : [mergeBy];

    const isShared = relation !== undefined && relation.kind !== 'embedded list';
    if (mergeBy === undefined) this.strategy = isShared ? 'sync' : 'replace';
    else this.strategy = mode === 'merge' ? state.lists : 'replace';
    this.purpose = {
      kind: this.strategy === 'replace' ? 'reset' : 'merge',
      settled: [...this.by, ...back],
      keepsHidden: mergeBy === undefined || entry.keepsHidden,
    };
  }

  namesAny(): boolean {
    return this.items.some(
      (item) => !isDictionary(item) || this.keyIn(item, this.by) !== undefined,
    );
  }

  plan(isSetType: boolean, depth: number): void {
    const { state, entry, held, items } = this;
    const { context } = state;
    const { draft, key, current } = entry;
    const isInPlace = this.strategy === 'merge' && isList(current);
    const result: unknown[] = isInPlace ? current : this.strategy === 'merge' ? [...held] : [];
    const list = isInPlace ? draft.child(key, current) : draft.child(key, result, held);
    const index = new ItemIndex(held, (item) => matchText(keyValuesOf(item, this.by), entry.type));
    const named = new Set<string>();
    // Only a row can be named in two ways: by `mergeBy`, and by its key.
    const used = this.relation && new Set<number>();
    let { length } = result;

    for (let i = 0; i < items.length && !context.stopped; i++) {
      const mark = context.count;
      const raw = items[i];
      const given = raw === undefined ? reportGap(context) : this.keyNamedBy(raw, depth + 1);
      if (
        !given &&
        !entry.reading.origin &&
        isBlankRow(entry.type, raw, entry.reading.view, context, depth + 1)
      )
        continue;
      const text = matchText(given?.values, entry.type);
      const matched = index.find(text);
      const found = matched ?? this.findByOwnKey(raw);
      const isRepeat = text !== undefined && named.size === named.add(text).size;
      if (context.failedSince(mark) || (this.ref && (isRepeat || !given))) {
        // A refused key has its issue, and naming a reference twice names it once.
      } else if (isRepeat && !given!.mayBeDefault && !this.takesRepeats(given!)) {
        context.report(say.repeatedItem(this.by));
      } else if (used && found !== undefined && !isRepeat && used.size === used.add(found).size) {
        context.report(say.repeatedItem(this.ownKey));
      } else if (found === undefined || isRepeat) {
        const item = this.newItem(
          list,
          length,
          raw,
          given?.mayBeDefault ? undefined : given,
          depth + 1,
        );
        if (isInPlace) list.write(length++, undefined, item);
        else length = result.push(!given && this.isHeldAt(i, item) ? held[i] : item);
      } else {
        if (this.strategy !== 'merge') length = result.push(held[found]);
        const at = this.strategy === 'merge' ? found : length - 1;
        const other = this.editItem(list, at, held[found], raw, matched === undefined, depth + 1);
        if (other !== held[found] && isInPlace) list.write(at, held[found], other);
        else if (other !== held[found]) result[at] = other;
      }
      if (context.count !== mark) context.nest(mark, i, items);
    }
    list.finish();
    if (!isInPlace) this.replaceList(result, isSetType);
  }

  /** An item with a new `mergeBy` value may still be a held row, which must not stand in the list twice. */
  private findByOwnKey(raw: unknown): number | undefined {
    const { ownKey, entry } = this;
    if (this.ref || !this.relation || entry.mergeBy === undefined || !isDictionary(raw))
      return undefined;
    const given = ownKey.includes(entry.mergeBy) ? undefined : this.keyIn(raw, ownKey);
    if (!given || given.isLocked || given.mayBeDefault) return undefined;
    this.byOwnKey ??= new ItemIndex(this.held, (item) => keyText(keyValuesOf(item, ownKey)));
    return this.byOwnKey.find(keyText(given.values));
  }

  /** A list that is replaced may have two items with one value, unless that names a row or a held item. */
  private takesRepeats({ isLocked }: GivenKey): boolean {
    return this.strategy === 'replace' && !this.relation && !isLocked;
  }

  /** Among items with keys, one with none is known by its place, if it was sent back as it was shown. */
  private isHeldAt(index: number, item: unknown): boolean {
    const { type, mergeBy, reading } = this.entry;
    const held = this.held[index];
    if (mergeBy !== undefined || this.relation || keyValuesOf(held, this.by)) return false;
    return isSameValue(type, held, item, reading.view);
  }

  private replaceList(result: unknown[], isSetType: boolean): void {
    const { held, relation } = this;
    const { draft, key, current } = this.entry;
    const isHeld = isList(current) || isSet(current);
    if (isHeld && result.length === held.length && result.every((item, i) => item === held[i]))
      return;
    const write = draft.write(
      key,
      isList(current) ? held : current,
      isSetType ? new Set(result) : result,
    );
    const kept = new Set(held);
    const isReordered =
      isHeld && result.length === held.length && result.every((item) => kept.has(item));
    // An order that is not stored is no change.
    if (isReordered && (isSetType || (relation && !relation.isOrdered))) write.kind = 'quiet';
  }

  private describe(held: unknown, raw: object): ReturnType<typeof describeChange> {
    const related = this.relation?.target(this.entry.draft.target);
    return describeChange(this.state, this.entry, isBareKey(held) ? undefined : held, related, raw);
  }

  private keyIn(raw: object, properties: readonly string[]): GivenKey | undefined {
    // A held item may be of a class that declares more than the list does.
    const { type, reading } = this.entry;
    const isNamed = type.kind === 'tagged' && tagIn(asBag(raw)!, type, reading.view) !== undefined;
    const sample = isNamed ? undefined : this.held[0];
    return givenKeyOf(raw, properties, this.describe(sample, raw).subject, this.state.context);
  }

  private keyNamedBy(raw: unknown, depth: number): GivenKey | undefined {
    const { ref, state, entry, by } = this;
    const isKey = !ref && this.takesBareKey(raw);
    if (!ref && !isKey) return isDictionary(raw) ? this.keyIn(raw, by) : undefined;
    const values = ref ? readRefKey(state, entry, ref, raw, depth) : keyValuesOf(raw, by);
    return values && { values, isLocked: false, isFit: true, mayBeDefault: false, place: [] };
  }

  /** Where a relation is declared as a list of numbers, or not at all, a number is a key. */
  private takesBareKey(raw: unknown): boolean {
    const isTyped = (type: Type): boolean => type.kind === 'model' || type.kind === 'tagged';
    return !!this.relation && raw !== null && isBareKey(raw) && !isTyped(this.entry.type);
  }

  /** The item that stands here afterwards: the held one, unless the change is another variant. */
  private editItem(
    list: Draft,
    at: number,
    held: unknown,
    raw: unknown,
    isRenamed: boolean,
    depth: number,
  ): unknown {
    if (this.ref || raw === held || !isDictionary(raw) || isBareKey(raw)) return held;
    const { subject, changes, isOtherVariant } = this.describe(held, raw);
    if (isOtherVariant) return this.replaceItem(list, at, held, raw, depth);
    const purpose = isRenamed
      ? { ...this.purpose, settled: this.purpose.settled.slice(1) }
      : this.purpose;
    editHeld(this.state, this.entry, subject, list, at, held, changes, purpose, depth);
    return held;
  }

  /** A stored row cannot change its class, so another variant is a new row, whose key the database must make. */
  private replaceItem(list: Draft, at: number, held: unknown, raw: object, depth: number): unknown {
    const { state, entry, relation } = this;
    const { subject, changes } = this.describe(undefined, raw);
    const given = this.keyIn(raw, subject.key);
    const isRow = subject.entity && relation && relation.kind !== 'embedded list';
    if (!isRow || !given || !hasKey(held, given))
      return this.newItem(list, at, raw, undefined, depth);
    if (relation.kind !== 'children' || !subject.entity.generatesKey) {
      refuseKey(state, given);
      return held;
    }
    const named = { ...given, isLocked: true };
    return newObject(state, entry, subject, list, at, changes, named, relation, depth);
  }

  private newItem(
    list: Draft,
    at: number,
    raw: unknown,
    given: GivenKey | undefined,
    depth: number,
  ): unknown {
    const { state, entry, relation } = this;
    const { context } = state;
    if (this.ref) return objectNamed(state, entry, this.ref.model, given!.values, raw);
    if (given && this.takesBareKey(raw))
      return objectNamed(state, entry, Object, given.values, raw);
    if (!isDictionary(raw)) return readerIn(entry.reading, entry.type)(raw, context, depth);

    const { subject, changes } = this.describe(undefined, raw);
    if (given?.isLocked && this.strategy === 'sync' && !isLoadedFor(subject, raw)) {
      if (isUnloaded(entry)) throw notLoaded(entry);
      const mark = context.count;
      context.report(say.unknownItem);
      return context.nestPath(mark, given.place);
    }
    const own = entry.mergeBy === undefined ? given : this.keyIn(raw, subject.key);
    const key = own?.mayBeDefault ? undefined : own;
    return newObject(
      state,
      { ...entry, type: wholeType(entry) },
      subject,
      list,
      at,
      subject.entity ? changes : raw,
      key,
      relation,
      depth,
    );
  }
}

/** A new item must be complete, also where only a partial DTO describes it. */
function wholeType({ type, reading, mergeBy }: Entry): Type {
  if (!reading.isLent || mergeBy === undefined) return type;
  if (!wholeTypes.has(type)) {
    let whole = type;
    if (type.kind === 'model') whole = { ...type, model: wholeOf(type.model) };
    if (type.kind === 'tagged') {
      const variants = new Map([...type.variants].map(([tag, model]) => [tag, wholeOf(model)]));
      whole = { ...type, variants, fallback: type.fallback && wholeOf(type.fallback) };
    }
    wholeTypes.set(type, whole);
  }
  return wholeTypes.get(type)!;
}

const wholeTypes = new WeakMap<Type, Type>();
