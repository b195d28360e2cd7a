import type { Class } from '../../../decorators/type-spec.js';
import type { Context } from '../../errors/context.js';
import { entityTypeOf } from '../../orm/entities.js';
import { wrapsRelations } from '../../orm/entity-type.js';
import { classOf } from '../../schema/facts.js';
import { layoutOf, writesUndeclared, type Layout } from '../../schema/layout.js';
import { UNKNOWN } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isObject, writeKey, type Bag } from '../../support/objects.js';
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
  private readonly forSubclass = new WeakMap<Class, ModelWriter>();

  /** `hidden` names the properties that the value's own class keeps from being written. */
  constructor(
    model: Class,
    private readonly view: View,
    private readonly writers: Writers,
    private readonly hidden: ReadonlySet<string> = new Set(),
  ) {
    const layout = layoutOf(model, view, 'output');
    this.model = model;
    this.layout = layout;
    this.fields = layout.slots
      .filter(({ field }) => !hidden.has(field.property))
      .map((slot) => new FieldWriter(slot, view, writers));
    if (layout.rest && !hidden.has(layout.rest.property)) {
      const slot = { field: layout.rest, places: [], key: undefined, flattened: undefined };
      this.rest = new FieldWriter(slot, view, writers);
    }
    this.hasExtras = this.rest !== undefined || writesUndeclared(layout.schema, view);
  }

  /** The writer that needs no generated code. */
  write: Writer = (value, context, depth) =>
    this.admits(value, context, depth)
      ? this.build(value, context, depth)
      : this.divert(value, context, depth);

  /** Whether the value is an instance of the very class, or a row to be written as one. */
  admits(value: unknown, context: Context, depth: number): value is Bag {
    if (depth >= context.maxDepth) return false;
    if (wrapsRelations(entityTypeOf(value))) return false;
    return value instanceof this.model ? classOf(value) === this.model : isBag(value);
  }

  /** An instance of a subclass shows the declared class's fields, less any that the subclass hides. */
  divert(value: unknown, context: Context, depth: number): unknown {
    if (!isBag(value) && !(value instanceof this.model)) {
      return refuseType({ kind: 'model', model: this.model }, value, context);
    }
    if (!enter(context, depth)) return {};
    return this.forValue(value).build(value as Bag, context, depth);
  }

  /** The writer for this very value, which differs for an instance of a subclass. */
  forValue(value: object): ModelWriter {
    const subclass = classOf(value);
    if (!subclass || subclass === this.model || !(value instanceof this.model)) return this;
    let writer = this.forSubclass.get(subclass);
    if (!writer) {
      const { schema, slots, rest } = layoutOf(subclass, this.view, 'output');
      const hidden = schema.fields
        .filter((field) => field !== rest && !slots.some((slot) => slot.field === field))
        .map(({ property }) => property);
      writer = new ModelWriter(this.model, this.view, this.writers, new Set(hidden));
      this.forSubclass.set(subclass, writer);
    }
    return writer;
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
      else
        context.reportAt(key, 'conflict', 'expected a key in rest that is no field of the model');
    }
    if (!writesUndeclared(layout.schema, view)) return;
    const write = this.writers.ofType(UNKNOWN, view);
    for (const [key, value] of Object.entries(source)) {
      const isDeclared = layout.schema.byProperty.has(key) || this.hidden.has(key);
      if (isDeclared || value === undefined || typeof value === 'function') continue;
      const mark = context.count;
      if (!Object.hasOwn(output, key)) writeKey(output, key, write(value, context, depth + 1));
      context.nest(mark, key, source);
    }
  }
}
