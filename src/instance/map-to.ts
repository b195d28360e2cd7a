import { instantiate } from '../../decorators/registry.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class, Infer } from '../../decorators/type-spec.js';
import { reportMissing } from '../codec/read/input.js';
import { unpacked } from '../codec/read/json-text.js';
import { heldReaderOf, readerOf } from '../codec/read/readers.js';
import { assignerOf, hasHiddenDefault, storeValue } from '../codec/read/store.js';
import { writerOf } from '../codec/write/writers.js';
import { originOf } from '../codec/transfer/given.js';
import { assignerFrom } from '../codec/transfer/model-copier.js';
import { noteUnsentDefault } from '../copy/input-notes.js';
import { isBareKey } from '../copy/object-key.js';
import type { Context } from '../errors/context.js';
import { run } from '../errors/run.js';
import type { SyncOptions } from '../options.js';
import { isWrapper, unwrap } from '../orm/entities.js';
import { isModel } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { keyOf } from '../schema/key.js';
import { isJsonText, memberFor, variantFor } from '../schema/members.js';
import { resolveType } from '../schema/resolve-type.js';
import { assertConstructible, schemaOf } from '../schema/schema.js';
import { modelsIn, outOfJson, UNKNOWN, type DictionaryType, type Type } from '../schema/type.js';
import { DEFAULT_VIEW, inGroups, type View } from '../schema/view.js';
import { hasToJson, isBag, isList, isMap, isObject, isPromise, isSet } from '../support/objects.js';
import { toKey, writeEntry, type Bag } from '../support/objects.js';
import { checkModel } from '../validate/check-model.js';
import { checkPlanOf } from '../validate/plan.js';
import { decimalConverter } from '../values/decimal.js';
import { entriesShownBy, itemOf, sourceValue, type Source } from './map-source.js';

/** The options of {@link mapTo}. */
export interface MapToOptions extends Pick<
  SyncOptions,
  'groups' | 'timeZone' | 'limits' | 'message'
> {
  /** Read the source's hidden fields too. */
  trusted?: boolean;
  /** `true` runs the constraints of the class. They are for input, so by default they do not run. */
  validate?: boolean;
}

const MAPPING_VIEW = DEFAULT_VIEW.with({ source: 'text', coerces: true, validate: false });
const STORED_VIEW = MAPPING_VIEW.with({
  forStorage: 'instance',
  trusted: true,
  ignoresNulls: true,
  unknown: 'ignore',
});

/**
 * Builds a response DTO from an entity or a row, by property name, converting as `coerce` does. It
 * loads nothing, and reads no field that the source hides.
 *
 * @throws {MappingError} for a required value that is missing, or one that does not fit.
 * @example
 * response.json(encode(mapTo([BookSummary], books)));
 */
export function mapTo<S extends Class | readonly [Class]>(
  type: S,
  source: S extends Class ? object : Iterable<object>,
  options?: MapToOptions,
): Infer<S> {
  if (isPromise(source)) throw new SchemaError('mapTo got a promise that lacks its await');
  const root = resolveType(type, 'mapTo');
  const view = MAPPING_VIEW.adjust(options);
  return run(
    (value, context) => {
      const mapped = new Mapper(view, context).map(root, { value, type: UNKNOWN }, 0);
      if (mapped === undefined && context.count === 0) reportMissing(root, context);
      return mapped;
    },
    root.kind === 'list' && isIterable(source) ? [...source] : source,
    options,
  ) as Infer<S>;
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return isObject(value) && Symbol.iterator in value;
}

/** A list may be mapped to a set, a set to a list, and a map to a record. */
function inOtherCollection(value: unknown): unknown {
  if (isList(value) || isSet(value)) return isSet(value) ? [...value] : new Set(value);
  return isMap(value) ? Object.fromEntries(value as Map<string, unknown>) : value;
}

class Mapper {
  constructor(
    private readonly view: View,
    private readonly context: Context,
  ) {}

