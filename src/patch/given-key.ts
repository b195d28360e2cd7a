import { asBag, readName } from '../codec/read/locate.js';
import { readKeyPart } from '../codec/read/note-input.js';
import { modelReaderOf } from '../codec/read/readers.js';
import { isUnsentDefault, notesOf } from '../copy/input-notes.js';
import { isStored, keyText, keyValuesOf } from '../copy/object-key.js';
import type { Context } from '../errors/context.js';
import { readProperty } from '../orm/entities.js';
import { classOf, modelOf } from '../schema/facts.js';
import { keyOf } from '../schema/key.js';
import { isSettable } from '../schema/layout.js';
import { schemaOf } from '../schema/schema.js';
import { modelsOf, type Type } from '../schema/type.js';
import { isMap, isObject, type Bag, type Key } from '../support/objects.js';
import { Refusal } from '../values/converter.js';
import type { Subject } from './subject.js';

/** The key by which a change names its object. */
export interface GivenKey {
  /** The parts that were given, by property. */
  values: Bag;
  /** Input may name an object by it, but not set it. */
  isLocked: boolean;
  /** Its values are of their fields' types. */
  isFit: boolean;
  /** It may be only the default of a DTO's `readOnly` field, and then names nothing. */
  mayBeDefault: boolean;
  /** Where it stands in the change. */
  place: readonly Key[];
}

/** The values that a change gives for these properties, even where it may not set them. */
export function givenKeyOf(
  changes: object,
  key: readonly string[],
  subject: Subject,
  context: Context,
): GivenKey | undefined {
  let given: GivenKey | undefined;
  const isInstance = subject.reading.origin !== undefined || (classOf(changes) && !isMap(changes));
  const bag = asBag(changes)!;
  for (const property of key) {
    const part = isInstance
      ? ofInstance(bag, property, subject)
      : ofInput(bag, property, subject, context);
    if (part?.value === undefined || part.value === null || part.value === '') continue;
    given ??= { values: {}, isLocked: false, isFit: true, mayBeDefault: false, place: part.place };
    given.values[property] = part.value;
    given.isLocked ||= part.isLocked || subject.locked.includes(property);
    given.isFit &&= part.isFit;
    given.mayBeDefault ||= part.mayBeDefault;
  }
  return given;
}

/** Whether an object has the key that was given. */
export function hasKey(object: unknown, { values }: GivenKey): boolean {
  return keyText(keyValuesOf(object, Object.keys(values))) === keyText(values);
}

/**
 * The values by which an item of this type is matched, as text. A held one may be in another form
 * than the one that is sent: a whole related object, or a driver's `Date` for a day.
 */
export function matchText(values: Bag | undefined, item: Type): string | undefined {
  if (!values || !Object.values(values).some(isObject)) return keyText(values);
  const matched = Object.entries(values).map(([property, value]) => {
    const [type] = modelsOf(item).flatMap((m) => schemaOf(m).byProperty.get(property)?.type ?? []);
    if (type && 'model' in type)
      return [property, keyText(keyValuesOf(value, keyOf(type.model))) ?? value];
    const read = type?.kind === 'scalar' ? type.converter.read(value, undefined) : value;
    return [property, read instanceof Refusal ? value : read];
  });
  return keyText(Object.fromEntries(matched) as Bag);
}

/** One property of a {@link GivenKey}. */
interface Part {
  value: unknown;
  isLocked: boolean;
  isFit: boolean;
  mayBeDefault: boolean;
  place: readonly Key[];
}

function ofInput(
  input: Bag,
  property: string,
  { model, reading }: Subject,
  context: Context,
): Part | undefined {
  const plan = model && modelReaderOf(model, reading.view);
  const reader = plan?.readerFor(property);
  if (!reader) {
    // Another field may go by the key's name outside.
    const value = plan?.layout.keys.entries.has(property) ? undefined : readName(input, property);
    return {
      value,
      isLocked: plan !== undefined,
      isFit: true,
      mayBeDefault: false,
      place: [property],
    };
  }
  const raw = reader.find(input, context);
  if (raw === undefined) return undefined;
  const isLocked = !plan!.fields.includes(reader) || !isSettable(reader.field, reading.view);
  const { value, isFit } = readKeyPart(reader, raw, context.timeZone);
  return { value, isLocked, isFit, mayBeDefault: false, place: reader.placeIn(input, context) };
}

function ofInstance(instance: Bag, key: string, { model, reading }: Subject): Part {
  const dto = modelOf(instance);
  const fields = dto && schemaOf(dto).byProperty;
  // A document shows its `_id` as `id`.
  const property = key === '_id' && fields?.has('id') && !fields.has(key) ? 'id' : key;
  const [own, given] = [model && schemaOf(model).byProperty.get(key), fields?.get(property)];
  const isGivenLocked = given !== undefined && !isSettable(given, reading.view);
  const isOwnLocked = own
    ? !isSettable(own, reading.view)
    : model !== undefined && (!given || schemaOf(model).usesFieldDecorator);
  const [isLocked, place] = [isGivenLocked || isOwnLocked, [property]];

  const notes = notesOf(instance);
  const sent = notes?.readOnly?.get(property);
  if (sent && !isStored(instance))
    return { value: sent(), isLocked, isFit: true, mayBeDefault: false, place };
  const value = readProperty(instance, property);
  const isDefault = notes?.defaulted?.has(property) || isUnsentDefault(instance, property, value);
  const mayBeDefault = (isDefault || (isGivenLocked && given.hasDefault)) && !isStored(instance);
  return { value, isLocked, isFit: true, mayBeDefault, place };
}
