import type { Context } from '../errors/context.js';
import { issueOf } from '../errors/origin.js';
import { run } from '../errors/run.js';
import { childrenOf } from '../path/children.js';
import { get } from '../path/get.js';
import { keysOf } from '../path/path.js';
import { Refusal } from '../values/converter.js';
import { isBlank } from '../values/string.js';
import * as sayOfData from './english.js';
import { leafText } from './leaf-text.js';
import { applyFormat, FORMAT } from './printf.js';
import { encodeAt, hidingTypeAt } from './written.js';

const TRAILING_FORMAT = new RegExp(`:(${FORMAT.source})$`);

/**
 * Fills in `${a.b}`, `${a.b|fallback}` and `${n:%02d}` from the first source that has the value.
 * What is filled in is never expanded again. Before `{`, `$$` is one `$`: `$${` gives a literal
 * `${`, and `$$${price}` a dollar sign and the price.
 *
 * @throws {MappingError} for a missing value with no fallback, or one that does not fit its format.
 * @example
 * interpolate('Hello ${user.name|guest}', { user: {} }); // 'Hello guest'
 */
export function interpolate(template: string, ...sources: unknown[]): string {
  return run((_, context) => expand(template, sources, context), undefined, undefined);
}

function expand(template: string, sources: unknown[], context: Context): string {
  let result = '';
  let at = 0;
  for (let open = template.indexOf('${'); open >= 0; open = template.indexOf('${', at)) {
    let first = open;
    while (first > at && template[first - 1] === '$') first--;
    const dollars = open - first + 1;
    result += template.slice(at, first + Math.floor(dollars / 2));
    if (dollars % 2 === 0) {
      at = open + 1;
      continue;
    }
    const pathEnd = endOfPath(template, open + 2);
    const close = template.indexOf('}', pathEnd);
    if (close < 0) {
      context.report(sayOfData.openPlaceholder(open));
      return result;
    }
    const fallback = close > pathEnd ? template.slice(pathEnd + 1, close) : undefined;
    result += fill(template.slice(open + 2, pathEnd), fallback, sources, context);
    if (context.stopped) return result;
    at = close + 1;
  }
  return result + template.slice(at);
}

/** The first `|` or `}` that is not inside a quoted key. */
function endOfPath(template: string, start: number): number {
  let quote: string | undefined;
  for (let at = start; at < template.length; at++) {
    const character = template[at]!;
    if (quote) {
      if (character === '\\') at++;
      else if (character === quote) quote = undefined;
    } else if (character === '|' || character === '}') return at;
    else if (`"'`.includes(character) && '{.['.includes(template[at - 1]!)) quote = character;
  }
  return template.length;
}

function splitFormat(text: string): [text: string, format: string | undefined] {
  const match = TRAILING_FORMAT.exec(text);
  return match ? [text.slice(0, match.index), match[1]] : [text, undefined];
}

function fill(
  head: string,
  tail: string | undefined,
  sources: unknown[],
  context: Context,
): string {
  const [path, ownFormat] = splitFormat(head);
  const [fallback, tailFormat] = tail === undefined || ownFormat ? [tail] : splitFormat(tail);
  // The empty path is the whole source, which a mistyped `${}` must not print.
  if (isBlank(path)) {
    context.report(sayOfData.emptyPlaceholder);
    return '';
  }
  const keys = keysOf(path.trim());
  const values = sources.map((source): unknown => get(source, keys));
  const found = values.findIndex((each) => each !== undefined && each !== null);
  const value = values[found];
  const format = ownFormat ?? tailFormat;

  let text: string | Refusal;
  if (value === undefined) {
    const formatted = fallback !== undefined && format ? applyFormat(format, fallback) : fallback;
    text = (formatted instanceof Refusal ? fallback : formatted) ?? sayOfData.unfilledPlaceholder;
  } else {
    text = childrenOf(value)
      ? JSON.stringify(encodeAt(keys, value, undefined, hidingTypeAt(sources[found], keys)))
      : leafText(value);
    if (format && typeof text === 'string') text = applyFormat(format, text, value);
  }
  if (typeof text === 'string') return text;
  context.add(issueOf(text, keys.toReversed()));
  return '';
}
