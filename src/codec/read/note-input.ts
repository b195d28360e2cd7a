import { notesFor } from '../../copy/input-notes.js';
import { keyText, keyValuesOf } from '../../copy/object-key.js';
import { Context } from '../../errors/context.js';
import { keyOf } from '../../schema/key.js';
import { isLeaf } from '../../schema/type.js';
import type { Bag } from '../../support/objects.js';
import { isBlank } from '../../values/string.js';
import type { FieldReader } from './field-reader.js';
import type { ModelReader } from './model-reader.js';

/** Notes what input says about which object it means, for when the instance is used as a patch. */
export class InputNoter {
  private readonly key: readonly string[];
  private readonly readOnly: FieldReader[];
  private readonly withDefault: FieldReader[];

  constructor(reader: ModelReader) {
    const { layout, view, fields } = reader;
    this.key = view.settings.trusted ? [] : keyOf(reader.model);
    this.readOnly = layout.schema.fields
      .filter((field) => field.options.readOnly || this.key.includes(field.property))
      .filter((field) => isLeaf(field.type) && !fields.some((own) => own.field === field))
      .flatMap(({ property }) => reader.readerFor(property) ?? []);
    this.withDefault = fields.filter(({ field, slot }) => field.hasDefault && !slot.flattened);
  }

  /** There is something to note only if the input has one of these keys. `undefined`: there always may be. */
  get triggers(): string[] | undefined {
    const keys = this.readOnly.map(({ key }) => key);
    return this.key.length === 0 && keys.every((key) => key !== undefined) ? keys : undefined;
  }

  note(input: Bag, target: Bag, context: Context): void {
    for (const reader of this.readOnly) {
      const raw = reader.find(input, context);
      if (raw === undefined || raw === null) continue;
      const { timeZone } = context;
      const sent = (notesFor(target).readOnly ??= new Map<string, () => unknown>());
      sent.set(reader.field.property, () => readKeyPart(reader, raw, timeZone).value);
    }
    if (this.key.length === 0) return;
    const isLeftOut = (reader: FieldReader): boolean => {
      const raw = reader.find(input, context);
      return raw === undefined || (isBlank(raw) && target[reader.field.property] !== raw);
    };
    const notes = notesFor(target);
    notes.key = keyText(keyValuesOf(target, this.key));
    notes.defaulted = new Set(this.withDefault.filter(isLeftOut).map((r) => r.field.property));
  }
}

/** Reads a value that only names an object. One that does not fit stays as it is, and so names none that exists. */
export function readKeyPart(
  reader: FieldReader,
  raw: unknown,
  timeZone: string | undefined,
): { value: unknown; isFit: boolean } {
  const scratch = new Context({ timeZone });
  const value = reader.convert(raw, { [reader.field.name]: raw }, scratch, 0);
  const isFit = scratch.count === 0;
  return { value: isFit ? value : raw, isFit };
}
