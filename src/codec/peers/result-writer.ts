import type { Class } from '../../../decorators/type-spec.js';
import type { Context } from '../../errors/context.js';
import { readProperty } from '../../orm/entities.js';
import { modelOf } from '../../schema/facts.js';
import type { Field } from '../../schema/field.js';
import { guardedAs } from '../../schema/guards/guarded.js';
import { hidesProperty } from '../../schema/layout.js';
import { declaredModelOf, memberFor } from '../../schema/members.js';
import { typesWithin } from '../../schema/reachable.js';
import { schemaOf } from '../../schema/schema.js';
import { TO_PLAIN } from '../../schema/transformer-registry.js';
import { isMasked } from '../../schema/transformer-rules.js';
import { modelsIn, UNKNOWN, type Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import {
  isBag,
  isMap,
  isObject,
  isPlain,
  isSet,
  writeKey,
  type Bag,
} from '../../support/objects.js';
import { applyTransforms, transformsOf } from '../transforms.js';
import { enter, type Writer, type Writers } from '../write/output.js';
import { untypedWriter } from '../write/untyped.js';
import { hasUnmasked, noteOriginal, originalsFor, type Original } from './copies.js';

// An output `@Transform` may return anything, so its result has no type. Yet the plain rows in it,
// and copies of them, have no class to hide their fields either.

/** The type that a field gives to the plain rows in it. */
export function rowTypeOf({ hasFieldDecorator, transformer, type }: Field): Type {
  return hasFieldDecorator || transformer.type ? type : UNKNOWN;
}

/** The objects that {@link noteRows} has met in this call, each with the type as which it is written. */
function rowsOf(context: Context): Map<object, Type | undefined> {
  return context.memoOf(rowsOf);
}

/** A value, its declared type, and whether a `@field` declares that. A `@Type` does not govern an instance. */
type Held = [value: unknown, type: Type, governsInstances: boolean];

/** Notes the rows that an object holds at any depth, so that each is known wherever a result puts it. */
export function noteRows(
  source: object,
  model: Class,
  field: Field,
  held: unknown,
  context: Context,
): void {
  const rows = rowsOf(context);
  const own: Held[] = [[held, rowTypeOf(field), field.hasFieldDecorator]];
  const pending: Held[] = [[source, { kind: 'model', model }, false], ...own];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [value] = next;
    if (!isObject(value) || rows.has(value)) continue;
    const { type, holders = [], items } = partsOf(next);
    rows.set(value, type);
    if (type && next[2]) noteOriginal(value, declaredModelOf(type, value)!, context);
    for (const item of items) pending.push(item);
    for (const each of holders.flatMap((holder) => schemaOf(holder).fields)) {
      if (!each.computed && modelsIn(rowTypeOf(each)).length > 0) pending.push(heldIn(value, each));
    }
  }
  // An object that several fields hold is written as this one declares it.
  for (let next = own.pop(); next; next = own.pop()) {
    const { type, items } = partsOf(next);
    const value = next[0] as Bag;
    if (type) rows.set(value, type);
    if (type && field.hasFieldDecorator)
      noteOriginal(value, declaredModelOf(type, value)!, context);
    for (const item of items) own.push(item);
  }
}

function heldIn(holder: object, field: Field): Held {
  return [readProperty(holder, field.property), rowTypeOf(field), field.hasFieldDecorator];
}

/** The type as which a value is to be written, and the classes that have its fields; or else its items. */
function partsOf([value, given, governsInstances]: Held): {
  type?: Type | undefined;
  holders?: Class[];
  items: Held[];
} {
  if (!isObject(value)) return { items: [] };
  const type = (given.kind === 'union' && memberFor(given, value)) || given;
  const declared = isBag(value) ? declaredModelOf(type, value) : undefined;
  const isGoverned = declared && (governsInstances || isPlain(value));
  const own = modelOf(value);
  if (isGoverned) {
    const holders = [...new Set([own ?? declared, guardedAs(declared, own)])];
    return { type, holders, items: [] };
  }
  if (own ?? declared) return { holders: [own ?? declared!], items: [] };
  if (!('item' in type || type.kind === 'tuple') || modelsIn(type).length === 0)
    return { items: [] };
  const values: unknown[] =
    isSet(value) || isMap(value) ? [...value.values()] : Object.values(value);
  const typeAt = (i: number): Type => ('item' in type ? type.item : (type.members[i] ?? UNKNOWN));
  return { items: values.map((item, i) => [item, typeAt(i), governsInstances]) };
}

function isTagKey(type: Type, key: string): boolean {
  return [...typesWithin(type)].some((part) => part.kind === 'tagged' && part.key === key);
}

/**
 * Writes what a `@Transform` made of a value of this type. A row that was held is written as its
 * model. Any other plain object is written as it is, less the keys that the type's models hide.
 */
export function resultWriter(type: Type, view: View, writers: Writers): Writer {
  const models = modelsIn(type);
  const isDictionary = type.kind === 'record' || type.kind === 'map';
  const nested = new Map<Type, Writer>();

  function writerUnder(key: string, value: unknown): Writer | undefined {
    const fields = models.flatMap((model) => schemaOf(model).byProperty.get(key) ?? []);
    const isEntry = isDictionary && isObject(value);
    if (!isEntry && models.some((model) => hidesProperty(model, key, view))) return undefined;
    if (!isEntry && fields.length === 0) return write;
    const types = isEntry ? [type.item] : fields.map(rowTypeOf);
    const inside = types.find((each) => modelsIn(each).length > 0) ?? UNKNOWN;
    if (!nested.has(inside)) nested.set(inside, resultWriter(inside, view, writers));
    return nested.get(inside);
  }

  /** A key that came from a held object is hidden and masked as it is there. */
  function writerInCopy(key: string, copy: Bag, originals: Original[]): Writer | undefined {
    const sources = originals.filter(({ keys }) => keys.includes(key));
    const fields = sources.flatMap(({ declared }) => schemaOf(declared).byProperty.get(key) ?? []);
    if (sources.length > 0 && fields.length === 0 && !isTagKey(type, key)) return undefined;
    if (sources.some(({ own }) => own && hidesProperty(own, key, view))) return undefined;
    const writer = writerUnder(key, copy[key]);
    const masked = fields.find(({ transformer }) => isMasked(transformer));
    if (!writer || !masked || !sources.some((each) => hasUnmasked(copy[key], key, each)))
      return writer;
    const transforms = transformsOf(masked, 'output', view);
    return (value, context, depth) =>
      writer(
        applyTransforms(transforms, value, masked, copy, TO_PLAIN, view, context),
        context,
        depth,
      );
  }

  const writePlain: Writer = (bag, context, depth) => {
    const output: Bag = {};
    if (!enter(context, depth)) return output;
    const originals = originalsFor(bag as Bag, models, context);
    for (const [key, value] of Object.entries(bag as Bag)) {
      const mark = context.count;
      const writer =
        originals.length > 0 ? writerInCopy(key, bag as Bag, originals) : writerUnder(key, value);
      const written = writer?.(value, context, depth + 1);
      if (written !== undefined) writeKey(output, key, written);
      context.nest(mark, key, bag as Bag);
      if (context.stopped) break;
    }
    return output;
  };

  const write = untypedWriter(view, writers, writePlain, (value, context) => {
    const rowType = rowsOf(context).get(value);
    return rowType && writers.ofType(rowType, view);
  });
  return write;
}
