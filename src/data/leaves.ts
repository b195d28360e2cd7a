import { REMOVE } from '../instance/journal.js';
import { isDate } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import { dateConverter } from '../values/date.js';
import { isBlank } from '../values/string.js';
import { leafText } from './leaf-text.js';
import { rebuild } from './rebuild.js';

/**
 * A copy of `data` with each leaf replaced. Empty containers are no leaves, and stay as they are.
 *
 * @example
 * mapLeaves(form, (value) => (typeof value === 'string' ? value.trim() : value));
 */
export function mapLeaves(
  data: unknown,
  replace: (value: unknown, path: (string | number)[]) => unknown,
): unknown {
  return rebuild(data, { leaf: (value, trail) => replace(value, trail.path) });
}

/** A copy without `null`, `undefined`, blank text and empty containers. `0` and `false` stay. */
export function compact(data: unknown): unknown {
  const leaf = (value: unknown): unknown =>
    value === null || value === undefined || isBlank(value) ? REMOVE : value;
  const result = rebuild(data, { leaf, dropsEmpty: true });
  return result === REMOVE ? undefined : result;
}

/**
 * A copy in which text is a boolean, a number or a date wherever {@link stringify} gives the same
 * text back. So `'007'`, `'2.50'` and `'TRUE'` stay as they are.
 */
export function autotype(data: unknown): unknown {
  return rebuild(data, {
    leaf: (value) => (typeof value === 'string' ? typedIfExact(value) : value),
  });
}

function typedIfExact(text: string): unknown {
  if (text === 'true' || text === 'false') return text === 'true';
  const number = Number(text);
  const isExact = Math.abs(number) <= Number.MAX_SAFE_INTEGER || text.includes('e');
  const value = Number.isFinite(number) && isExact ? number : dateConverter.read(text, undefined);
  return !(value instanceof Refusal) && leafText(value) === text ? value : text;
}

/** A copy in which each leaf is text. `null`, and what has no text, stay as they are. */
export function stringify(data: unknown): unknown {
  return rebuild(data, {
    leaf(value, trail) {
      const text = leafText(value);
      if (!(text instanceof Refusal)) return text;
      if (isDate(value)) throw trail.error(text);
      return value;
    },
  });
}
