import { refuse, reportMissing, type Reader } from '../codec/read/input.js';
import { wholeReaderOf } from '../codec/read/readers.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import { DEFAULT_LIMITS } from '../errors/limits.js';
import { namesAt, type Position } from '../schema/position.js';
import { resolveType } from '../schema/resolve-type.js';
import { UNKNOWN, type Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { isBag, isList, isObject, isPlain, type Bag } from '../support/objects.js';
import { isFile } from '../values/file.js';
import { takesBlankInputs } from './blank-input.js';
import { fieldAt } from './field-at.js';
import { FormTree, type TreeOptions } from './form-tree.js';
import { KeyMemory, type KnownKey } from './key-memory.js';
import { freeStep, isKeyed, JSON_SUFFIX, routeOf, type Route } from './route.js';
import { screenUpload } from './uploads.js';
import { decodeComponent, PairScanner } from './urlencoded.js';

const decodedKeys = new ViewCache(
  (position: Position, view) =>
    new KeyMemory((key) => routeOf(position, key, view, DEFAULT_LIMITS.depth)),
);

const binders = new ViewCache((type: Type, view) => new Binder(type, view));
const classBinders = new ViewCache((spec: object, view) =>
  binders.get(resolveType(spec, 'bindForm'), view),
);

/** The binder of a type as the user wrote it. */
export function binderOf(spec: unknown, view: View): Binder {
  return typeof spec === 'function'
    ? classBinders.get(spec, view)
    : binders.get(resolveType(spec, 'bindForm'), view);
}

/** Binds every kind of form input to one type. */
class Binder {
  private readonly read: Reader;
  /** The view in which keys are routed. */
  private readonly view: View;
  private readonly encodedKeys: KeyMemory;
  private readonly usesBlanks: boolean;

  constructor(
    private readonly type: Type,
    view: View,
  ) {
    // Routes have the declared spelling, so the readers need not look for others.
    this.read = wholeReaderOf(type, view.with({ ignoreCase: false }));
    // An edit form sends `readOnly` fields back, in any spelling. The readers still set none.
    this.view = view.settings.isFormState ? view.with({ trusted: true }) : view;
    this.usesBlanks = takesBlankInputs(type, this.view);
    this.encodedKeys = new KeyMemory((key) =>
      routeOf(type, decodeComponent(key), this.view, DEFAULT_LIMITS.depth),
    );
  }

  bind(input: unknown, context: Context, options: TreeOptions | undefined): unknown {
    const tree = new FormTree(context, options, this.usesBlanks, this.view.settings.isFormState);
    if (typeof input === 'string') this.addText(tree, input);
    else if (isPairs(input)) {
      for (const [key, value] of input)
        this.addValue(tree, this.route(this.type, key, tree), value);
    } else if (isBag(input)) this.addObject(tree, undefined, input);
    else if (input === undefined) return reportMissing(this.type, context);
    else return refuse(say.notForm(input), undefined, context);
    const sorted = tree.finish();
    if (context.count > 0) this.nameFields(context);
    const value = this.read(sorted, context, 0);
    tree.respell();
    return value;
  }

  /** What is wrong with a key is found before any reader can say whose it is. */
  private nameFields({ findings }: Context): void {
    for (const finding of findings) {
      const field = fieldAt(this.type, finding.issue.path.toReversed(), this.view);
      finding.origin = { field, ...finding.origin };
    }
  }

  private addText(tree: FormTree, text: string): void {
    const scanner = new PairScanner(text);
    let known: KnownKey | undefined;
    while (scanner.advance()) {
      known = this.encodedKeys.recognize(scanner, known);
      const route =
        known && holdsAt(known.route, tree.maxDepth)
          ? known.route
          : this.route(this.type, decodeComponent(scanner.key()), tree);
      tree.add(route, scanner.value());
    }
  }

  private route(position: Position, key: string, { maxDepth }: FormTree): Route {
    const { route } = decodedKeys.get(position, this.view).find(key);
    return holdsAt(route, maxDepth) ? route : routeOf(position, key, this.view, maxDepth);
  }

  /** A body parser's object may be flat, nested or a mix, so each key of a model is routed in turn. */
  private addObject(tree: FormTree, parent: Route | undefined, object: object): void {
    const position = parent?.end ?? this.type;
    const isRouted = !parent || (namesAt(position, this.view).exist && !isList(object));
    for (const key of Object.keys(object)) {
      const isLiteral = !isRouted || (parent && `[${key}]` === JSON_SUFFIX);
      const route = isLiteral
        ? literalRoute(position, key, this.view)
        : this.route(position, key, tree);
      this.addValue(tree, parent ? joinRoutes(parent, route, tree) : route, (object as Bag)[key]);
    }
  }

  private addValue(tree: FormTree, route: Route, value: unknown): void {
    if (value === undefined) return;
    if (isObject(value) && isFile(value)) return tree.add(route, screenUpload(value));
    if (!isContainer(value) || route.kind === 'too deep' || route.kind === 'mislabelled')
      return tree.add(route, value);
    const { length } = Object.keys(value);
    if (length === 0) return tree.add(route, isList(value) ? [] : {});
    const isDense = isList(value) && length === value.length;
    // `qs` turns `stock[7]` into a list and drops the 7. It stays a list, for the reader to refuse.
    if (isDense && route.kind === 'text' && isKeyed(route.end)) return tree.add(route, []);
    if (isDense && !value.some(isContainer)) {
      const each: Route = route.kind === 'text' ? { ...route, kind: 'list' } : route;
      for (const item of value) this.addValue(tree, each, item);
    } else this.addObject(tree, route, value);
  }
}

/** A list or an object, as a body parser makes them. */
export function isContainer(value: unknown): value is object {
  return isList(value) || isPlain(value);
}

/** `URLSearchParams`, `FormData` or a `Map`, of any implementation. */
export function isPairs(input: unknown): input is Iterable<[string, unknown]> {
  return isObject(input) && Symbol.iterator in input && 'get' in input;
}

/** Routes are remembered for the default depth. One that came near neither limit is the same under another. */
function holdsAt({ effort }: Route, maxDepth: number): boolean {
  return maxDepth === DEFAULT_LIMITS.depth || effort < Math.min(maxDepth, DEFAULT_LIMITS.depth);
}

function literalRoute(position: Position, key: string, view: View): Route {
  if (`[${key}]` === JSON_SUFFIX)
    return { steps: [], end: position, effort: 0, isExact: true, kind: 'json' };
  const [step, end = UNKNOWN] = freeStep(position, key, view);
  return { steps: [step], end, effort: 1, isExact: true, kind: 'text' };
}

function joinRoutes(parent: Route, child: Route, tree: FormTree): Route {
  const steps = [...parent.steps, ...child.steps];
  if (steps.length > tree.maxDepth) return { ...child, isExact: true, kind: 'too deep' };
  return {
    ...child,
    steps,
    button: child.button && joinRoutes(parent, child.button, tree),
    effort: parent.effort + child.effort,
    isExact: parent.isExact && child.isExact,
  };
}
