import fc from 'fast-check';

/** All the choices of one case. */
class Throws {
  /** The choices that were not the simplest, in the order in which they were made. */
  readonly made = new Set<number>();
  readonly notes: (() => string)[] = [];

  constructor(
    readonly seed: number,
    readonly simplified: ReadonlySet<number>,
  ) {}
}

function mix(a: number, b: number): number {
  let hash = Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + Math.imul(b + 1, 0x297a2d39);
  hash = Math.imul(hash ^ (hash >>> 13), 0x9e3779b1);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/**
 * Random choices, of which the first alternative is always the simplest. A choice depends only on
 * the seed and its place. So the same place gives an equal value again, with no need to copy one,
 * and a failure shrinks one choice at a time while all the others stand.
 */
export class Dice {
  private count = 0;

  constructor(
    private readonly throws: Throws,
    private readonly place = throws.seed,
  ) {}

  /** The dice of a part. */
  at(label: string | number): Dice {
    let place = mix(this.place, -2);
    for (const character of String(label)) place = mix(place, character.charCodeAt(0));
    return new Dice(this.throws, place);
  }

  below(limit: number): number {
    return this.choose((random) => random % limit);
  }

  chance(odds: number): boolean {
    return this.choose((random) => Number(random < odds * 2 ** 32)) === 1;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  /** Up to `most` things, each of which can be shrunk away alone. */
  some<T>(most: number, make: (dice: Dice, index: number) => T, odds = 0.55): T[] {
    const indexes = [...Array(most).keys()].filter(() => this.chance(odds));
    return indexes.map((index) => make(this.at(index), index));
  }

  /** Adds to what a failure shows. */
  note(text: () => string): void {
    this.throws.notes.push(text);
  }

  [fc.toStringMethod](): string {
    return ['', ...new Set(this.throws.notes.map((text) => text())), ''].join('\n');
  }

  private choose(from: (random: number) => number): number {
    const choice = mix(this.place, this.count++);
    const result = this.throws.simplified.has(choice) ? 0 : from(choice);
    if (result !== 0) this.throws.made.add(choice);
    return result;
  }
}

type Shrinking = { throws: Throws; tried: number };

class DiceArbitrary extends fc.Arbitrary<Dice> {
  generate(random: fc.Random) {
    return this.rolled(new Throws(random.nextInt(0, 2 ** 31 - 1), new Set()), 0);
  }

  canShrinkWithoutContext(value: unknown): value is Dice {
    return value instanceof Dice;
  }

  /** It goes on from the last choice that could go, and only then tries the earlier ones again. */
  shrink(_dice: Dice, context: unknown) {
    if (!context) return fc.Stream.nil<fc.Value<Dice>>();
    const { throws, tried } = context as Shrinking;
    const made = [...throws.made];
    return fc.Stream.of(...made.keys()).map((step) => {
      const index = (tried + step) % made.length;
      const simplified = new Set(throws.simplified).add(made[index]!);
      return this.rolled(new Throws(throws.seed, simplified), index);
    });
  }

  private rolled(throws: Throws, tried: number) {
    return new fc.Value(new Dice(throws), { throws, tried });
  }
}

export const anyDice: fc.Arbitrary<Dice> = new DiceArbitrary();
