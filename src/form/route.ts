import { slotOf } from '../schema/layout.js';
import { itemAt, namesAt, type Names, type Position } from '../schema/position.js';
import { isLeaf, isListType, pairsOf, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Bag, Key } from '../support/objects.js';
import { asIndex } from '../support/path-syntax.js';
import { blankInputOf } from './blank-input.js';

/** Ends a key whose value is JSON, for what text cannot say: `null`, `[]`, `{}`. */
export const JSON_SUFFIX = '[$json]';

/** One step from a form's root to a value. */
export interface RouteStep {
  /** The declared spelling, if the key is a declared name. */
  readonly key: Key;
  /** The key as it was sent. */
  readonly spelled: Key;
  /** Makes its holder, if that is a model rather than a list or a record. */
  readonly newHolder: (() => Bag) | undefined;
  /** Every object inherits this key, such as `constructor`, so it must be read with `readKey`. */
  readonly isInherited: boolean;
  /** The key names a row of a list, in place of an index. */
  readonly isRowKey: boolean;
}

/** Where the value of one form key belongs. */
export interface Route {
  readonly steps: readonly RouteStep[];
  readonly end: Position;
  /** How many steps were tried to find it, dead ends included. */
  readonly effort: number;
  /** Every name has its declared letter case. */
  readonly isExact: boolean;
  /** `'list'` after `[]`; `'json'` after `[$json]`. The others are faults. */
  readonly kind: 'text' | 'list' | 'json' | 'mislabelled' | 'unindexed' | 'too deep';
  /** For `save.x` and `save.y`, which an image button sends: the route of the scalar `save`. */
  readonly button?: Route | undefined;
}

interface Trail {
  /** From the value back to the root. */
  readonly steps: RouteStep[];
  readonly end: Position;
  readonly fault?: 'unindexed' | 'too deep';
}

const DIGITS = /^\d{1,15}$/;

export function stepOf(key: Key, newHolder?: () => Bag, spelled = key): RouteStep {
  return { key, spelled, newHolder, isInherited: key in Object.prototype, isRowKey: false };
}

/** Whether a key is one that `ignoreKeys` lists, or stands under one. */
export function isIgnored({ steps }: Route, ignoreKeys: readonly string[]): boolean {
  // A key that nothing declares is one step, brackets and all.
  const first = String(steps[0]?.spelled ?? '');
  return ignoreKeys.some((key) => first.startsWith(key) && '[.'.includes(first.charAt(key.length)));
}

/** Whether a position is written as an object with free keys. */
export function isKeyed(position: Position): boolean {
  return (position.kind === 'record' || position.kind === 'map') && !pairsOf(position);
}

/** The type of the row that a generated key names. A name of the row's own is a forgotten index instead. */
function rowUnder(position: Position, key: string, view: View): Type | undefined {
  if (position.kind === 'keys' || !isListType(position)) return undefined;
  const { item } = position;
  const hasRows = !isLeaf(item) && item.kind !== 'unknown';
  return hasRows && key !== '' && !namesAt(item, view).find(key, true) ? item : undefined;
}

/** A key of a list, a record or untyped data as a step, and what stands under it. */
export function freeStep(
  position: Position,
  text: string,
  view: View,
): [RouteStep, Type | undefined] {
  // A record's keys stay text. Where both could stand, only a number as it is printed is an index.
  const isSpelledOut = itemAt(position, text) === undefined || asIndex(text) !== undefined;
  const key = DIGITS.test(text) && !isKeyed(position) && isSpelledOut ? Number(text) : text;
  const row = typeof key === 'string' && rowUnder(position, key, view);
  if (row) return [{ ...stepOf(key), isRowKey: true }, row];
  return [stepOf(key), itemAt(position, key)];
}

/**
 * Resolves a key against the schema, which alone can tell whether `friend_name` is one name or two,
 * and whether `stock[7]` is an index.
 */
export function routeOf(root: Position, raw: string, view: View, maxDepth: number): Route {
  const route = resolve(root, raw, view, maxDepth);
  if (!raw.endsWith('.x') && !raw.endsWith('.y')) return route;
  const button = resolve(root, raw.slice(0, -2), view, maxDepth);
  const isButton = button.kind === 'text' && button.end.kind === 'scalar';
  return isButton && button.steps.length < route.steps.length ? { ...route, button } : route;
}

