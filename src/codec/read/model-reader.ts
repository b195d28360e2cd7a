import { instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import type { Context } from '../../errors/context.js';
import { classOf } from '../../schema/facts.js';
import type { Field } from '../../schema/field.js';
import { isWhitelisted, type Layout } from '../../schema/layout.js';
import { assertConstructible, initialKeys } from '../../schema/schema.js';
import type { View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isBag, isEmpty, isMap, type Bag, type Key } from '../../support/objects.js';
import { checkModel } from '../../validate/check-model.js';
import { checkPlanOf, type CheckPlan } from '../../validate/plan.js';
import { FieldReader } from './field-reader.js';
import { refuseType, reportMissing, type Reader, type ReaderOf } from './input.js';
import { asBag, hasAnyKey } from './locate.js';
import { sortOutUnknown } from './unknown-keys.js';
import { noteUnsentDefault } from './unsent-defaults.js';

/** What a model reader needs from the module that makes all readers. */
export interface Readers {
  readonly ofType: ReaderOf;
  readonly ofModel: (model: Class, view: View) => Reader;
}

/** Reads one model in one view. Generated code does the common cases itself and calls this for the rest. */
export class ModelReader {
  readonly model: Class;
  readonly fields: FieldReader[];
  /** The fields by key, if each has exactly one. A patch then visits only the keys that it holds. */
  readonly byKey: ReadonlyMap<string, FieldReader> | undefined;
  readonly checks: CheckPlan;
  /** A flattened model leaves unknown keys to its parent. */
  readonly mindsUnknownKeys: boolean;
  /** Whether a new instance has initial values that {@link tidy} must see to. */
  readonly tidies: boolean;
  /** What a whitelist removes from each instance. */
  private readonly stripped: string[];
  /** Fields with a default that this format leaves out, though an instance could pass them on. */
  private readonly unread: Field[];
  private readonly flattened = new Map<FieldReader, ModelReader>();
  private readonly copyingView: () => View;

  constructor(
    readonly layout: Layout,
    readonly view: View,
    private readonly readers: Readers,
    isFlattened = false,
  ) {
    this.model = layout.schema.model;
    this.fields = layout.slots.map((slot) => new FieldReader(slot, layout, view, readers.ofType));
    if (!view.settings.ignoreCase && this.fields.every(({ key }) => key !== undefined)) {
      this.byKey = new Map(this.fields.map((reader) => [reader.key!, reader]));
    }
    this.checks = checkPlanOf(this.model, view);
    const strips = view.settings.validator?.whitelist && !layout.schema.declared;
    this.stripped = (strips ? initialKeys(this.model) : []).filter(
      (key) => !isWhitelisted(key, layout.schema, view),
    );
    const read = new Set([layout.rest, ...layout.slots.map(({ field }) => field)]);
    this.unread = layout.schema.fields.filter(
      (field) =>
        field.hasDefault && !read.has(field) && !field.options.readOnly && !field.options.groups,
    );
    this.tidies = this.stripped.length + this.unread.length > 0;
    this.mindsUnknownKeys = !isFlattened && (layout.refusesUnknown || layout.rest !== undefined);
    this.copyingView = lazy(() => view.with({ byProperty: true, copying: true, source: 'json' }));
    for (const reader of this.fields) {
      const { flattened } = reader.slot;
      if (flattened) {
        assertConstructible(flattened.schema.model);
        this.flattened.set(reader, new ModelReader(flattened, reader.valueView, readers, true));
      }
    }
  }

  /** The reader that needs no generated code. */
  read: Reader = (input, context, depth) =>
    this.admits(input, context, depth)
      ? this.build(input, context, depth)
      : this.divert(input, context, depth);

  /** Whether the input can be read field by field, as it is. */
  admits(input: unknown, context: Context, depth: number): input is Bag {
    if (depth >= context.maxDepth || !isBag(input)) return false;
    if (!(input instanceof this.model)) return true;
    return this.view.settings.copying && classOf(input) === this.model;
  }

  /** Deals with input that is not admitted: a `Map`, an instance of the class, or a fault. */
  divert(input: unknown, context: Context, depth: number): unknown {
    const type = { kind: 'model', model: this.model } as const;
    if (input === undefined) return reportMissing(type, context);
    const bag = asBag(input);
    if (!bag) return refuseType(type, input, context);
    if (depth >= context.maxDepth) {
      context.tooDeep();
      return input;
    }
    if (isMap(input)) return this.build(bag, context, depth);
    return this.readers.ofModel(classOf(input)!, this.copyingView())(input, context, depth);
  }

  build(input: Bag, context: Context, depth: number): Bag {
    const mark = context.count;
    const target = instantiate(this.model) as Bag;
    const { fields } = this;
    let at = 0;
    // Keys mostly come in the declared order, and the engine reads them fastest in this loop.
    for (const key in input) {
      if (fields[at]?.key !== key) break;
      fields[at++]!.read(input, target, context, depth + 1, input[key]);
    }
    while (at < fields.length) this.readField(fields[at++]!, input, target, context, depth + 1);
    if (this.tidies) this.tidy(target);
    if (this.mindsUnknownKeys) this.readUnknownKeys(input, target, context, depth);
    if (this.checks.length > 0) this.check(input, target, mark, context);
    return target;
  }

  readField(reader: FieldReader, input: Bag, target: Bag, context: Context, depth: number): void {
    if (!reader.slot.flattened) return reader.read(input, target, context, depth);
    const mark = context.count;
    const { optional, hasDefault, nullable } = reader.field;
    const nested = this.flattened.get(reader)!;
    const mayBeAbsent = optional || hasDefault || nullable;
    let value: unknown = nullable && !optional && !hasDefault ? null : undefined;
    if (!mayBeAbsent || hasAnyKey(input, nested.layout, this.view, context)) {
      value = nested.build(input, context, depth - 1);
    }
    reader.store(value, mark, input, target, context, depth);
  }

  /** The reader of a field's flattened model. */
  flattenedIn(reader: FieldReader): ModelReader | undefined {
    return this.flattened.get(reader);
  }

  tidy(target: Bag): void {
    for (const key of this.stripped) delete target[key];
    for (const { property } of this.unread) noteUnsentDefault(target, property);
  }

  readUnknownKeys(input: Bag, target: Bag, context: Context, depth: number): void {
    const { layout, view } = this;
    const unknown = sortOutUnknown(input, layout, view, context);
    const { rest } = layout;
    if (!rest || (isEmpty(unknown) && (rest.optional || rest.hasDefault))) return;
    const mark = context.count;
    target[rest.property] = this.readers.ofType(rest.type, view)(unknown, context, depth);
    context.assign(mark, rest.property);
  }

  check(input: Bag, target: Bag, mark: number, context: Context): void {
    checkModel(this.checks, target, mark, context, (field) => this.placeOf(field, input, context));
  }

  /** Where a field stands in this input, or would stand if input could set it. */
  placeOf(field: Field, input: Bag, context: Context): readonly Key[] {
    const reader = this.fields.find((candidate) => candidate.field === field);
    return reader?.placeIn(input, context) ?? (field.options.rest ? [] : [field.name]);
  }
}
