import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { heldIn, type FieldWriter } from '../codec/write/field-writer.js';
import type { ModelWriter } from '../codec/write/model-writer.js';
import { enter, putAt } from '../codec/write/output.js';
import { modelWriterOf, writerOf } from '../codec/write/writers.js';
import { clone } from '../copy/clone.js';
import { equal } from '../copy/equal.js';
import { notesOf } from '../copy/input-notes.js';
import { keyText, keyValuesOf } from '../copy/object-key.js';
import { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import { storable } from '../instance/stored-form.js';
import { entityTypeOf } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { setterOwnersOf } from '../schema/field.js';
import { keyOf } from '../schema/key.js';
import { leafSlots } from '../schema/layout.js';
import { isOtherVariant, mergedAs, variantFor } from '../schema/members.js';
import { reachesCustom } from '../schema/reachable.js';
import { initialKeys, schemaOf } from '../schema/schema.js';
import { outOfJson, UNKNOWN, type RefType, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import {
  entriesOf,
  isEmpty,
  isList,
  isObject,
  isPlain,
  readKey,
  toKey,
  writeKey,
} from '../support/objects.js';
import type { Bag, Key } from '../support/objects.js';
import { entityData } from './entity-data.js';

/** Each method returns the patch for its pair of values; `undefined` or `{}` if they are the same. */
export class Differ {
  constructor(
    private readonly view: View,
    private readonly context: Context,
  ) {}

  ofRoot(model: Class | undefined, before: object, after: object, isDeep: boolean): Bag {
    if (model) {
      const changes = this.ofModel(model, before, after, 0, isDeep);
      const isRow = this.view.settings.forStorage === 'row' && isPlain(after);
      return isRow
        ? (storable({ ...otherColumns(model, before, after), ...changes }, 'json') as Bag)
        : changes;
    }
    const [was, is] = [entityData(before), entityData(after)] as [object, object];
    return this.ofEntries(UNKNOWN, UNKNOWN, was, is, 0, isDeep);
  }

  private ofModel(model: Class, before: object, after: object, depth: number, isDeep = true): Bag {
    const output: Bag = {};
    if (!enter(this.context, depth)) return output;
    const plan = modelWriterOf(model, this.view).forValue(modelOf(after) ? after : before);
    const writers = plan.fields.filter(({ field }) => !field.computed);
    for (const writer of writers) {
      const change = this.ofField(writer, before, after, depth + 1);
      if (change === null && writer.slot.flattened)
        this.removeFlattened(writer, before, output, depth);
      else plan.place(writer, change, output);
    }
    this.makeWhole(plan, writers, after, output, depth, isDeep);

    const rest = plan.rest?.field;
    if (rest && 'item' in rest.type) {
      const isTransformed = rest.transformer.output.transforms.length > 0;
      const [was, is] = [before, after].map(
        (side) =>
          (isTransformed ? plan.rest!.write(side, this.context, depth) : heldIn(side, rest)) ?? {},
      ) as [object, object];
      const item = isTransformed ? UNKNOWN : rest.type.item;
      const changes = this.ofEntries(UNKNOWN, item, was, is, depth, isDeep);
      for (const [key, change] of Object.entries(changes)) {
        if (!plan.layout.reserved.has(key)) writeKey(output, key, change);
        else this.context.reportAt(key, say.restShadowsField);
      }
    }
    return output;
  }

  /** A list is never partial, not even one that only fields' paths make. Without `isDeep`, nothing is. */
  private makeWhole(
    plan: ModelWriter,
    writers: FieldWriter[],
    after: object,
    output: Bag,
    depth: number,
    isDeep: boolean,
  ): void {
    const wholeAt = (place: readonly Key[]): readonly Key[] | undefined => {
      const length = isDeep ? place.findIndex((key, i) => i > 0 && typeof key === 'number') : 1;
      const path = place.slice(0, length);
      return length > 0 && valueAt(output, path) !== undefined ? path : undefined;
    };
    const paths: (readonly Key[])[] = [];
    const whole: Bag = {};
    for (const writer of writers) {
      const places = leafSlots([writer.slot])
        .map((slot) => slot.places[0]!)
        .filter(wholeAt);
      if (places.length === 0) continue;
      plan.place(writer, writer.write(after, this.context, depth + 1), whole);
      for (const place of places) {
        paths.push(wholeAt(place)!);
        // A patch merges into each field of such a list, so a changed one keeps its own diff.
        const change = isDeep ? valueAt(output, place) : undefined;
        if (change !== undefined) putAt(whole, place, change);
      }
    }
    for (const path of paths) putAt(output, path, valueAt(whole, path) ?? null);
  }

  /** A flattened model has no key of its own to be `null`, so each of those that it had is. */
  private removeFlattened(writer: FieldWriter, before: object, output: Bag, depth: number): void {
    const written = writer.write(before, this.context, depth + 1);
    for (const { places } of leafSlots([writer.slot])) {
      if (valueAt(written, places[0]!) !== undefined) putAt(output, places[0]!, null);
    }
  }

  private ofEntries(
    keyType: Type,
    itemType: Type,
    before: object,
    after: object,
    depth: number,
    isDeep = true,
  ): Bag {
    const { context } = this;
    const output: Bag = {};
    if (!enter(context, depth)) return output;
    const writeName = writerOf(keyType, this.view.adjust({ native: false }));
    const named = (source: object): Map<string, unknown> =>
      new Map(
        [...entriesOf(source)].map(([key, item]) => [
          String(toKey(writeName(key, context, depth))),
          item,
        ]),
      );
    const [was, is] = [named(before), named(after)];
    for (const name of new Set([...is.keys(), ...was.keys()])) {
      const mark = context.count;
      let change = this.ofValue(itemType, was.get(name), is.get(name), depth + 1);
      if (!isDeep && isObject(change)) change = this.whole(itemType, is.get(name), depth + 1);
      if (change !== undefined) writeKey(output, name, change);
      context.nest(mark, name, after);
    }
    return output;
  }

  private ofField(writer: FieldWriter, before: object, after: object, depth: number): unknown {
    const { field } = writer;
    const [was, is] = [heldIn(before, field), heldIn(after, field)];
    // A relation that is not loaded has not been removed.
    const entity = is === undefined ? entityTypeOf(after) : undefined;
    if (entity?.relations.has(field.property) && !entity.isLoaded(after, field.property))
      return undefined;
    // A column has more than its fields, such as the hash that a setter keeps in it.
    if (writer.isCopied && (isPlain(was) || isList(was)) && !equal(was, is))
      return writer.write(after, this.context, depth) ?? null;
    if (field.transformer.output.transforms.length > 0) {
      if (this.isSame(field.type, was, is)) return undefined;
      return writer.write(after, this.context, depth) ?? null;
    }
    const mark = this.context.count;
    const change = this.ofValue(field.type, was, is, depth);
    if (this.context.count !== mark) writer.blame(mark, after, this.context);
    return change;
  }

  private ofValue(declared: Type, before: unknown, after: unknown, depth: number): unknown {
    if (before === after) return undefined;
    if (after === undefined || after === null) return null;
    if (declared.kind === 'ref' && this.isSameRef(declared, before, after)) return undefined;
    const merged = this.ofMergeable(declared, before, after, depth);
    if (merged) return isEmpty(merged) ? undefined : merged;
    return this.isSame(declared, before, after) ? undefined : this.whole(declared, after, depth);
  }

  private whole(type: Type, value: unknown, depth: number): unknown {
    const data = type.kind === 'unknown' ? entityData(value) : value;
    return writerOf(type, this.view)(data, this.context, depth);
  }

  /** What is written decides: a child's way back to its holder is no change, and a custom value's private state is. */
  private isSame(type: Type, before: unknown, after: unknown): boolean {
    const isEqual = equal(before, after);
    if (!isObject(before) || !isObject(after) || (isEqual && !reachesCustom(type))) return isEqual;
    const scratch = new Differ(this.view, new Context(undefined));
    try {
      const [was, is] = [before, after].map((side) => scratch.whole(type, side, 0));
      return scratch.context.count === 0 ? equal(was, is) : isEqual;
    } catch (error) {
      // The earlier value need not be one that can be written.
      if (error instanceof SchemaError) return isEqual;
      throw error;
    }
  }

  /** One side may hold the bare key, and the other the object. */
  private isSameRef({ model }: RefType, before: unknown, after: unknown): boolean {
    const [was, is] = [before, after].map((side) => keyText(keyValuesOf(side, keyOf(model))));
    return was !== undefined && was === is;
  }

  /** `undefined` where a patch would replace the value rather than merge into it. */
  private ofMergeable(
    declared: Type,
    before: unknown,
    after: unknown,
    depth: number,
  ): Bag | undefined {
    if (!isDictionary(before) || !isDictionary(after)) return undefined;
    const isUntyped = declared.kind === 'unknown' || declared.kind === 'record';
    const own = isUntyped ? (modelOf(before) ?? modelOf(after)) : undefined;
    if (own)
      return modelOf(before) === modelOf(after)
        ? this.ofKeyed(own, before, after, depth)
        : undefined;
    if (declared.kind === 'unknown' && entityTypeOf(before) && entityTypeOf(after)) {
      return (
        (this.ofValue(declared, entityData(before), entityData(after), depth) as Bag | undefined) ??
        {}
      );
    }
    const type = mergedAs(declared, before);
    if (!type || !mergedAs(declared, after)) return undefined;
    if (type.kind === 'model') return this.ofKeyed(type.model, before, after, depth);
    if (type.kind === 'tagged') {
      const [tag, variant = type.fallback!] = variantFor(type, after) ?? [];
      const heldTag = variantFor(type, before)?.[0];
      const isOther = isOtherVariant(heldTag, tag) || isOtherVariant(tag, heldTag);
      if (!isOther) return this.ofKeyed(variant, before, after, depth);
      if (tag !== undefined) return undefined;
      // With no tag, the fallback would be merged into the held variant.
      return { [type.key]: null, ...(this.whole(outOfJson(type), after, depth) as Bag) };
    }
    const [key, item] = 'key' in type ? [type.key, type.item] : [UNKNOWN, UNKNOWN];
    return this.ofEntries(key, item, before, after, depth);
  }

  /** An object with another key is another object. */
  private ofKeyed(model: Class, before: object, after: object, depth: number): Bag | undefined {
    const key = keyOf(model, entityTypeOf(after));
    const isSame = keyText(keyValuesOf(before, key)) === keyText(keyValuesOf(after, key));
    return isSame ? this.ofModel(model, before, after, depth) : undefined;
  }
}

/** The columns that are no fields, and that a setter has changed, such as a hash. */
function otherColumns(model: Class, before: object, after: Bag): Bag {
  const { byProperty, fields } = schemaOf(model);
  // A copy of the row has no notes, but the class shows where its setters can store.
  const places = fields.flatMap((field) => setterOwnersOf(field, model)).flatMap(initialKeys);
  const keys = [...(notesOf(after)?.setBySetters ?? []), ...places.filter((key) => key in after)];
  const changed = keys.filter(
    (key) => !byProperty.has(key) && !equal(readKey(before, key), after[key]),
  );
  return Object.fromEntries(changed.map((key) => [key, clone(after[key]) ?? null]));
}

function valueAt(data: unknown, path: readonly Key[]): unknown {
  return path.reduce((value, key) => (isObject(value) ? readKey(value, key) : undefined), data);
}
