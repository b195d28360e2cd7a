import { notesFor, noteUnsentDefault } from '../../copy/input-notes.js';
import type { Context } from '../../errors/context.js';
import { textViewOf, viewInside } from '../../schema/field-view.js';
import { mayBeWaived, type Field } from '../../schema/field.js';
import { isShown, type Layout, type Slot } from '../../schema/layout.js';
import { isMasked, looksLikeMask } from '../../schema/transformer-rules.js';
import { isScalarOf, takesFiles } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isList, isObject, type Bag, type Key } from '../../support/objects.js';
import { viewForField } from '../../validate/plan.js';
import { Refusal, type Converter } from '../../values/converter.js';
import { isUnusedFile } from '../../values/file.js';
import { isBlank, stringConverter } from '../../values/string.js';
import {
  takesBlankAsAbsent,
  transformedReader,
  typeReaderOf,
  viewOfValue,
} from '../peers/transformed.js';
import { skippingBlankRows } from './blank-rows.js';
import { refuse, Untransformed, Verbatim } from './input.js';
import type { Reader, ReaderOf, ValueReader } from './input.js';
import { orJsonNull } from './json-text.js';
import { locate } from './locate.js';
import {
  assignerOf,
  hasHiddenDefault,
  isRequired,
  notesDefault,
  notesInsideDefault,
  storeValue,
  type Assign,
} from './store.js';
import { altersText } from './text-rules.js';
import { untickedInput } from './unticked.js';

/** Reads one field of a model: finds it, converts it, and applies the rules for absent and `null`. */
export class FieldReader {
  readonly field: Field;
  /** Its key, when one plain property access finds its value. */
  readonly key: string | undefined;
  /** The view of its value. */
  readonly valueView: View;
  readonly typeReader: () => Reader;
  /** Like {@link typeReader}, but a blank section is read too. */
  private readonly wholeReader: () => Reader;
  /** A present value needs nothing but its type's reader, so generated code may inline it. */
  readonly isUnadorned: boolean;
  /** It is unadorned, and has a {@link key}. */
  readonly isDirect: boolean;
  readonly mayBeWaived: boolean;
  /** Of a direct field whose valid values are taken as they are. */
  private readonly converter: Converter | undefined;
  private readType: Reader | undefined = undefined;
  private readonly transformed: ValueReader | undefined;
  private readonly unticked: unknown;
  /** No form can show its value, so neither an unticked box nor a blank says that it is to go. */
  private readonly isNeverShown: boolean;
  private readonly assign: Assign | undefined;
  /** Output may mask its value, so a later patch must know if that was only sent back. */
  private readonly isMasked: boolean;

  constructor(
    readonly slot: Slot,
    private readonly layout: Layout,
    private readonly view: View,
    readerOf: ReaderOf,
  ) {
    const { field, key } = slot;
    this.field = field;
    this.key = key === undefined || key in Object.prototype ? undefined : key;
    const { model } = layout.schema;
    const textView = textViewOf(field, model, view);
    this.valueView = viewOfValue(field, viewForField(model, field, viewInside(model, textView)));
    this.wholeReader = lazy(() => typeReaderOf(field, this.valueView, readerOf));
    this.typeReader = lazy(() => {
      let read = this.wholeReader();
      if (field.type.inJson && field.takesNull) read = orJsonNull(read);
      const isSection = (field.optional || field.nullable) && !('item' in field.type);
      return isSection ? skippingBlankRows(read, field.type, this.valueView) : read;
    });
    this.transformed = transformedReader(field, this.valueView, this.typeReader, readerOf);
    this.assign = assignerOf(field, model);
    this.mayBeWaived = mayBeWaived(field);
    this.isMasked =
      isMasked(field.transformer) && (view.settings.isFormState || !!this.transformed);
    const isUpload = view.settings.inForm && takesFiles(field.type);
    this.isNeverShown = isUpload || !isShown(field, model, view);
    this.isUnadorned =
      !isUpload &&
      !this.isMasked &&
      !this.transformed &&
      !this.assign &&
      !this.mayBeWaived &&
      !(isScalarOf(field.type, stringConverter) && altersText(textView)) &&
      !takesBlankAsAbsent(field, view);
    this.isDirect = this.key !== undefined && this.isUnadorned;
    const { type } = field;
    const isStrict = this.isDirect && this.valueView.settings.source === 'json';
    this.converter =
      isStrict && type.kind === 'scalar' && type.converter.guard ? type.converter : undefined;
    this.unticked = view.settings.source === 'form' ? untickedInput(field, view) : undefined;
  }

  get hasTransform(): boolean {
    return this.transformed !== undefined;
  }

  /** Whether absence needs no action at all. */
  get ignoresAbsence(): boolean {
    const { field, view } = this;
    const isActedOn =
      this.unticked !== undefined ||
      notesDefault(field, view) ||
      hasHiddenDefault(field) ||
      notesInsideDefault(field, view) ||
      isRequired(field, view);
    return !view.settings.ignoreCase && !isActedOn;
  }

