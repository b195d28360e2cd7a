import { SchemaError } from '../../decorators/schema-error.js';
import { run } from '../errors/run.js';
import { Refusal } from '../values/converter.js';
import * as sayOfData from './english.js';
import { flatten } from './flatten.js';
import { leafText } from './leaf-text.js';
import { unflatten } from './unflatten.js';

/**
 * Writes data as `a.b=1&c=2`. Nothing is escaped, so what {@link split} could not read back is
 * refused: a separator in a key or a value, `null`, or an empty container.
 *
 * @throws {MappingError} with each such value.
 */
export function join(data: object, inner = '=', outer = '&'): string {
  assertSeparators(inner, outer);
  return run(
    (_, context) =>
      Object.entries(flatten(data))
        .map(([key, value]) => {
          const text = leafText(value);
          if (text instanceof Refusal) return context.reportAt(key, text);
          const pair = key + inner + text;
          if (pair.indexOf(inner) < key.length || (pair + outer).indexOf(outer) < pair.length) {
            context.reportAt(key, sayOfData.holdsSeparator);
          }
          return pair;
        })
        .join(outer),
    undefined,
    undefined,
  );
}

/**
 * Reads `a.b=1&c=2` as nested data whose leaves are text.
 *
 * @throws {MappingError} for a part with no `inner` separator, or a key that is given twice.
 */
export function split(text: string, inner = '=', outer = '&'): unknown {
  assertSeparators(inner, outer);
  const flat = new Map<string, string>();
  run(
    (_, context) => {
      for (const [index, pair] of text.split(outer).entries()) {
        const at = pair.indexOf(inner);
        const key = pair.slice(0, at);
        if (pair === '') continue;
        if (at < 0) context.reportAt(index, sayOfData.missingSeparator(inner));
        else if (flat.has(key)) context.reportAt(key, sayOfData.repeatedKey);
        else flat.set(key, pair.slice(at + inner.length));
      }
    },
    undefined,
    undefined,
  );
  return unflatten(flat);
}

function assertSeparators(inner: string, outer: string): void {
  if (inner === '' || outer === '' || inner.includes(outer)) {
    throw new SchemaError('The separators cannot be empty, and the inner cannot hold the outer');
  }
}
