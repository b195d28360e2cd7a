import { BoundedCache } from '../support/bounded-cache.js';
import type { Route } from './route.js';
import { decodeComponent, type PairScanner } from './urlencoded.js';

/** An encoded key that was seen before. */
export interface KnownKey {
  readonly codes: readonly number[];
  readonly route: Route;
  /** Its place in the table. */
  readonly slot: number;
  /** The slot of the key that came after it last time. A number, so that it keeps nothing alive. */
  next: number;
}

const CAPACITY = 2048;
const LONGEST_GUESS = 128;

/** The routes of encoded keys. A form sends its keys in the same order each time, so the next is guessed. */
export class KeyMemory {
  private readonly slots: KnownKey[] = [];
  private readonly byText: BoundedCache<KnownKey>;
  private count = 0;
  private first = 0;

  constructor(routeOf: (key: string) => Route) {
    this.byText = new BoundedCache(CAPACITY, (encoded) => {
      const slot = this.count++ % CAPACITY;
      const isGuessed = encoded.length <= LONGEST_GUESS;
      const codes = isGuessed ? encoded.split('').map((unit) => unit.charCodeAt(0)) : [];
      const known = { codes, route: routeOf(decodeComponent(encoded)), slot, next: slot };
      if (isGuessed) this.slots[slot] = known;
      return known;
    });
  }

  /** The key that the scanner is at, which follows `previous`. */
  recognize(scanner: PairScanner, previous: KnownKey | undefined): KnownKey {
    const guess = this.slots[previous ? previous.next : this.first];
    if (guess && scanner.hasKey(guess.codes)) return guess;
    const known = this.byText.get(scanner.key());
    if (previous) previous.next = known.slot;
    else this.first = known.slot;
    return known;
  }
}
