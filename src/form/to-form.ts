import { SchemaError } from '../../decorators/schema-error.js';
import { encode, encodeIn } from '../codec/encode.js';
import { readerOf } from '../codec/read/readers.js';
import { untickedInput } from '../codec/read/unticked.js';
import { Context } from '../errors/context.js';
import { limitOf } from '../errors/limits.js';
import type { Options } from '../options.js';
import { classOf } from '../schema/facts.js';
import { textViewOf } from '../schema/field-view.js';
import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import type { Layout } from '../schema/layout.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { resolveType } from '../schema/resolve-type.js';
import { includes, isListType, UNKNOWN, type Type } from '../schema/type.js';
import { DEFAULT_VIEW, ViewCache, type View } from '../schema/view.js';
import { equal } from '../copy/equal.js';
import { isEmpty, isList, isPlain, type Bag, type Key } from '../support/objects.js';
import { isFile } from '../values/file.js';
import { numberToText } from '../values/number.js';
import { isBlank } from '../values/string.js';
import { FORM_VIEW } from './bind.js';
import { JSON_SUFFIX, routeOf } from './route.js';

/** The options of {@link toForm}. */
export type ToFormOptions = Pick<Options, 'tag' | 'groups' | 'trusted' | 'limits' | 'message'>;

type Pair = [key: string, value: string];

/** How a value will be read, and the model whose `path` leads to it. */
interface Scope {
  readonly view: View;
  readonly layout?: Layout | undefined;
}

/** Each value repeats its whole key, so what lies under a longer one goes as JSON. */
const LONGEST_KEY = 1000;

/** The view in which a form's values are written. */
export const OUTPUT_VIEW = DEFAULT_VIEW.with({
  tag: 'form',
  keepEmpty: true,
  native: true,
  refsAsKeys: true,
});

const strictViews = new ViewCache((view: View) => view.with({ source: 'json' }));

/**
 * Writes an instance as a form that binds back to an equal one. Files are left out. What text
 * cannot say, such as a `null` in a `String` field, goes under a key that ends in `[$json]`.
 *
 * @example
 * toForm(me).toString(); // 'name=Jo&friend%5Bname%5D=Al&friend%5Bage%5D=20'
 */
export function toForm(instance: object, options?: ToFormOptions): URLSearchParams {
  const model = classOf(instance);
  if (!model) throw new SchemaError('toForm takes an instance of a model');
  const type = resolveType(model, 'toForm');
  const data = encodeIn(OUTPUT_VIEW, instance, options);
  // Read-only fields are written too, so their types must be known.
  const view = FORM_VIEW.adjust({ ...options, trusted: true, validate: false });
  const writer = new FormWriter(type, view, limitOf(options?.limits, 'formFields'));
  return new URLSearchParams(writer.pairsOf('', [], data, type, { view }));
}

class FormWriter {
  constructor(
    private readonly root: Type,
    private readonly view: View,
    private readonly maxFields: number,
  ) {}

  pairsOf(key: string, path: string[], value: unknown, position: Position, scope: Scope): Pair[] {
    if (isFile(value)) return [];
    let pairs: Pair[] | undefined;
    if (isList(value)) pairs = this.ofList(key, path, value, position, scope);
    else if (isPlain(value)) pairs = this.ofObject(key, path, value, position, scope);
    else if (!(position instanceof KeyTree)) {
      const text = textOf(value, position, scope.view);
      if (text !== undefined) pairs = [[key, text]];
    }
    return pairs ?? [[key + JSON_SUFFIX, jsonOf(value)]];
  }

  private ofList(
    key: string,
    path: string[],
    list: unknown[],
    position: Position,
    scope: Scope,
  ): Pair[] | undefined {
    if (position instanceof KeyTree || position.kind === 'union' || list.length === 0)
      return undefined;
    if (list.length > this.maxFields) return undefined;
    const items = list.map((item, i) =>
      this.ofChild(key, path, String(i), item, itemAt(position, i), scope),
    );
    if (!items.every((pairs) => pairs !== undefined)) return undefined;
    const pairs = items.flat();
    // Repeated keys are what a multiple select sends, but they cannot keep a blank or a separator.
    const repeats =
      isListType(position) &&
      pairs.every(
        ([name, text], i) => name === `${key}[${i}]` && survivesAsRepeat(text, position.separator),
      );
    return repeats ? pairs.map(([, text]) => [key, text]) : pairs;
  }

