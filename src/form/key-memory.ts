import type { Route } from './route.js';
import type { PairScanner } from './urlencoded.js';

/** A key that was seen before. */
export interface KnownKey {
  readonly owner: KeyMemory;
  readonly text: string;
  readonly codes: readonly number[];
  readonly route: Route;
  /** Its place in the ring. */
  readonly slot: number;
  /** The slot of the key that came after it last time. A number, so that it keeps nothing alive. */
  next: number;
}

/** Enough for the largest form that the default limit allows. */
const CAPACITY = 12_000;
const LONGEST_KEY = 100;
const MOST_STEPS = 8;

/** All classes share one ring, where a new key replaces the oldest, so input cannot grow the heap. */
const ring: KnownKey[] = [];
let nextSlot = 0;

/** The routes of the keys that one position has seen. */
export class KeyMemory {
  private readonly byText = new Map<string, KnownKey>();
  private first = 0;

  constructor(private readonly routeOf: (key: string) => Route) {}

  find(key: string): KnownKey {
    return this.byText.get(key) ?? this.learn(key);
  }

  /** The key that the scanner is at. A form sends its keys in the same order each time, so it is guessed. */
  recognize(scanner: PairScanner, previous: KnownKey | undefined): KnownKey {
    const guess = ring[previous ? previous.next : this.first];
    if (guess?.owner === this && scanner.hasKey(guess.codes)) return guess;
    const known = this.find(scanner.key());
    if (previous) previous.next = known.slot;
    else this.first = known.slot;
    return known;
  }

  private learn(key: string): KnownKey {
    const codes =
      key.length <= LONGEST_KEY ? key.split('').map((unit) => unit.charCodeAt(0)) : undefined;
    // A slice keeps the whole request body that it was cut from alive; this copy does not.
    const text = codes ? String.fromCharCode(...codes) : key;
    const route = this.routeOf(text);
    const known = { owner: this, text, codes: codes ?? [], route, slot: nextSlot, next: nextSlot };
    if (!codes || route.steps.length > MOST_STEPS) return known;
    const oldest = ring[nextSlot];
    oldest?.owner.byText.delete(oldest.text);
    ring[nextSlot] = known;
    nextSlot = (nextSlot + 1) % CAPACITY;
    this.byText.set(text, known);
    return known;
  }
}
