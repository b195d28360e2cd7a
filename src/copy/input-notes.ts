import { shared } from '../../decorators/registry.js';
import type { Type } from '../schema/type.js';
import { hasOwn, isObject, type Bag } from '../support/objects.js';
import { equal } from './equal.js';

// An instance does not show all that its input said. What a later patch from it needs is noted here.

/** What was sent, and the value that this gave. */
export interface MaskedInput {
  readonly input: unknown;
  readonly value: unknown;
  /** Present if it came through `formState`, whose page sends back all that it shows. */
  readonly form: { readonly timeZone: string | undefined } | undefined;
}

/** What the input of one instance said beyond the values that the instance holds. */
export interface InputNotes {
  /** The tag that made it a `t.tagged`'s fallback, which need not declare that. */
  unknownTag?: string;
  /** What it sent for `readOnly` fields. Such a value is never stored, but may name the object. */
  readOnly?: Map<string, () => unknown>;
  /** Only for a class with a key: the fields that it left to their defaults. */
  defaulted?: ReadonlySet<string>;
  /** Only for a class with a key: the key that the instance had once it was read. */
  key?: string | undefined;
  /** The application itself gave this object for a `ref` field, directly or through `resolve`. */
  isResolved?: boolean;
  /** The fields of which its input said nothing: hidden ones with a default, and those that a DTO does not have. */
  lacked?: ReadonlyMap<string, unknown>;
  /** A form sent all of it, as JSON or as inputs for each `item`, so what it lacks was removed. */
  sentWhole?: { readonly isJson: boolean; readonly item: Type };
  /** The nested models that are `null` because a form sent nothing for them. */
  blankSections?: ReadonlyMap<string, Type>;
  /** What was sent for a field that output may mask. */
  maskedInputs?: ReadonlyMap<string, MaskedInput>;
  /** Of a row: the columns that the setters of a class in `as` have written. */
  setBySetters?: readonly string[];
  /** Of one that was read from a column's JSON text: the keys that its class lacks, which a save must keep. */
  storedKeys?: Bag;
  /** What was sent for a field that a later sibling's setter has changed to `shown`. */
  overwritten?: ReadonlyMap<string, { readonly input: unknown; readonly shown: unknown }>;
  /** What a setter was given, where its getter shows something else. */
  setterInputs?: Map<string, { readonly input: unknown; readonly shown: unknown }>;
}

const notes = shared('input-notes', () => new WeakMap<object, InputNotes>());
const defaults = shared('unsent-defaults', () => new WeakMap<object, Map<string, unknown>>());

export function notesOf(instance: object): InputNotes | undefined {
  return notes.get(instance);
}

/** The notes to write to. */
export function notesFor(instance: object): InputNotes {
  let own = notes.get(instance);
  if (!own) notes.set(instance, (own = {}));
  return own;
}

/**
 * A DTO can hold values that nobody sent: `PartialType` keeps its source's initializers, and a format
 * may leave a field out. Those are noted, so that a patch does not reset the stored value.
 */
export function noteUnsentDefault(instance: Bag, property: string): void {
  const noted = defaults.get(instance) ?? new Map<string, unknown>();
  defaults.set(instance, noted.set(property, instance[property]));
}

/** Whether a property still holds the default that it got because nobody could send it. */
export function isUnsentDefault(instance: object, property: string, value: unknown): boolean {
  const noted = defaults.get(instance);
  if (!noted?.has(property)) return false;
  // A getter may give another copy each time.
  const isCopied = isObject(value) && !hasOwn(instance, property);
  return isCopied ? equal(noted.get(property), value) : noted.get(property) === value;
}

/** Lets a copy patch just as its original would. */
export function copyNotes(original: object, copy: object): void {
  const own = notes.get(original);
  if (own) notes.set(copy, { ...own, setterInputs: own.setterInputs && new Map(own.setterInputs) });
  for (const property of defaults.get(original)?.keys() ?? []) {
    const isUnsent = isUnsentDefault(original, property, (original as Bag)[property]);
    if (isUnsent) noteUnsentDefault(copy as Bag, property);
  }
}
