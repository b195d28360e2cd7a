import type { Class } from '../../decorators/type-spec.js';
import type { Bag } from '../support/objects.js';

// The parts of Mongoose's own objects that are used.

export interface SchemaPath {
  instance: string;
  cast(value: unknown): unknown;
  options: { ref?: unknown };
  /** The class of a subdocument: `Constructor` from Mongoose 9 on, `caster` before. */
  schema?: Schema;
  Constructor?: Class;
  caster?: Class & Partial<SchemaPath>;
  embeddedSchemaType?: SchemaPath;
}

/** The options of a virtual that is populated with the documents that point to this one. */
export interface Virtual {
  ref?: unknown;
  localField?: unknown;
  foreignField?: unknown;
  justOne?: boolean;
  count?: boolean;
}

export interface Schema {
  virtuals: Record<string, { options?: Virtual; setters?: unknown[] }>;
  paths: Record<string, SchemaPath>;
  /** The paths that only group others, as `address` does `address.city`. */
  nested: Record<string, boolean>;
  aliases: Record<string, string>;
  discriminatorMapping?: { value: string | number | null };
}

export interface Model {
  hydrate(values: Bag, projection: Bag): object;
  db: { models: Record<string, Class | undefined> };
}

export interface Document extends Bag {
  $__schema?: Schema;
  $isNew: boolean;
  _doc: Bag;
  $$populatedVirtuals?: Bag;
  $clone(): object;
  ownerDocument(): Document;
  $__parent?: Document;
  $getAllSubdocs(): Document[];
  /** `ownerDocument` and `fullPath` are caches. */
  $__: { selected?: Bag; ownerDocument?: Document | undefined; fullPath?: string | undefined };
  get(path: string, type?: null, options?: { getters: boolean }): unknown;
  set(path: string, value: unknown): void;
  isSelected(path: string): boolean;
  isModified(): boolean;
  markModified(path: string): void;
  $createModifiedPathsSnapshot?(): unknown;
  $restoreModifiedPathsSnapshot?(snapshot: unknown): void;
}

export interface TrackedList {
  /** The list behind Mongoose's proxy, which casts and marks nothing. */
  __array?: unknown[];
  $atomics?(): Bag;
}
