import type { Validator } from '../../decorators/validator-registry.js';
import { isList } from '../support/objects.js';

const LONGEST_SEARCHED = 1000;

/** A list whose `indexOf` takes constant time. What `map` makes of it is one too. */
class IndexedList extends Array<unknown> {
  #firstPlaces: Map<unknown, number> | undefined;

  override indexOf(item: unknown, from?: number): number {
    if (from !== undefined) return super.indexOf(item, from);
    if (Number.isNaN(item)) return -1;
    this.#firstPlaces ??= this.reduceRight<Map<unknown, number>>(
      (places, each, i) => places.set(each, i),
      new Map(),
    );
    return this.#firstPlaces.get(item) ?? -1;
  }
}

/** `@ArrayUnique` searches the list for each of its items, which takes minutes for one request. */
export function withIndexedLists(validator: Validator): Validator {
  return {
    validate: (value, args) =>
      validator.validate(
        isList(value) && value.length > LONGEST_SEARCHED ? IndexedList.from(value) : value,
        args,
      ),
    defaultMessage: (args) => validator.defaultMessage!(args),
  };
}
