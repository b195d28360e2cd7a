import type { Class } from '../../decorators/type-spec.js';
import { readerOf } from '../codec/read/readers.js';
import { modelWriterOf } from '../codec/write/writers.js';
import { equal } from '../copy/equal.js';
import { notesOf, type MaskedInput } from '../copy/input-notes.js';
import { setterInputOf } from '../copy/state.js';
import { Context } from '../errors/context.js';
import { readProperty } from '../orm/entities.js';
import type { Field } from '../schema/field.js';
import { fieldsWithin } from '../schema/reachable.js';
import { isMasked } from '../schema/transformer-rules.js';
import { isScalarOf } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isObject } from '../support/objects.js';
import { dateConverter } from '../values/date.js';
import { readersView } from './readers-view.js';

// An output `@Transform` that input does not share may mask a value, as `****1111` does a card's number.

/** A field, with the class that declares it. */
export interface Owned {
  readonly field: Field;
  readonly model: Class;
}

/** Whether a log must not show the field's value. A date's `@Transform` is taken for its format. */
export function mayMaskSecret({ type, transformer }: Field): boolean {
  return isMasked(transformer) && !isScalarOf(type, dateConverter);
}

const leading = new WeakMap<Field, boolean>();

/** Whether a field, or one inside its value, is masked. */
export function leadsToMask(field: Field): boolean {
  if (!leading.has(field)) {
    const fields = [field, ...fieldsWithin(field.type)];
    leading.set(
      field,
      fields.some(({ transformer }) => isMasked(transformer)),
    );
  }
  return leading.get(field)!;
}

/** What `encode` shows for a field of `holder`: a blank where a transform leaves it out, `undefined` if it has no value to show. */
export function maskOf({ field, model }: Owned, holder: object, view: View): unknown {
  if (readProperty(holder, field.property) === undefined) return undefined;
  const { fields } = modelWriterOf(model, readersView(view));
  const writer = fields.find((each) => each.field.property === field.property);
  if (!writer) return undefined;
  const mask = writer.write(holder, new Context(undefined), 0);
  return mask === undefined ? '' : mask;
}

/** Whether a value is only the mask that was shown. `instance` is the object that has it, if it is no input. */
export function isMaskSentBack(
  mask: unknown,
  value: unknown,
  { property, type }: Field,
  instance: object | undefined,
  view: View,
): boolean {
  if (mask === undefined) return false;
  const { input, timeZone } = sentFor(value, property, instance);
  if (isSameInput(input, mask)) return true;
  if (!instance || !isObject(value) || mask === null) return false;
  const context = new Context({ timeZone });
  const read = readerOf(type, readersView(view).with({ validate: false }))(mask, context, 0);
  return context.count === 0 && equal(read, value);
}

/** What input sent for a value of an instance, before it was converted or a setter took it. */
function sentFor(value: unknown, property: string, instance: object | undefined): MaskedInput {
  const given = (instance && setterInputOf(instance, property)) ?? value;
  const noted = instance && notesOf(instance)?.maskedInputs?.get(property);
  return noted && equal(noted.value, given) ? noted : { input: given, value, timeZone: undefined };
}

/** A form sends a number as text, and `null` as a blank. */
function isSameInput(input: unknown, mask: unknown): boolean {
  const isText = typeof input === 'string' && !isObject(mask);
  return isText ? input === String((mask as string | null) ?? '') : equal(input, mask);
}
