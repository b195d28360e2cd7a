import type { Class } from '../../decorators/type-spec.js';
import { readerOf } from '../codec/read/readers.js';
import { modelWriterOf } from '../codec/write/writers.js';
import { dataProperties } from '../copy/data-properties.js';
import { equal } from '../copy/equal.js';
import { notesOf } from '../copy/input-notes.js';
import { setterInputOf } from '../copy/state.js';
import { Context } from '../errors/context.js';
import { entityTypeOf, readProperty } from '../orm/entities.js';
import type { Field } from '../schema/field.js';
import { fieldsWithin } from '../schema/reachable.js';
import { isMasked, looksLikeMask } from '../schema/transformer-rules.js';
import { isScalarOf } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isBag, isList, isMap, isObject, isSet, isUrl } from '../support/objects.js';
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

/** What `encode` shows for a field of `holder`, in this call's groups and in those that its masks are limited to. */
export function masksShownFor(owned: Owned, holder: object, view: View): unknown[] {
  const reader = readersView(view);
  const views = [
    reader,
    ...groupsOfMasks(owned.field).map((group) => reader.adjust({ groups: [group] })),
  ];
  return views.map((each) => maskOf(owned, holder, each));
}

const limitingGroups = new WeakMap<Field, string[]>();

function groupsOfMasks(field: Field): string[] {
  if (!limitingGroups.has(field)) {
    const groups = [field, ...fieldsWithin(field.type)]
      .flatMap(({ transformer }) => transformer.output.transforms)
      .flatMap(({ options }) => options?.groups ?? []);
    limitingGroups.set(field, [...new Set(groups)]);
  }
  return limitingGroups.get(field)!;
}

/** A blank where a transform leaves the field out, and `undefined` if it has no value to show. */
function maskOf({ field, model }: Owned, holder: object, view: View): unknown {
  if (readProperty(holder, field.property) === undefined) return undefined;
  const writer = modelWriterOf(model, view).writerFor(field.property);
  try {
    const mask = writer?.write(holder, new Context(undefined), 0);
    return writer && mask === undefined ? '' : mask;
  } catch {
    // The transform need not cope with a value that is yet to be filled in. Then it has shown nothing.
    return undefined;
  }
}

/**
 * Whether a value is only what was shown for the one that `holder` has. A form sends back all that
 * it shows. Other input means what it says, unless that is a mask. `instance` has the value, if it is no input.
 */
export function isSentBack(
  value: unknown,
  instance: object | undefined,
  owned: Owned,
  holder: object,
  view: View,
): boolean {
  const { property, type } = owned.field;
  const given = (instance && setterInputOf(instance, property)) ?? value;
  const note = instance && notesOf(instance)?.maskedInputs?.get(property);
  const { input, form } =
    note && equal(note.value, given) ? note : { input: given, form: undefined };
  const sent = isUrl(input) ? input.href : input;
  const isMask = maskingTextsIn(sent).size > 0;
  if (isMask && masksShownFor(owned, holder, view).some((mask) => equal(sent, mask))) return true;
  if (!form) return false;

  const mask = maskOf(owned, holder, readersView(view));
  if (mask === undefined) return false;
  if (!isObject(mask) && typeof input === 'string') {
    if (withLf(input) === withLf(String((mask as string | null) ?? ''))) return true;
  }
  // A date is shown on the user's clock.
  const context = new Context(form);
  const read =
    isObject(value) &&
    mask !== null &&
    readerOf(type, readersView(view).with({ validate: false }))(mask, context, 0);
  return isObject(read) && context.count === 0 && equal(read, value);
}

const withLf = (text: string): string => text.replace(/\r\n?/g, '\n');

/** The texts in some data that look like masks, with those that input had before a setter or a `@Transform` changed them. */
export function maskingTextsIn(data: unknown): Set<string> {
  const texts = new Set<string>();
  const pending = new Set([data]);
  for (const value of pending) {
    if (typeof value === 'string' && looksLikeMask(value)) texts.add(value);
    else if (isUrl(value)) pending.add(value.href);
    else if (isList(value) || isSet(value) || isMap(value))
      for (const item of value.values()) pending.add(item);
    else if (isBag(value)) {
      const relations = entityTypeOf(value)?.relations;
      for (const key of dataProperties(value)) {
        if (relations?.get(key)?.kind !== 'one') pending.add(readProperty(value, key));
      }
      const { setterInputs = [], maskedInputs = [] } = notesOf(value) ?? {};
      for (const [, { input }] of [...setterInputs, ...maskedInputs]) pending.add(input);
    }
  }
  return texts;
}
