import { limitOf } from '../errors/limits.js';
import type { Options } from '../options.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { isDate, isList, isPlain, tagOf } from '../support/objects.js';

/** A form library holds its values by property, and text as it was typed. */
export const VALUES_VIEW = DEFAULT_VIEW.with({ source: 'query', propertyNames: true });

/**
 * A form library's values as a form would send them. An empty control may be held as `NaN` or an
 * invalid date, and a file input as a `FileList`.
 */
export function asSubmitted(values: unknown, { limits }: Options): unknown {
  const maxDepth = limitOf(limits, 'depth');
  const ancestors = new Set<unknown>();

  function convert(value: unknown): unknown {
    if (Number.isNaN(isDate(value) ? value.getTime() : value)) return '';
    if (tagOf(value) === 'FileList') return Array.from(value as ArrayLike<unknown>);
    // The readers report a cycle, and nesting that goes too deep.
    const isEntered = !ancestors.has(value) && ancestors.size < maxDepth;
    if (!isEntered || !(isList(value) || isPlain(value))) return value;
    ancestors.add(value);
    const copy = isList(value)
      ? value.map(convert)
      : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item)]));
    ancestors.delete(value);
    return copy;
  }
  return convert(values);
}
