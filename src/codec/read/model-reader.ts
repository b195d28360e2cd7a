import { instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import { notesFor, noteUnsentDefault } from '../../copy/input-notes.js';
import type { Context } from '../../errors/context.js';
import type { Field } from '../../schema/field.js';
import { isSettable, isWhitelisted, slotOf, type Layout } from '../../schema/layout.js';
import { assertConstructible, initialKeys } from '../../schema/schema.js';
import type { ModelType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isEmpty, isMap, type Bag, type Key } from '../../support/objects.js';
import { checkModel } from '../../validate/check-model.js';
import { checkPlanOf, type CheckPlan } from '../../validate/plan.js';
import { keepUndeclared, showUndeclared } from '../peers/undeclared-keys.js';
import { isBlankSection } from './blank-rows.js';
import { FieldReader } from './field-reader.js';
import { refuseType, reportMissing, type Reader, type Readers } from './input.js';
import { asBag, hasAnyKey } from './locate.js';
import { InputNoter } from './note-input.js';
import { notesDefault } from './store.js';
import { sortOutUnknown } from './unknown-keys.js';

/** Reads one model in one view. Generated code does the common cases itself and calls this for the rest. */
export class ModelReader {
  readonly model: Class;
  private readonly type: ModelType;
  readonly fields: FieldReader[];
  /** The fields by key, if each has exactly one. A patch then visits only the keys that it holds. */
  readonly byKey: ReadonlyMap<string, FieldReader> | undefined;
  readonly checks: CheckPlan;
  /** A flattened model leaves unknown keys to its parent. */
  readonly mindsUnknownKeys: boolean;
  /** Whether a new instance has initial values that input cannot set, for {@link settleDefaults}. */
  readonly hasLockedDefaults: boolean;
  /** What a whitelist removes from each instance. */
  private readonly stripped: string[];
  /** Fields with a default that this format leaves out, though an instance could pass them on. */
  private readonly unread: Field[];
  private readonly flattened = new Map<FieldReader, ModelReader>();
  private readonly lockedReaders = new Map<string, FieldReader>();
  /** Absent if no input can say more than the instance shows. */
  readonly noter: InputNoter | undefined;

  constructor(
    readonly layout: Layout,
    readonly view: View,
    private readonly readers: Readers,
    isFlattened = false,
  ) {
    this.model = layout.schema.model;
    this.type = { kind: 'model', model: this.model };
    this.fields = layout.slots.map((slot) => new FieldReader(slot, layout, view, readers.ofType));
    if (!view.settings.ignoreCase && this.fields.every(({ key }) => key !== undefined)) {
      this.byKey = new Map(this.fields.map((reader) => [reader.key!, reader]));
    }
    this.checks = checkPlanOf(this.model, view);
    const strips = view.settings.validator?.whitelist && !layout.schema.usesFieldDecorator;
    this.stripped = (strips ? initialKeys(this.model) : []).filter(
      (key) => !isWhitelisted(key, layout.schema, view),
    );
    const read = new Set([layout.rest, ...layout.slots.map(({ field }) => field)]);
    this.unread = layout.schema.fields.filter(
      (field) =>
        field.hasDefault &&
        !read.has(field) &&
        (isSettable(field, view) || (!field.options.readOnly && !field.options.groups)),
    );
    this.hasLockedDefaults = this.stripped.length + this.unread.length > 0;
    this.mindsUnknownKeys =
      !isFlattened &&
      (layout.refusesUnknown ||
        layout.rest !== undefined ||
        layout.undeclaredKeys === 'kept' ||
        view.settings.forStorage !== false);
    const noter = new InputNoter(this);
    this.noter = noter.triggers?.length === 0 ? undefined : noter;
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
    this.isUsual(input, context, depth)
      ? this.build(input, context, depth)
      : this.readUnusual(input, context, depth);

  /** Whether the input can be read field by field, as it is. */
  isUsual(input: unknown, context: Context, depth: number): input is Bag {
    return depth < context.maxDepth && isBag(input) && !(input instanceof this.model);
  }

  /** Deals with input that is not usual: a `Map`, an instance of the class, or a fault. */
  readUnusual(input: unknown, context: Context, depth: number): unknown {
    const { type } = this;
    if (input === undefined) return reportMissing(type, context);
    const bag = asBag(input);
    if (!bag) return refuseType(type, input, context);
    if (depth >= context.maxDepth) {
      context.tooDeep();
      return input;
    }
    if (isMap(input)) return this.build(bag, context, depth);
    return this.readers.ofHeld(this.type, this.view.with({ source: 'json' }), 'copy')(
      input,
      context,
      depth,
    );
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
    if (this.hasLockedDefaults) this.settleDefaults(target);
    this.noter?.note(input, target, context);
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
    const isAbsent =
      (mayBeAbsent && !hasAnyKey(input, nested.layout, this.view, context)) ||
      ((optional || nullable) && isBlankSection(nested.layout, input, nested.view, context, depth));
    if (!isAbsent) {
      if (reader.mayBeWaived) context.conditionalDepth++;
      value = nested.build(input, context, depth - 1);
      if (reader.mayBeWaived) context.conditionalDepth--;
    } else if (nullable && hasAnyKey(input, nested.layout, this.view, context)) value = null;
    reader.store(value, mark, input, target, context, depth);
  }

  /** The reader of a property, even of one that input cannot set, unless another field has its name. */
  readerFor(property: string): FieldReader | undefined {
    const known =
      this.fields.find(({ field }) => field.property === property) ??
      this.lockedReaders.get(property);
    const field = this.layout.schema.byProperty.get(property);
    if (known || !field) return known;
    const slot = slotOf(field, this.view, 'input');
    if (slot.key !== undefined && this.layout.keys.entries.has(slot.key)) return undefined;
    const reader = new FieldReader(slot, this.layout, this.view, this.readers.ofType);
    this.lockedReaders.set(property, reader);
    return reader;
  }

  /** The reader of a field's flattened model. */
  flattenedIn(reader: FieldReader): ModelReader | undefined {
    return this.flattened.get(reader);
  }

  /** Removes the initial values that a whitelist strips, and notes those that nobody could send. */
  settleDefaults(target: Bag): void {
    for (const key of this.stripped) delete target[key];
    for (const { property } of this.unread) noteUnsentDefault(target, property);
  }

  readUnknownKeys(input: Bag, target: Bag, context: Context, depth: number): void {
    const { layout, view } = this;
    if (layout.undeclaredKeys === 'kept') {
      return keepUndeclared(input, target, layout, view, context, depth);
    }
    const unknown = sortOutUnknown(input, layout, view, context);
    const { rest } = layout;
    if (!rest) {
      if (!isEmpty(unknown)) notesFor(target).storedKeys = unknown;
      return;
    }
    if (isEmpty(unknown) && (rest.optional || rest.hasDefault)) {
      if (notesDefault(rest, view)) noteUnsentDefault(target, rest.property);
      return;
    }
    const mark = context.count;
    target[rest.property] = this.readers.ofType(rest.type, view)(unknown, context, depth);
    context.assign(mark, rest);
  }

  check(input: Bag, target: Bag, mark: number, context: Context): void {
    const { layout, view } = this;
    const check = (): void =>
      checkModel(this.checks, target, mark, context, (field) =>
        this.placeOf(field, input, context),
      );
    if (layout.undeclaredKeys === 'shown')
      showUndeclared(input, target, layout, view, context, check);
    else check();
  }

  /** Where a field stands in this input, or would stand if input could set it. */
  placeOf(field: Field, input: Bag, context: Context): readonly Key[] {
    const reader = this.fields.find((candidate) => candidate.field === field);
    return reader?.placeIn(input, context) ?? (field.options.rest ? [] : [field.name]);
  }
}
