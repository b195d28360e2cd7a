import { keepTag } from '../codec/read/tagged.js';
import { clone, cloneApart } from '../copy/clone.js';
import { equal } from '../copy/equal.js';
import { isStored, keyText, keyValuesOf, ownKeyOf } from '../copy/object-key.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import { Draft } from '../instance/draft.js';
import { Journal, readHeld } from '../instance/journal.js';
import { needsCopy, workingCopyOf } from '../instance/working-copy.js';
import { entityTypeOf, isWrapper } from '../orm/entities.js';
import { assertEntities } from '../orm/entity-type.js';
import { isUnloaded, isUnselected, notLoaded } from '../patch/related.js';
import type { Field } from '../schema/field.js';
import type { TaggedType } from '../schema/type.js';
import {
  hasOwn,
  isBag,
  isList,
  isObject,
  isPlain,
  isSet,
  toKey,
  writeEntry,
  writeKey,
} from '../support/objects.js';
import type { Bag, Key } from '../support/objects.js';
import { areOthers, areOtherVariants, entriesFor, hasEntries } from './entries.js';
import { taggedIn, tagOf, type MergeEntry } from './entries.js';
import { ListMerger, type ItemMerger, type ListStrategy, type Match } from './lists.js';
import type { MergeOptions } from './options.js';

/** Merges values into a left side that it may change. All that it takes from the right is copied. */
export class Merger implements ItemMerger {
  readonly path: Key[] = [];
  /** The nearest field above the values being merged. */
  private owner: Field | undefined = undefined;
  /** The union that the nearest field above holds, on either side. */
  private tagged: TaggedType | undefined = undefined;
  private lists: ListMerger | undefined = undefined;
  /** The lists that `'collect'` made, which a third value joins rather than wraps. */
  private collected: Set<unknown> | undefined = undefined;

  /** Counts the writes that no entity has taken note of itself. */
  private writes = 0;

  constructor(
    private readonly options: MergeOptions,
    private readonly context: Context,
    private readonly journal: Journal | undefined,
  ) {}

  get stopped(): boolean {
    return this.context.stopped;
  }

  /** The merged value. It is `left` itself where that could take the changes. */
  combine(left: unknown, right: unknown, field?: Field, match?: Match): unknown {
    if (right === undefined) return left;
    if (left === undefined) return this.copy(right);
    const isMerged =
      isObject(left) &&
      isObject(right) &&
      !this.collected?.has(left) &&
      this.mergeInto(left, right, field, match);
    return isMerged ? left : this.resolve(left, right);
  }

  append(list: unknown[], item: unknown): void {
    this.put(list, list.length, this.copy(item));
  }

  mergeItem(holder: object, key: unknown, right: unknown, match?: Match, entry?: MergeEntry): void {
    if (right === undefined || this.stopped) return;
    const [field, source] = [entry?.field, entry?.source];
    const entity = entityTypeOf(holder);
    if (entity) this.journal?.guard(holder, entity);
    const held = readHeld(holder, key, entity);
    const isCopied = this.journal && needsCopy(holder, key, held, entity);
    const left = isCopied ? workingCopyOf(held) : held;
    if (entity && this.journal && left === undefined) this.assertLoaded(holder, key, right, field);
    const mark = this.context.count;
    this.path.push(toKey(key));
    const { owner, tagged, writes } = this;
    const declared = field ?? entry?.rightField;
    this.owner = field ?? owner;
    if (declared) this.tagged = taggedIn(declared.type);
    const value = this.combine(left, right, field, match);
    if (this.tagged && value !== left && isPlain(left)) this.keepTagOf(value, this.tagged);
    this.owner = owner;
    this.tagged = tagged;
    this.path.pop();
    if (entity?.relatesOnlyEntities && this.journal)
      assertEntities(
        entity,
        String(key),
        value,
        (item) => isBag(item) && !entityTypeOf(item) && !isWrapper(item),
      );
    if (value !== left || (isCopied && this.writes !== writes))
      this.put(holder, key, value, source && equal(value, right) ? source : undefined);
    else if (this.writes !== writes && !this.isOwnData(holder)) {
      this.journalFor().writeBack(holder, key, left as object);
    }
    if (entity) this.writes = writes;
    if (this.context.count === mark) return;
    this.context.nest(mark, toKey(key), holder);
    if (field) this.context.assign(mark, field);
  }

  /** What replaces plain data may be stored as it is, and its class would then no longer tell its tag. */
  private keepTagOf(value: unknown, type: TaggedType): void {
    const tag = tagOf(value, type);
    if (tag !== undefined && !isPlain(value)) keepTag(value as object, type, tag);
  }

