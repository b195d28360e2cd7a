import { SchemaError } from '../../decorators/schema-error.js';
import type { Key } from './objects.js';

/** `*` or `[*]`: every child. */
export const EVERY = Symbol('*');
/** `..`: this value and all below it. */
export const DESCEND = Symbol('..');

/** One step of a path that may match many values. */
export type Step = Key | typeof EVERY | typeof DESCEND;

const INDEX = /^(?:0|-?[1-9]\d{0,14})$/;
const NEEDS_QUOTES = /^$|^\*$|^["']|[.[\]]/;

/** The number that a key spells, when it is written as an index is. */
export function asIndex(key: string): number | undefined {
  return INDEX.test(key) ? Number(key) : undefined;
}

/** Splits `a.b[0]."c.d"` into steps. Unquoted integers become numbers; `''` and `'.'` are the root. */
export function parseSteps(path: string): Step[] {
  const steps: Step[] = [];
  let at = 0;

  function fail(expected: string): never {
    const shown = JSON.stringify(path.length > 100 ? `${path.slice(0, 100)}…` : path);
    throw new SchemaError(`Malformed path ${shown}: expected ${expected} at position ${at}`);
  }

  function quoted(): string {
    const quote = path[at];
    let key = '';
    for (at++; path[at] !== quote; at++) {
      if (path[at] === '\\') at++;
      key += path[at] ?? fail('a closing quote');
    }
    at++;
    return key;
  }

  function step(enders: string): Step {
    if (path[at] === '"' || path[at] === "'") return quoted();
    const start = at;
    while (at < path.length && !enders.includes(path[at]!)) at++;
    if (at === start) fail('a key');
    const key = path.slice(start, at);
    return key === '*' ? EVERY : (asIndex(key) ?? key);
  }

  while (at < path.length && path !== '.') {
    if (path.startsWith('..', at)) {
      steps.push(DESCEND);
      at += 2;
    } else if (path[at] === '.') at++;
    else if (at > 0 && path[at] !== '[') fail('"." or "["');

    if (path[at] === '[') {
      at++;
      steps.push(step('[]'));
      if (path[at] !== ']') fail('"]"');
      at++;
    } else steps.push(step('.[]'));
  }
  return steps;
}

/** The keys of a path that names one place. */
export function parseKeys(path: string): Key[] {
  const steps = parseSteps(path);
  if (steps.every((step) => typeof step !== 'symbol')) return steps;
  throw new SchemaError(
    `The path ${JSON.stringify(path)} can match many values: use getAll, or quote the key`,
  );
}

/** Writes keys as `items[0].qty`, quoting those that would not read back as one key. */
export function formatPath(keys: readonly Key[]): string {
  let path = '';
  for (const key of keys) {
    if (typeof key === 'number') path += `[${key}]`;
    else if (NEEDS_QUOTES.test(key)) path += `["${key.replace(/["\\]/g, '\\$&')}"]`;
    else path += path === '' ? key : `.${key}`;
  }
  return path;
}
