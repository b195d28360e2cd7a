import { limitOf } from '../errors/limits.js';
import { isContainer, isPairs } from '../form/binder.js';
import { isIgnored, JSON_SUFFIX, routeOf, type Route } from '../form/route.js';
import { decodeComponent, PairScanner } from '../form/urlencoded.js';
import type { Options } from '../options.js';
import { type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isList, isObject, type Key } from '../support/objects.js';
import { formatPath } from '../support/path-syntax.js';
import { isUnusedFile } from '../values/file.js';
import { isBlank } from '../values/string.js';
import { findPlaces } from './places.js';
import { shownText } from './secrets.js';
import { plainText, Sheet } from './sheet.js';

type Pair = [name: string, value: unknown];

/** A submission, as far as a page may show it again. */
export interface Submission {
  readonly sheet: Sheet;
  /** The names that lead to no field, by their paths. What they hold may be a secret, and is not kept. */
  readonly strays: ReadonlyMap<string, string>;
}

/** Files each sent value under its field. With `isJson`, the names are those that `decode` reads. */
export function readSubmission(
  root: Type,
  input: unknown,
  isJson: boolean,
  view: View,
  { limits, ignoreKeys }: Options,
): Submission {
  const sheet = new Sheet(true);
  const strays = new Map<string, string>();
  const maxDepth = limitOf(limits, 'depth');
  let left = limitOf(limits, 'formFields');
  for (const [name, value] of pairsIn(input, maxDepth)) {
    if (left-- === 0) break;
    const route = routeOf(root, name, view, maxDepth);
    if (ignoreKeys && isIgnored(route, ignoreKeys)) continue;
    const keys = route.steps.map(({ key }): Key => key);
    const places = isValidRoute(route) ? findPlaces(root, keys, view, { anySpelling: isJson }) : [];
    const [place] = places;
    if (!place) {
      strays.set(formatPath(route.steps.map(({ spelled }) => spelled)), name);
      continue;
    }
    const text = plainText(value ?? '');
    sheet.add({
      keys: place.keys,
      name,
      value:
        text === undefined
          ? undefined
          : shownText(text, route.kind === 'json', root, places, view, maxDepth),
      isBlank: isBlank(text) || isUnusedFile(value) || isEmptyListMarker(name, text),
    });
  }
  return { sheet, strays };
}

function isValidRoute({ kind }: Route): boolean {
  return kind === 'text' || kind === 'list' || kind === 'json';
}

/** The hidden `tags[$json]=[]` that lets a form empty an optional list. */
function isEmptyListMarker(name: string, text: string | undefined): boolean {
  return name.endsWith(JSON_SUFFIX) && text === '[]';
}

function* pairsIn(input: unknown, maxDepth: number): Generator<Pair> {
  if (typeof input === 'string') {
    const scanner = new PairScanner(input);
    while (scanner.advance()) yield [decodeComponent(scanner.key()), scanner.value()];
  } else if (isObject(input)) {
    const pairs = isPairs(input) ? input : Object.entries(input);
    for (const [name, value] of pairs) yield* flattened(name, value, maxDepth);
  }
}

/** A body parser's nested value, under the names that a browser would have sent it by. */
function* flattened(name: string, value: unknown, levels: number): Generator<Pair> {
  if (value === undefined || levels === 0) return;
  if (!isContainer(value)) {
    yield [name, value];
    return;
  }
  const repeats = isList(value) && !value.some(isContainer);
  for (const [key, item] of Object.entries(value)) {
    yield* flattened(repeats ? name : `${name}[${key}]`, item, levels - 1);
  }
}
