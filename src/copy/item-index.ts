/** Finds the items of a `mergeBy` list by key, in constant time. Of two with one key, the first counts. */
export class ItemIndex<Item = unknown> {
  private readonly positions = new Map<unknown, number>();

  /** `keyOf` gives what a `Map` can compare, or `undefined` for an item with no key. */
  constructor(items: readonly Item[], keyOf: (item: Item) => unknown) {
    items.forEach((item, position) => this.add(keyOf(item), position));
  }

  add(key: unknown, position: number): void {
    if (key !== undefined && !this.positions.has(key)) this.positions.set(key, position);
  }

  /** Where the item with this key stands. */
  find(key: unknown): number | undefined {
    return this.positions.get(key);
  }

  /** Like {@link find}, but each item is found only once. */
  take(key: unknown): number | undefined {
    const position = this.positions.get(key);
    this.positions.delete(key);
    return position;
  }
}
