import { DistinctValues, identityOf } from '../copy/identity.js';
import { ItemIndex } from '../copy/item-index.js';
import { keyText, keyValuesOf, ownKeyOf } from '../copy/object-key.js';
import { isObject, type Key } from '../support/objects.js';
import { heldChildOf } from '../path/children.js';
import type { KeyPath, MergeOptions } from './options.js';

/** How lists are merged, when they are not simply replaced. */
export type ListStrategy = Exclude<MergeOptions['arrays'], 'replace' | undefined>;

/** What merging lists needs from the merge that it is part of. */
export interface ItemMerger {
  readonly path: KeyPath;
  readonly stopped: boolean;
  append(list: unknown[], item: unknown): void;
  /** `matchedOn` is the key that both items share, which is no conflict. */
  mergeItem(list: unknown[], index: Key, item: unknown, matchedOn?: Match): void;
}

/** The key by which two items were matched, and the property that holds it if that is known. */
export interface Match {
  readonly key: unknown;
  readonly property: string | undefined;
}

/** Merges lists in linear time. It keeps each list's index, as one list may be merged into many times. */
export class ListMerger {
  private readonly indexes = new Map<unknown[], ItemIndex>();
  private readonly distinct = new Map<unknown[], DistinctValues>();

  constructor(private readonly merger: ItemMerger) {}

  merge(left: unknown[], right: readonly unknown[], strategy: ListStrategy): void {
    // Merging a list into itself must not chase its own growth.
    const items = left === right ? [...right] : right;
    if (typeof strategy === 'object') this.byKey(left, items, strategy.by);
    else if (strategy === 'union') this.union(left, items);
    else if (strategy === 'append') items.forEach((item) => this.merger.append(left, item));
    else items.forEach((item, i) => this.merger.mergeItem(left, i, item));
  }

  private union(left: unknown[], right: readonly unknown[]): void {
    let seen = this.distinct.get(left);
    if (!seen) {
      this.distinct.set(left, (seen = new DistinctValues()));
      for (const item of left) seen.add(item);
    }
    for (const item of right) if (seen.add(item)) this.merger.append(left, item);
  }

  private byKey(
    left: unknown[],
    right: readonly unknown[],
    by: Extract<ListStrategy, object>['by'],
  ): void {
    const { merger } = this;
    const property = typeof by === 'string' ? by : undefined;
    const path = typeof by === 'string' ? [] : [...merger.path];
    // A list of plain values among the keyed ones has nothing but those values to go by.
    const keyOf = (item: unknown): unknown =>
      (typeof by === 'string' ? heldChildOf(item, by) : by(item, path)) ??
      (isObject(item) ? undefined : item);

    let index = this.indexes.get(left);
    if (!index)
      this.indexes.set(left, (index = new ItemIndex(left, (item) => nameOf(keyOf(item)))));
    for (let i = 0; i < right.length && !merger.stopped; i++) {
      const item = right[i];
      const key = keyOf(item);
      const at = key === undefined ? undefined : index.find(nameOf(key));
      if (at === undefined) {
        index.add(nameOf(key), left.length);
        merger.append(left, item);
      } else if (isObject(item)) merger.mergeItem(left, at, item, { key, property });
    }
  }
}

/** A related object is known by its key, however much else of it is loaded. */
function nameOf(key: unknown): unknown {
  return (isObject(key) && keyText(keyValuesOf(key, ownKeyOf(key)))) || identityOf(key);
}