function resolve(root: Position, raw: string, view: View, maxDepth: number): Route {
  // `curl -d` labels JSON as a form. Read as one, it would be a single unknown key, and set nothing.
  if (/^\{\s*"/.test(raw) && namesAt(root, view).exist && !namesAt(root, view).find(raw, false)) {
    return { steps: [], end: root, effort: 1, isExact: true, kind: 'mislabelled' };
  }
  const suffix = [JSON_SUFFIX, '[]'].find(
    (end) => raw.endsWith(end) && !namesAt(root, view).find(raw, false),
  );
  const key = raw.slice(0, raw.length - (suffix?.length ?? 0));
  const isRoot = key === '' && suffix === JSON_SUFFIX;
  const resolver = new KeyResolver(key, view, maxDepth);
  const trail: Trail = isRoot ? { steps: [], end: root } : resolver.descend(root, 0, 0)!;
  const steps = trail.steps.reverse();
  const kind = suffix === undefined ? 'text' : suffix === '[]' ? 'list' : 'json';
  const isExact = steps.every((step) => step.key === step.spelled);
  return { steps, end: trail.end, effort: resolver.effort, isExact, kind: trail.fault ?? kind };
}

class KeyResolver {
  effort = 0;
  /** Names such as `a` and `a_a` can split a key in exponentially many ways; each is tried once. */
  private readonly deadEnds = new Map<Position, Set<number>>();

  constructor(
    private readonly key: string,
    private readonly view: View,
    private readonly maxDepth: number,
  ) {}

  /** The trail of the key from `at` on. `undefined` if an underscore there proves to be no nesting. */
  descend(position: Position, at: number, depth: number): Trail | undefined {
    if (depth >= this.maxDepth) return { steps: [], end: position, fault: 'too deep' };
    if (this.deadEnds.get(position)?.has(at)) return undefined;
    this.effort++;
    const trail =
      this.byName(position, at, depth, false) ??
      (this.view.settings.ignoreCase ? this.byName(position, at, depth, true) : undefined) ??
      this.byFreeKey(position, at, depth);
    if (!trail) this.deadEnds.set(position, (this.deadEnds.get(position) ?? new Set()).add(at));
    return trail;
  }

  private continueWith(
    step: RouteStep,
    position: Position,
    at: number,
    depth: number,
  ): Trail | undefined {
    const trail: Trail | undefined =
      at === this.key.length ? { steps: [], end: position } : this.descend(position, at, depth + 1);
    trail?.steps.push(step);
    return trail;
  }

  /** Tries the declared names, the longest first. */
  private byName(
    position: Position,
    at: number,
    depth: number,
    ignoreCase: boolean,
  ): Trail | undefined {
    const { key } = this;
    const names = namesAt(position, this.view);
    const start = at === 0 ? 0 : at + 1;
    const isBracketed = at > 0 && key[at] === '[';
    for (let end = Math.min(key.length, start + names.longest); end >= start; end--) {
      if (isBracketed && key[end] !== ']') continue;
      const next = isBracketed ? end + 1 : end;
      if (next < key.length && !'[._'.includes(key[next]!)) continue;
      const spelled = key.slice(start, end);
      const named = names.find(spelled, ignoreCase);
      if (named && named.name !== spelled && this.isReadOnlyName(names, spelled)) continue;
      const trail =
        named &&
        this.continueWith(
          stepOf(named.name, blankInputOf(names, this.view), spelled),
          named.position,
          next,
          depth,
        );
      if (trail) return trail;
    }
    return undefined;
  }

  /** Such a name may say which row is meant, so it must not be taken for another in a different letter case. */
  private isReadOnlyName({ layouts }: Names, name: string): boolean {
    return layouts.some(({ schema }) =>
      schema.fields.some(
        (field) => field.options.readOnly && slotOf(field, this.view, 'input').key === name,
      ),
    );
  }

  /** An index, a record's key, or a key that nothing declares. */
  private byFreeKey(position: Position, at: number, depth: number): Trail | undefined {
    const { key } = this;
    const names = namesAt(position, this.view);
    const opener = at === 0 ? '' : key[at]!;
    const start = at + opener.length;
    const { text, next } = this.segment(start, opener);
    const lockedEnd = opener === '[' || opener === '_' ? 0 : this.endOfLockedName(names, start);
    if (lockedEnd > next || (lockedEnd === next && next < key.length && names.restItem)) {
      const locked = stepOf(key.slice(start, lockedEnd), blankInputOf(names, this.view));
      return this.continueWith(locked, UNKNOWN, lockedEnd, depth);
    }
    if (opener === '[' && text === '' && next < key.length) {
      return { steps: [], end: position, fault: 'unindexed' };
    }
    const [step, own] = freeStep(position, text, this.view);
    const item = own ?? names.restItem;
    const isIndex = typeof step.key === 'number' && own !== undefined && own !== UNKNOWN;
    if (opener === '_' && !isIndex) return undefined;

    // With nothing to nest into, the rest of the key is one name, dots and all.
    const goesOn = next === key.length || (item !== undefined && (isIndex || !isLeaf(item)));
    const isNamed = names.exist && own === undefined;
    const newHolder = isNamed ? blankInputOf(names, this.view) : undefined;
    const name = goesOn || opener === '[' ? text : key.slice(start);
    if (!goesOn && opener === '[') {
      const tail = stepOf(key.slice(next));
      return { steps: [tail, newHolder ? stepOf(name, newHolder) : step], end: UNKNOWN };
    }
    const first = newHolder || !goesOn ? stepOf(name, newHolder) : step;
    return this.continueWith(first, item ?? UNKNOWN, goesOn ? next : key.length, depth);
  }

  /**
   * Where a name that input cannot set ends, or 0. It is one step, whatever dots it has and whatever
   * follows it, or `rest` would take the key.
   */
  private endOfLockedName({ layouts }: Names, start: number): number {
    const { key } = this;
    let end = 0;
    for (const name of layouts.flatMap(({ locked }) => [...locked])) {
      const after = start + name.length;
      const isWhole = after <= key.length && '[.'.includes(key.charAt(after));
      if (after > end && isWhole && key.slice(start, after).toLowerCase() === name) end = after;
    }
    return end;
  }

  /** The text up to the closing bracket or the next separator, and where the key goes on. */
  private segment(start: number, opener: string): { text: string; next: number } {
    const { key } = this;
    const enders = opener === '[' ? ']' : opener === '_' ? '[._' : '[.';
    let end = start;
    for (; end < key.length; end++) {
      if (!enders.includes(key[end]!) || (end === 0 && opener === '')) continue;
      if (opener !== '[' || end + 1 === key.length || '[.'.includes(key[end + 1]!)) break;
    }
    const isClosed = opener === '[' && end < key.length;
    return { text: key.slice(start, end), next: isClosed ? end + 1 : end };
  }
}
