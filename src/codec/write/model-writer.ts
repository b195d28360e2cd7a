import { keeps } from '../../../decorators/derive.js';
import type { Class } from '../../../decorators/type-spec.js';
import { clone } from '../../copy/clone.js';
import { notesOf } from '../../copy/input-notes.js';
import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { entityTypeOf, isWrapper, unwrap } from '../../orm/entities.js';
import { classOf, modelOf } from '../../schema/facts.js';
import { guardedAs } from '../../schema/guards/guarded.js';
import { hidesProperty, layoutOf, writesUndeclared, type Layout } from '../../schema/layout.js';
import { derivationOf } from '../../schema/lineage.js';
import { initialKeys, schemaOf, type Schema } from '../../schema/schema.js';
import { UNKNOWN } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isObject, isPlain, writeKey, type Bag } from '../../support/objects.js';
import { refuseType } from '../read/input.js';
import { FieldWriter } from './field-writer.js';
import { enter, putAll, putAt, type Writer, type Writers } from './output.js';

/** Writes one model in one view. Generated code does the common cases itself and calls this for the rest. */
export class ModelWriter {
  readonly model: Class;
  readonly layout: Layout;
  readonly fields: FieldWriter[];
  /** Whether keys beyond the fields are written: a `rest` field's, or undecorated properties. */
  readonly hasExtras: boolean;
  readonly rest: FieldWriter | undefined;
  private readonly forOtherClass = new WeakMap<Class, ModelWriter>();

  /** `ownClass` is the class of the values, where that is another model. */
  constructor(
    model: Class,
    private readonly view: View,
    private readonly writers: Writers,
    readonly ownClass?: Class,
  ) {
    const layout = layoutOf(guardedAs(model, ownClass), view, 'output');
    this.model = model;
    this.layout = layout;
    this.fields = layout.slots
      .filter(({ field }) => !this.isHidden(field.property))
      .map((slot) => new FieldWriter(slot, model, view, writers));
    if (layout.rest && !this.isHidden(layout.rest.property)) {
      const slot = { field: layout.rest, places: [], key: undefined, flattened: undefined };
      this.rest = new FieldWriter(slot, model, view, writers);
    }
    this.hasExtras =
      this.rest !== undefined ||
      !!view.settings.forStorage ||
      writesUndeclared(layout.schema, view);
  }

  /** The writer that needs no generated code. */
  write: Writer = (value, context, depth) =>
    this.isUsual(value, context, depth)
      ? this.build(value, context, depth)
      : this.writeUnusual(value, context, depth);

  /** Whether the value is an instance of the very class, or a row to be written as one. */
  isUsual(value: unknown, context: Context, depth: number): value is Bag {
    if (depth >= context.maxDepth) return false;
    if (entityTypeOf(value)?.wrapsValues) return false;
    return value instanceof this.model
      ? classOf(value) === this.model
      : isBag(value) && !modelOf(value) && !isWrapper(value);
  }

  /** An instance of another model shows the declared class's fields, less any that its own class hides. */
  writeUnusual(given: unknown, context: Context, depth: number): unknown {
    const value = unwrap(given);
    if (!isBag(value) && !(value instanceof this.model)) {
      return refuseType({ kind: 'model', model: this.model }, value, context);
    }
    if (!enter(context, depth)) return {};
    return this.forValue(value).build(value as Bag, context, depth);
  }

  /** The writer for this very value, which differs for an instance of another model. */
  forValue(value: object): ModelWriter {
    const own = modelOf(value);
    if (!own || own === this.model) return this;
    let writer = this.forOtherClass.get(own);
    if (!writer) {
      writer = new ModelWriter(this.model, this.view, this.writers, own);
      this.forOtherClass.set(own, writer);
    }
    return writer;
  }

  /** The writer of a property, if that is shown and is not `rest`. */
  writerFor(property: string): FieldWriter | undefined {
    return this.fields.find(({ field }) => field.property === property);
  }

  /** Whether the value's own class keeps a property from being written. */
  private isHidden(property: string): boolean {
    const { ownClass, model } = this;
    if (!ownClass) return false;
    // A call's rule to write only what is exposed is met by the declared class, for an unrelated one.
    const view =
      ownClass.prototype instanceof model ? this.view : this.view.with({ strategy: undefined });
    return hidesProperty(ownClass, property, view);
  }

  /** A class with a `@field` shows no property that it does not declare. */
  private showsExtra(property: string, own: Schema): boolean {
    const isKnown =
      own.byProperty.has(property) || !own.usesFieldDecorator || writesUndeclared(own, this.view);
    return isKnown && !this.isHidden(property);
  }

  private build(source: Bag, context: Context, depth: number): Bag {
    const output: Bag = {};
    for (const writer of this.fields) {
      this.place(writer, writer.write(source, context, depth + 1), output);
    }
    if (this.hasExtras) this.addExtras(source, output, context, depth);
    return output;
  }

  /** Puts a field's written value where it stands in the output. */
  place({ slot }: FieldWriter, value: unknown, output: Bag): void {
    if (value === undefined) return;
    if (slot.key !== undefined) writeKey(output, slot.key, value);
    else if (!slot.flattened) putAt(output, slot.places[0]!, value);
    else if (isObject(value)) putAll(output, value);
  }

  addExtras(source: Bag, output: Bag, context: Context, depth: number): void {
    const { layout, view } = this;
    for (const [key, value] of Object.entries(this.rest?.write(source, context, depth) ?? {})) {
      if (!layout.reserved.has(key)) writeKey(output, key, value);
      else context.reportAt(key, say.restShadowsField);
    }
    const stored = view.settings.forStorage && notesOf(source)?.storedKeys;
    for (const [key, value] of stored ? Object.entries(stored) : []) {
      if (!Object.hasOwn(output, key)) writeKey(output, key, clone(value));
    }
    const isOwnData = isPlain(source) || (this.ownClass && !entityTypeOf(source));
    const isStoredData = view.settings.forStorage && isOwnData;
    if (!isStoredData && !writesUndeclared(layout.schema, view)) return;
    const write = this.writers.ofType(UNKNOWN, view);
    const own = this.ownClass && schemaOf(this.ownClass);
    for (const [key, value] of ownEntriesOf(source)) {
      if (layout.schema.byProperty.has(key) || (own && !this.showsExtra(key, own))) continue;
      if (!isStoredData && isDerivedAway(this.model, key)) continue;
      if (value === undefined || typeof value === 'function') continue;
      const mark = context.count;
      if (!Object.hasOwn(output, key)) writeKey(output, key, write(value, context, depth + 1));
      context.nest(mark, key, source);
    }
  }
}

/** An ORM may keep all columns, hidden ones too, in one property of its own. */
function ownEntriesOf(source: Bag): [string, unknown][] {
  const entity = entityTypeOf(source);
  if (!entity || entity.storeOf(source) === source) return Object.entries(source);
  const internal = initialKeys(entity.entityClass);
  const added = Object.keys(source).filter((key) => !internal.includes(key) && key[0] !== '$');
  return [...entity.properties(source), ...added].map((key) => [key, entity.read(source, key)]);
}

/** Whether `pick` or `omit` took a property from the class, and with it the decorators that may have hidden it. */
function isDerivedAway(model: Class, property: string): boolean {
  const derivation = derivationOf(model);
  if (!derivation || initialKeys(model).includes(property)) return false;
  const { source, properties } = derivation;
  const isKnown = [
    ...properties,
    ...initialKeys(source),
    ...schemaOf(source).byProperty.keys(),
  ].includes(property);
  return (isKnown && !keeps(derivation, property)) || isDerivedAway(source, property);
}