  /** Reads the field from `input` into `target`. A caller that has its raw value at hand may pass it. */
  read(
    input: Bag,
    target: Bag,
    context: Context,
    depth: number,
    raw = this.find(input, context),
  ): void {
    const isPresent = raw !== undefined && raw !== null;
    if (isPresent && this.converter?.read(raw, undefined) === raw) {
      target[this.field.property] = raw;
      return;
    }
    const mark = context.count;
    const value =
      this.isDirect && typeof raw !== 'object' && raw !== undefined
        ? this.orNull((this.readType ??= this.typeReader())(raw, context, depth))
        : this.convert(raw, input, context, depth);
    if (
      value === undefined ||
      value === null ||
      context.count !== mark ||
      this.assign ||
      this.isMasked ||
      this.isNeverShown ||
      (this.transformed && isMask(raw))
    ) {
      this.store(value, mark, input, target, context, depth);
    } else target[this.field.property] = value;
  }

  /** The field's raw value. */
  find(input: Bag, context: Context): unknown {
    const raw = this.key === undefined ? undefined : input[this.key];
    if (raw !== undefined || (this.key !== undefined && !this.view.settings.ignoreCase)) return raw;
    return locate(this.slot, input, this.layout, this.view, context).value;
  }

  /** Where the field stands in this input. */
  placeIn(input: Bag, context: Context): readonly Key[] {
    return locate(this.slot, input, this.layout, this.view, context).keys;
  }

  /** Converts a raw value. `undefined` means absent, and `null` is left for the caller to judge. */
  convert(raw: unknown, input: Bag, context: Context, depth: number): unknown {
    if (raw instanceof Refusal) return refuse(raw, null, context);
    if (raw instanceof Verbatim && raw.value === null) return null;
    if (raw instanceof Untransformed) return this.typeReader()(raw, context, depth);
    if (!this.transformed && (raw === undefined || raw === null)) return raw;
    if (this.mayBeWaived) context.conditionalDepth++;
    const value = this.transformed
      ? this.transformed(raw, input, context, depth)
      : this.typeReader()(raw, context, depth);
    if (this.mayBeWaived) context.conditionalDepth--;
    const mayBeBlank = !this.transformed || (isBlank(raw) && this.view.settings.source !== 'json');
    return mayBeBlank ? this.orNull(value) : value;
  }

  /** A blank is `null` where that is allowed, and otherwise absent. */
  orNull(value: unknown): unknown {
    return value === undefined && this.field.nullable ? null : value;
  }

  /** Stores a converted value, and puts what was found since `mark` under the field's name. */
  store(
    value: unknown,
    mark: number,
    input: Bag,
    target: Bag,
    context: Context,
    depth: number,
  ): void {
    const { field } = this;
    const isUnticked = value === undefined && this.unticked !== undefined;
    if (isUnticked)
      value = this.unticked === null ? null : this.wholeReader()(this.unticked, context, depth);
    storeValue(field, value, context.blockedSince(mark), target, this.assign, this.view, context);
    if (
      this.isNeverShown &&
      (isUnticked ||
        ((value === null || (isList(value) && takesFiles(field.type))) &&
          this.isLeftBlank(input, context)))
    )
      noteUnsentDefault(target, field.property);
    if (this.isMasked || this.transformed) this.noteInput(value, input, target, context);
    if (context.count !== mark) this.blame(mark, input, context);
  }

  private noteInput(value: unknown, input: Bag, target: Bag, context: Context): void {
    const raw = this.find(input, context);
    if (!this.isMasked && !isMask(raw)) return;
    const { isFormState } = this.view.settings;
    if (isObject(raw) || raw === undefined || (raw === value && !isFormState)) return;
    const notes = notesFor(target);
    notes.maskedInputs = new Map(notes.maskedInputs).set(this.field.property, {
      input: raw,
      value: value === undefined ? target[this.field.property] : value,
      form: isFormState ? { timeZone: context.timeZone } : undefined,
    });
  }

  private isLeftBlank(input: Bag, context: Context): boolean {
    const raw = this.find(input, context);
    const hasNoFile = isList(raw) ? raw.length > 0 && raw.every(isUnusedFile) : isUnusedFile(raw);
    return this.view.settings.inForm && (isBlank(raw) || hasNoFile);
  }

  /** Puts the findings since `mark` under this field. */
  blame(mark: number, input: Bag, context: Context): void {
    context.nestPath(mark, this.placeIn(input, context), input);
    context.assign(mark, this.field);
  }
}

/** Another class may have shown it, and a `@Transform` here may strip what makes it one. */
function isMask(raw: unknown): boolean {
  return typeof raw === 'string' && looksLikeMask(raw);
}