  private ofObject(
    key: string,
    path: string[],
    object: Bag,
    position: Position,
    scope: Scope,
  ): Pair[] | undefined {
    if (['union', 'custom', 'unknown'].includes(position.kind)) return undefined;
    const model =
      position.kind === 'tagged' &&
      (position.variants.get(String(object[position.key])) ?? position.fallback);
    const names = namesAt(model ? resolveType(model, 'toForm') : position, this.view);
    const layout = position instanceof KeyTree ? scope.layout : names.layouts[0];
    const keys = position instanceof KeyTree ? position : layout?.keys;
    const pairs: Pair[][] = [];
    for (const [name, value] of Object.entries(object)) {
      const field = names.layouts[0]?.keys.entries.get(name)?.target;
      const own = field instanceof KeyTree ? undefined : field;
      if (own && isList(value) && isEmpty(value) && untickedInput(own, this.view)) continue;
      // A database gives `null` for an optional column, which binding the form would refuse.
      if (own && value === null && !own.takesNull) continue;
      const isBlankNull = value === null && own?.nullable && !includes(own.type, '');
      const child = names.find(name, false)?.position ?? names.restItem ?? itemAt(position, name);
      const target = keys?.entries.get(name)?.target ?? layout?.rest;
      const isField = layout && target && !(target instanceof KeyTree);
      const inner = {
        view: (isField && viewOfField(target, layout, scope.view)) || scope.view,
        layout,
      };
      const written = isBlankNull
        ? this.ofChild(key, path, name, '', UNKNOWN, scope)
        : this.ofChild(key, path, name, value, child, inner);
      if (!written) return undefined;
      pairs.push(written);
    }
    const all = pairs.flat();
    const isDropped =
      scope.view.textRules.blank === 'absent' && all.every(([, text]) => isBlank(text));
    return (all.length > 0 && !isDropped) || key === '' ? all : undefined;
  }

  /** `undefined` if the name holds characters that would route its key elsewhere. */
  private ofChild(
    parent: string,
    parentPath: string[],
    name: string,
    value: unknown,
    position: Position | undefined,
    scope: Scope,
  ): Pair[] | undefined {
    const key = parent === '' ? name : `${parent}[${name}]`;
    if (parent.length > LONGEST_KEY) return undefined;
    const path = [...parentPath, name];
    return keyLeadsTo(this.root, key, path, this.view)
      ? this.pairsOf(key, path, value, position ?? UNKNOWN, scope)
      : undefined;
  }
}

/** The view of a field's value, with the text options of the flattened models on the way to it. */
function viewOfField(field: Field, { schema, slots, rest }: Layout, view: View): View | undefined {
  if (field === rest) return textViewOf(field, schema.model, view);
  for (const slot of slots) {
    if (slot.field === field) return textViewOf(field, schema.model, view);
    const inner =
      slot.flattened &&
      viewOfField(field, slot.flattened, textViewOf(slot.field, schema.model, view));
    if (inner) return inner;
  }
  return undefined;
}

/** Whether a key leads to this path. A name may hold characters that would route it elsewhere. */
export function keyLeadsTo(root: Type, key: string, path: readonly Key[], view: View): boolean {
  const { steps, kind } = routeOf(root, key, view, Infinity);
  const isSame =
    steps.length === path.length && steps.every((step, i) => String(step.key) === String(path[i]));
  return kind === 'text' && isSame && path.at(-1) !== '' && isWellFormed(key);
}

/** A written value as text. `undefined` if that would be read as something else. */
export function textOf(value: unknown, type: Type, view: View): string | undefined {
  const json = encode(value) as string | number | boolean | null;
  if (json === null) return undefined;
  const text = typeof json === 'number' ? numberToText(json) : String(json);
  const context = new Context(undefined);
  const fromText = readerOf(type, view)(text, context, 0);
  const fromJson = readerOf(type, strictViews.get(view, view))(json, context, 0);
  return context.count === 0 && equal(fromText, fromJson) && isWellFormed(text) ? text : undefined;
}

/** A written value as it goes under a key that ends in `[$json]`. */
export function jsonOf(value: unknown): string {
  return JSON.stringify(encode(withoutFiles(value)));
}

/** Whether an item of a list comes back as it is when its key is repeated. */
export function survivesAsRepeat(text: string, separator: string | undefined): boolean {
  if (isBlank(text)) return false;
  return separator === undefined || (!text.includes(separator) && text === text.trim());
}

/** `URLSearchParams` replaces half a surrogate pair. */
function isWellFormed(text: string): boolean {
  return !/\p{Surrogate}/u.test(text);
}

function withoutFiles(value: unknown): unknown {
  if (isList(value)) return value.filter((item) => !isFile(item)).map(withoutFiles);
  if (!isPlain(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => !isFile(item));
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutFiles(item)]));
}
