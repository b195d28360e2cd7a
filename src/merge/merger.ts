import { clone, cloneApart } from '../copy/clone.js';
import { copiedProperties } from '../copy/instances.js';
import type { Journal } from '../copy/journal.js';
import type { Context } from '../errors/context.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { modelsIn } from '../schema/reachable.js';
import { schemaOf } from '../schema/schema.js';
import { equal } from '../copy/equal.js';
import { hasOwn, isList, isMap, isObject, isPlain, isReserved } from '../support/objects.js';
import { readEntry, toKey, writeEntry, writeKey, type Bag, type Key } from '../support/objects.js';
import { ListMerger, type ItemMerger, type ListStrategy, type Match } from './lists.js';
import type { MergeOptions } from './options.js';

/** Whether a value has entries to merge. An instance of a class that is no model is one whole value. */
function hasEntries(value: object): boolean {
  return isPlain(value) || isMap(value) || modelOf(value) !== undefined;
}

/** Merges values into a left side that it may change. All that it takes from the right is copied. */
export class Merger implements ItemMerger {
  readonly path: Key[] = [];
  /** The nearest field above the values being merged. */
  private owner: Field | undefined = undefined;
  private lists: ListMerger | undefined = undefined;
  /** The lists that `'collect'` made, which a third value joins rather than wraps. */
  private collected: Set<unknown> | undefined = undefined;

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
    if (left === undefined) return cloneApart(right);
    const isMerged =
      isObject(left) &&
      isObject(right) &&
      !this.collected?.has(left) &&
      this.mergeInto(left, right, field, match);
    return isMerged ? left : this.resolve(left, right);
  }

  append(list: unknown[], item: unknown): void {
    this.put(list, list.length, cloneApart(item));
  }

  mergeItem(holder: object, key: unknown, right: unknown, match?: Match, field?: Field): void {
    if (right === undefined || this.stopped) return;
    const left = readEntry(holder, key);
    const mark = this.context.count;
    this.path.push(toKey(key));
    const { owner } = this;
    this.owner = field ?? owner;
    const value = this.combine(left, right, field, match);
    this.owner = owner;
    this.path.pop();
    if (value !== left) this.put(holder, key, value);
    if (this.context.count !== mark) this.context.nest(mark, toKey(key), holder);
  }

  private put(holder: object, key: unknown, value: unknown): void {
    if (this.journal) this.journal.write(holder, key, value);
    else writeEntry(holder, key, value);
  }

  private mergeInto(left: object, right: object, field?: Field, match?: Match): boolean {
    const strategy = isList(left) || left instanceof Set ? this.strategyFor(field) : undefined;
    const isOpen = this.options.deep !== false || this.path.length === 0 || match !== undefined;
    const isMergeable = strategy
      ? isList(left) && isList(right)
      : isOpen && hasEntries(left) && hasEntries(right) && !areVariants(left, right, this.owner);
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
    const model = modelOf(left);
    const fields = model && schemaOf(model).byAnyName;
    for (const name of isMap(right) ? right.keys() : copiedProperties(right)) {
      const value = isMap(right) ? right.get(name) : (right as Bag)[name as string];
      const field = fields?.get(name as string);
      const key = isMap(left) ? name : (field?.property ?? toKey(name));
      if (model && isReserved(left, key as Key)) continue;
      if (match && isSharedKey(match, key, readEntry(left, key), value)) continue;
      this.mergeItem(left, key, value, undefined, field);
    }
  }

  private mergePlain(left: Bag, right: Bag): void {
    const { onConflict = 'replace' } = this.options;
    const overwrites = onConflict === 'replace' && !this.journal;
    for (const key in right) {
      if (!hasOwn(right, key)) continue;
      const value = right[key];
      if (!overwrites || isObject(value)) this.mergeItem(left, key, value);
      else if (value !== undefined) writeKey(left, key, value);
    }
  }

  private resolve(left: unknown, right: unknown): unknown {
    const { onConflict = 'replace' } = this.options;
    if (left instanceof Set && right instanceof Set && this.strategyFor(undefined)) {
      const items = [...(left as Set<unknown>)];
      new ListMerger(this).merge(items, [...(right as Set<unknown>)], 'union');
      return new Set(items);
    }
    switch (onConflict) {
      case 'replace':
        return cloneApart(right);
      case 'keep':
        return left;
      case 'error':
        if (!equal(left, right))
          this.context.report('conflict', 'expected the same value on both sides');
        return left;
      case 'collect': {
        const list = this.collected?.has(left) ? (left as unknown[]) : [left];
        (this.collected ??= new Set()).add(list);
        list.push(cloneApart(right));
        return list;
      }
      default: {
        const value = onConflict(left, clone(right), [...this.path]);
        return value === undefined ? left : value;
      }
    }
  }
}

/** Two variants of a union are different things, not two states of one. */
function areVariants(left: object, right: object, field: Field | undefined): boolean {
  const model = field && modelOf(right);
  if (!model || left instanceof model) return false;
  return modelOf(left) !== undefined && modelsIn(field.type).length > 1;
}

function isSharedKey(
  { key, property }: Match,
  name: unknown,
  left: unknown,
  right: unknown,
): boolean {
  return property === undefined ? left === key && right === key : name === property;
}
