import { instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import { clone } from '../../copy/clone.js';
import { equal } from '../../copy/equal.js';
import { shows } from '../../copy/state.js';
import type { Context } from '../../errors/context.js';
import { entityTypeOf } from '../../orm/entities.js';
import type { Field } from '../../schema/field.js';
import type { Slot } from '../../schema/layout.js';
import { initialValue } from '../../schema/schema.js';
import { TO_PLAIN, type Transform } from '../../schema/transformer-registry.js';
import { isMasked } from '../../schema/transformer-rules.js';
import { isLeaf, isListType, modelsIn, UNKNOWN, type Type } from '../../schema/type.js';
import { isLenient, type View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isEmpty, isObject } from '../../support/objects.js';
import { namedWriter } from '../peers/named-writer.js';
import { noteRows, resultWriter, rowTypeOf } from '../peers/result-writer.js';
import { applyTransforms, transformsOf } from '../transforms.js';
import { pickClass } from '../peers/untyped-field.js';
import { Untransformed } from '../read/input.js';
import { readName } from '../read/locate.js';
import { hasKeyAmong, rowKeysFor } from './getter-rows.js';
import type { Writer, Writers } from './output.js';

/** Writes one field of a model. */
export class FieldWriter {
  readonly field: Field;
  /** The type that its value is written as. */
  readonly type: Type;
  readonly typeWriter: () => Writer;
  private readonly resultWriter: () => Writer;
  private readonly transforms: Transform[];
  /** It writes a default for configuration to layer over, which must come back as it is. */
  private readonly skipsInputTransforms: boolean;
  readonly omitsEmpty: boolean;
  private readonly rowKeys: ReadonlySet<string> | undefined;
  /** It is a row's column, which is in its stored form already. */
  readonly isCopied: boolean;

  constructor(
    readonly slot: Slot,
    private readonly model: Class,
    private readonly view: View,
    private readonly writers: Writers,
  ) {
    const { field } = slot;
    this.field = field;
    this.type = field.hasFieldDecorator ? field.type : UNKNOWN;
    const isStoredRow = view.settings.forStorage === 'row';
    this.isCopied =
      isStoredRow && slot.places.length > 0 && !field.options.ref && !field.type.inJson;
    this.typeWriter = lazy((): Writer => {
      if (this.isCopied) return (value) => clone(value);
      return field.hasFieldDecorator
        ? writers.ofType(field.type, view)
        : namedWriter(field, field.namedClass, view, writers);
    });
    this.resultWriter = lazy(() => {
      // class-transformer applies `@Type` to the result, whatever that is.
      const isNamed =
        !field.hasFieldDecorator &&
        field.transformer.type &&
        (isLenient(view) || modelsIn(field.type).length === 0);
      return isNamed ? this.typeWriter() : resultWriter(rowTypeOf(field), view, writers);
    });
    // A mask must not be stored. JSON text is read back, so there a pair of transforms holds.
    const { forStorage, native, allFields } = view.settings;
    const isOneWay =
      isMasked(field.transformer) && (native || field.transformer.input.transforms.length === 0);
    const isReadBack =
      allFields &&
      (isLeaf(isListType(field.type) ? field.type.item : field.type) ||
        field.transformer.input.transforms.length === 0);
    this.skipsInputTransforms = isReadBack && field.transformer.input.transforms.length > 0;
    this.transforms =
      isStoredRow || isReadBack || (forStorage && isOneWay)
        ? []
        : transformsOf(field, 'output', view);
    this.rowKeys = rowKeysFor(field, model);
    this.omitsEmpty = field.options.omitEmpty === true && !view.settings.keepEmpty;
  }

  /** Whether a present value needs nothing but its type's writer, so that generated code may inline it. */
  get isDirect(): boolean {
    const { property, computed } = this.field;
    const hasRules =
      this.transforms.length > 0 || !!this.rowKeys || this.field.whyUntyped !== undefined;
    if (this.view.settings.allFields) return false;
    return !hasRules && computed !== 'method' && !(property in Object.prototype);
  }

  /** The field's written value, or `undefined` to leave it out. */
  write(source: object, context: Context, depth: number): unknown {
    const mark = context.count;
    const { field, view } = this;
    let held = heldIn(source, field);
    if (field.computed === 'method' && typeof held === 'function') held = held.call(source);
    if (view.settings.allFields && this.isChangedInitial(held)) return undefined;
    const isTransformed =
      this.transforms.length > 0 && (held !== undefined || this.transformsAbsent(source));
    const value = isTransformed
      ? applyTransforms(this.transforms, held, field, source, TO_PLAIN, view, context)
      : held;
    if (this.omitsEmpty && isEmpty(value)) return undefined;
    if (value === undefined || value === null) return value;
    const mayHaveRows = !!this.rowKeys && hasKeyAmong(this.rowKeys, value);
    const isResult = mayHaveRows || !Object.is(value, held);
    if (isResult && isObject(value))
      noteRows(source, this.model, field, mayHaveRows ? undefined : held, context);
    const output = this.writerFor(source, isResult)(value, context, depth);
    if (context.count !== mark) this.blame(mark, source, context);
    return this.skipsInputTransforms ? new Untransformed(output) : output;
  }

  /** A new instance has this value by itself, and its setter would change it again, or refuse it. */
  private isChangedInitial(held: unknown): boolean {
    const { property, hasSetter, type } = this.field;
    if (!hasSetter || !isLeaf(type) || !equal(held, initialValue(this.model, property)))
      return false;
    try {
      return !shows(Object.assign(instantiate(this.model), { [property]: held }), property, held);
    } catch {
      return true;
    }
  }

  /** class-transformer runs a `@Transform` for every key that is exposed or exists, even with no value. */
  private transformsAbsent(source: object): boolean {
    const { transformer, hasFieldDecorator, property } = this.field;
    if (transformer.output.exposed) return true;
    return !hasFieldDecorator && isLenient(this.view) && Object.hasOwn(source, property);
  }

  private writerFor(source: object, isResult: boolean): Writer {
    const { field, view, writers } = this;
    if (field.whyUntyped !== undefined)
      return namedWriter(field, pickClass(field, source), view, writers);
    return isResult ? this.resultWriter() : this.typeWriter();
  }

  /** Puts the findings since `mark` under this field. */
  blame(mark: number, source: object, context: Context): void {
    context.nestPath(mark, this.slot.places[0] ?? [], source);
    context.assign(mark, this.field);
  }
}

/** What a field holds. Of an entity it is what has been loaded, without the ORM's wrapper. */
export function heldIn(source: object, { property, computed }: Field): unknown {
  const entity = entityTypeOf(source);
  return entity && computed !== 'method'
    ? entity.read(source, property)
    : readName(source, property);
}
