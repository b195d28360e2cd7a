import { DEFAULT_LIMITS } from '../../errors/limits.js';

/** About as many scalars as can be read in a heap of 512 MB. */
const MOST_VALUES = 3_800_000;
/** A list or a map takes the memory of this many scalars. */
const COLLECTION = 3;

/** How many keys and values a text may have. It grows with a raised limit on bytes. */
export function mostValues(maxBytes: number): number {
  return Math.round(MOST_VALUES * Math.max(1, maxBytes / DEFAULT_LIMITS.bytes));
}

/**
 * Whether a text has more keys and values than that, going by its punctuation. The parser holds
 * an event for each before it gives any back, so this must be known beforehand.
 */
export function isTooDense(text: string, most: number): boolean {
  if (text.length * COLLECTION <= most) return false;
  let count = 0;
  let previous = '';
  for (let at = 0; at < text.length && count <= most; at++) {
    const character = text[at]!;
    if (character === '[' || character === '{') count += COLLECTION;
    else if (character === ',') count += previous === ':' || previous === '}' ? 0 : 1;
    else if (character === ':' || character === '?') {
      if (text.charCodeAt(at + 1) > 32 && text[at - 1] !== '"') continue;
      // A key that ends its line opens a map, or has an empty value, which costs as much.
      const endsLine = text[at + 1] === '\n';
      count += previous === '-' ? 1 + COLLECTION : endsLine ? COLLECTION : 2;
    } else if (character === '-' && text.charCodeAt(at + 1) <= 32) {
      count += previous === '-' ? COLLECTION : 1;
    } else if (character !== '}' && character !== '\n') continue;
    previous = character;
  }
  return count > most;
}