  /** What has no parts to map, or does not fit the type, is left to the type's reader. */
  map(type: Type, source: Source, depth: number): unknown {
    const { context, view } = this;
    const { value } = source;
    if (value === undefined) return undefined;
    if (isWrapper(value)) return this.map(type, { ...source, value: unwrap(value) }, depth);
    const held = source.type.kind === 'union' ? memberFor(source.type, value) : undefined;
    if (held && !source.type.inJson) return this.map(type, { ...source, type: held }, depth);
    if (isJsonText(source.type, value) && modelsIn(source.type).length > 0) {
      const mark = context.count;
      const parsed = this.readStored(source.type, value, depth);
      if (context.count !== mark) return undefined;
      return this.map(type, { value: parsed, type: outOfJson(source.type) }, depth);
    }
    if (type.inJson && source.type.inJson) return this.map(outOfJson(type), source, depth);
    if (type.inJson && typeof value === 'string') return this.readStored(type, value, depth);
    const data =
      type.kind === 'scalar' && !type.inJson ? value : unpacked(type, value, view, context);
    if (!Object.is(data, value)) return this.map(type, { ...source, value: data }, depth);
    if (isObject(value) && depth >= context.maxDepth) return context.tooDeep();
    const isItems = isList(value) || isSet(value);
    switch (type.kind) {
      case 'model':
        if (isBag(value) && !isBareKey(value)) return this.mapModel(type.model, source, depth);
        if (value !== null && source.isRelation) return this.mapKey(type.model, source, depth);
        break;
      case 'ref':
        if (isModel(type.model) && !isBareKey(value)) return this.mapRef(type.model, source, depth);
        break;
      case 'tagged': {
        const model = variantFor(type, value)?.[1] ?? type.fallback;
        if (model && isBag(value)) return this.mapModel(model, source, depth);
        break;
      }
      case 'union': {
        const member = memberFor(type, value) ?? memberFor(type, inOtherCollection(value));
        if (member) return this.map(member, source, depth);
        break;
      }
      case 'list':
      case 'set': {
        if (!isItems) break;
        const all = [...value];
        const items = this.mapItems(
          (i) => (type.nests && isList(all[i]) ? type : type.item),
          source,
          depth,
        );
        return type.kind === 'set' ? new Set(items) : items;
      }
      case 'tuple':
        if (!isList(value) || value.length !== type.members.length) break;
        return this.mapItems((index) => type.members[index]!, source, depth);
      case 'record':
      case 'map':
        if (isBag(value) || isMap(value)) return this.mapEntries(type, source, depth);
        break;
      case 'unknown':
        // Only the source's type knows which keys of a plain row are hidden.
        if (modelsIn(source.type).length === 0 || value === null) break;
        return writerOf(
          source.type.inJson ? outOfJson(source.type) : source.type,
          view.with({ native: true, coerces: false }),
        )(value, context, depth);
      case 'custom':
        return heldReaderOf(type, view, originOf(source.type))(value, context, depth);
      case 'scalar':
        // An `ObjectId` says what it is as JSON.
        if (!isBag(value) || !hasToJson(value) || type.converter === decimalConverter) break;
        return readerOf(type, view)(value.toJSON(), context, depth);
    }
    return readerOf(type, view)(value, context, depth);
  }

  /** The text of a `t.json` is in outside names, and has all that was stored. */
  private readStored(type: Type, text: unknown, depth: number): unknown {
    const { validate, groups } = this.view.settings;
    return readerOf(type, STORED_VIEW.adjust({ validate, groups }))(text, this.context, depth);
  }

  private mapModel(model: Class, source: Source, depth: number, isPartial = false): object {
    const { context, view } = this;
    const { fields } = schemaOf(model);
    if (fields.length === 0) throw new SchemaError(`${model.name} has no fields to map to`);
    assertConstructible(model);
    const start = context.count;
    const target = instantiate(model) as Bag;
    for (const field of fields) {
      if (field.computed || !inGroups(field.options.groups, view)) continue;
      const mark = context.count;
      const value = this.mapField(field, source, depth + 1);
      if (value === undefined && isPartial) continue;
      const assign =
        field.options.from === undefined
          ? assignerFrom(source.value as Bag, target, field, model)
          : assignerOf(field, model);
      storeValue(field, value, context.failedSince(mark), target, assign, view, context);
      // A patch from the result must not take this for the hidden value.
      if (value === undefined && hasHiddenDefault(field)) noteUnsentDefault(target, field.property);
      context.nest(mark, field.property, source.value as object);
      context.assign(mark, field);
    }
    const checks = checkPlanOf(model, view);
    if (checks.length > 0) checkModel(checks, target, start, context, (field) => [field.property]);
    return target;
  }

  private mapField(field: Field, holder: Source, depth: number): unknown {
    let source = sourceValue(holder, field, this.view);
    if (source.value === undefined && field.options.flatten && !field.optional) source = holder;
    // A row has `null` for what an optional field lacks.
    if (source.value === null) return field.takesNull ? null : undefined;
    return (
      this.map(field.type, source, depth) ??
      (field.nullable && source.value === '' ? null : undefined)
    );
  }

  /** A reference shows as much as has been loaded. */
  private mapRef(model: Class, source: Source, depth: number): object {
    return this.mapModel(model, source, depth, true);
  }

  /** A relation that is not populated holds only its key. */
  private mapKey(model: Class, { value }: Source, depth: number): object {
    const [key = 'id'] = keyOf(model);
    return this.mapModel(model, { value: { [key]: value }, type: UNKNOWN }, depth);
  }

  private mapItems(typeAt: (index: number) => Type, source: Source, depth: number): unknown[] {
    const { context } = this;
    const items: unknown[] = [];
    for (const item of source.value as Iterable<unknown>) {
      const mark = context.count;
      const index = items.length;
      items.push(this.map(typeAt(index), itemOf(source, index, item), depth + 1));
      if (items[index] === undefined && context.count === mark)
        reportMissing(typeAt(index), context);
      context.nest(mark, index, source.value as object);
      if (context.stopped) break;
    }
    return items;
  }

  private mapEntries(type: DictionaryType, source: Source, depth: number): object {
    const { context } = this;
    const result = type.kind === 'map' ? new Map() : {};
    for (const [name, item] of entriesShownBy(source, this.view)) {
      const mark = context.count;
      const key =
        type.kind === 'map'
          ? this.map(type.key, { value: name, type: UNKNOWN }, depth)
          : toKey(name);
      const value = this.map(type.item, item, depth + 1);
      if (value !== undefined) writeEntry(result, key, value);
      context.nest(mark, toKey(name), source.value as object);
      if (context.stopped) break;
    }
    return result;
  }
}