  /** Merging into what an entity was loaded without would erase the rest of that at the next save. */
  private assertLoaded(
    holder: object,
    key: unknown,
    right: unknown,
    field: Field | undefined,
  ): void {
    if (!isObject(right) || this.options.deep === false) return;
    const held = { draft: new Draft(holder), key, current: undefined };
    const related = held.draft.relationAt(key)?.target(holder);
    const isMerged = isList(right)
      ? this.strategyFor(field) !== undefined
      : hasEntries(right) && !(related && keyValuesOf(right, related.key));
    if (isMerged && (isUnloaded(held) || isUnselected(held))) throw notLoaded(held);
  }

  private put(holder: object, key: unknown, value: unknown, source?: object): void {
    this.writes++;
    if (this.isOwnData(holder)) writeEntry(holder, key, value);
    else this.journalFor().write(holder, key, value, undefined, source);
  }

  /** A plain object or list that this merge made has no setter, and no observer. */
  private isOwnData(holder: object): boolean {
    return !this.journal && (holder.constructor === Object || isList(holder));
  }

  /** A copy needs no rollback, but its setters and its ORM are told of a change in the same way. */
  private journalFor(): Journal {
    return this.journal ?? new Journal();
  }

  /** An entity that the target's ORM may save stays itself, as its copy would be a second row. */
  private copy(value: unknown): unknown {
    if (!this.journal || !isObject(value)) return cloneApart(value);
    if (isList(value) && value.some(entityTypeOf))
      return Array.from(value, (item) => this.copy(item));
    return entityTypeOf(value) && isStored(value) ? value : cloneApart(value);
  }

  private mergeInto(left: object, right: object, field?: Field, match?: Match): boolean {
    const arePlain = left.constructor === Object && right.constructor === Object;
    const strategy =
      !arePlain && (isList(left) || isSet(left)) ? this.strategyFor(field) : undefined;
    const isOpen = this.options.deep !== false || this.path.length === 0 || match !== undefined;
    const isMergeable = strategy
      ? isList(left) && isList(right)
      : isOpen &&
        !(this.tagged && areOtherVariants(left, right, this.tagged)) &&
        (arePlain ||
          (hasEntries(left) &&
            hasEntries(right) &&
            !(this.path.length > 0 && areOthers(left, right, this.owner))));
    if (!isMergeable) return false;
    if (this.path.length >= this.context.maxDepth) this.context.tooDeep();
    else if (strategy)
      (this.lists ??= new ListMerger(this)).merge(left as unknown[], right as unknown[], strategy);
    else this.mergeEntries(left, right, match);
    return true;
  }

  private strategyFor(field: Field | undefined): ListStrategy | undefined {
    const { arrays, deep } = this.options;
    if (arrays === 'replace') return undefined;
    const by = deep === false ? undefined : field?.options.mergeBy;
    return by === undefined ? arrays : { by };
  }

  private mergeEntries(left: object, right: object, match: Match | undefined): void {
    if (left.constructor === Object && right.constructor === Object && !match) {
      return this.mergePlain(left as Bag, right as Bag);
    }
    // Another's key in the target would make the next save overwrite that row.
    const fixed = this.journal && keyValuesOf(left, ownKeyOf(left));
    for (const entry of entriesFor(left, right)) {
      const { key, value } = entry;
      if (match && isSharedKey(match, key, readHeld(left, key), value)) continue;
      if (!fixed || !hasOwn(fixed, key as Key)) this.mergeItem(left, key, value, undefined, entry);
      else if (value !== undefined && value !== null && this.options.onConflict !== 'keep') {
        const isOther = keyText({ value }) !== keyText({ held: fixed[key as Key] });
        if (isOther) this.context.reportAt(toKey(key), say.otherKey);
      }
    }
  }

  private mergePlain(left: Bag, right: Bag): void {
    const { onConflict = 'replace' } = this.options;
    const overwrites = onConflict === 'replace' && !this.journal;
    if (overwrites) this.writes++;
    for (const key in right) {
      if (!hasOwn(right, key)) continue;
      const value = right[key];
      if (!overwrites || isObject(value)) this.mergeItem(left, key, value);
      else if (value !== undefined) writeKey(left, key, value);
    }
  }

  private resolve(left: unknown, right: unknown): unknown {
    const { onConflict = 'replace' } = this.options;
    if (isSet(left) && isSet(right) && this.strategyFor(undefined)) {
      const items = [...left];
      new ListMerger(this).merge(items, [...right], 'union');
      return new Set(items);
    }
    if (typeof onConflict === 'function') {
      const value = onConflict(left, clone(right), [...this.path]);
      return value === undefined ? left : value;
    }
    switch (onConflict) {
      case 'replace':
        return this.copy(right);
      case 'keep':
        return left;
      case 'error':
        if (!equal(left, right)) this.context.report(say.valuesDiffer);
        return left;
      case 'collect': {
        const list = this.collected?.has(left) ? (left as unknown[]) : [left];
        (this.collected ??= new Set()).add(list);
        list.push(cloneApart(right));
        return list;
      }
    }
  }
}

function isSharedKey(
  { key, property }: Match,
  name: unknown,
  left: unknown,
  right: unknown,
): boolean {
  return property === undefined ? left === key && right === key : name === property;
}
