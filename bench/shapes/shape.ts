import type { GenericSchema } from 'valibot';
import type { ZodType } from 'zod';
import { viaJson } from '../harness.js';

export type Data = Record<string, unknown>;
export type Model = new () => object;

/** One kind of data, declared for each library in that library's own way. */
export interface Shape {
  name: string;
  /** As `JSON.parse` gives them. */
  inputs: Data[];
  /** With `@field` only. */
  model: Model;
  /** With no more than the `@Type`s that class-transformer needs. It then copies any key. */
  transformed: Model;
  /** With `@Expose` too, so that class-transformer keeps to the declared fields, as fieldtag does. */
  exposed: Model;
  /** With those of class-transformer and class-validator, and no `@field`. */
  validated: Model;
  /** For class-transformer on a form, where each number and boolean needs a decorator. */
  formModel: Model;
  zod: ZodType;
  valibot: GenericSchema;
  /** Checks each type and builds instances of `model`. */
  decodeByHand(input: unknown): object;
  encodeByHand(instance: object): Data;
  /** The input with one value of the wrong type. */
  spoil(input: Data): Data;
  /** A small change to an input; every `n` gives another. */
  change(n: number): Data;
  paths: string[];
}

export function inputsOf(make: (n: number) => Data): Data[] {
  return viaJson(Array.from({ length: 32 }, (_, n) => make(n)));
}

export function refuse(): never {
  throw new TypeError('bad input');
}

export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The values in turn, as `n` counts up. */
export function pick<T>(values: readonly T[], n: number): T {
  return values[n % values.length]!;
}
