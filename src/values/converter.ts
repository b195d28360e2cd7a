import type { Expectation } from '../errors/english.js';
import { Refusal } from '../errors/refusal.js';
import type { Bag } from '../support/objects.js';
import { trim } from '../support/trim.js';

export { Refusal };

/** All that is known about one scalar type. Every job reads and writes scalars through this. */
export interface Converter<T = unknown> {
  /** How issues speak of it. */
  readonly expected: Expectation;
  /** The JSON Schema of its written form. */
  readonly jsonSchema: Bag;
  /** The JSON Schema of what `read` takes, where that is more than it writes. */
  readonly inputJsonSchema?: Bag;
  /** Code that is true when the variable is valid and the same inside and outside the object. */
  readonly guard?: (variable: string) => string;
  /** Whether this is a value as the object holds it. */
  holds(value: unknown): value is T;
  /** Reads JSON, or copies a value that `holds`. */
  read(input: unknown, timeZone: string | undefined): T | Refusal;
  /** Reads trimmed text from a form, a query or a file, where that differs from `read`. */
  readText?(text: string): T | Refusal;
  /** The type whose input a person edits it in. Forms and queries may send that type's text too. */
  readonly editedAs?: Converter<T>;
  /** Writes JSON, where that differs from the value. It may return a {@link Refusal}. */
  write?(value: T): unknown;
  /** `native: true` keeps the value instead of writing it. */
  readonly native?: boolean;
  /** The bytes of memory that the smallest value takes, if it is an object. */
  readonly weight?: number;
}

/** Reads text from a form, a query or a file. `undefined` for a blank that the type cannot hold. */
export function readText<T>(
  converter: Converter<T>,
  input: string,
  timeZone: string | undefined,
): T | Refusal | undefined {
  if (converter.holds(input)) return input;
  const text = trim(input);
  if (text === '') return undefined;
  return converter.readText ? converter.readText(text) : converter.read(text, timeZone);
}
