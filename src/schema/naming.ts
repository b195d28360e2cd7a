import type { Naming } from '../../decorators/options.js';
import { SchemaError } from '../../decorators/schema-error.js';

/** `userID`, `HTMLParser` and `line2_total` are each two words; digits stay with the word before. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})(?!\p{Lu}s(?!\p{Ll}))/gu, ' ')
    .toLowerCase()
    .split(/[\s_-]+/)
    .filter(Boolean);
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

const STYLES = new Map<Naming, (words: string[]) => string>([
  ['snake_case', (words) => words.join('_')],
  ['kebab-case', (words) => words.join('-')],
  ['camelCase', (words) => words.map((word, i) => (i > 0 ? capitalize(word) : word)).join('')],
  ['PascalCase', (words) => words.map(capitalize).join('')],
  ['SCREAMING_SNAKE_CASE', (words) => words.join('_').toUpperCase()],
]);

/** A property's outside name. Leading underscores, as in `_id`, are kept. */
export function applyNaming(property: string, naming: Naming | undefined): string {
  if (naming === undefined) return property;
  if (typeof naming === 'function') return naming(property);
  const style = STYLES.get(naming);
  if (style) return /^_*/.exec(property)![0] + style(wordsOf(property));
  throw new SchemaError(
    `Unknown naming "${naming}": use a function or one of ${[...STYLES.keys()].join(', ')}`,
  );
}
