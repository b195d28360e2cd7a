import type { Class, Codec } from '../../decorators/type-spec.js';
import * as say from '../errors/english.js';
import type { Converter } from '../values/converter.js';
import { fileConverter } from '../values/file.js';

export interface ScalarType {
  readonly kind: 'scalar';
  readonly converter: Converter;
}

export interface ListType {
  readonly kind: 'list' | 'set';
  readonly item: Type;
  readonly separator?: string | undefined;
  /** An item may itself be such a list, as `@Type` names only what the innermost lists hold. */
  readonly nests?: boolean;
}

export interface TupleType {
  readonly kind: 'tuple';
  readonly members: readonly Type[];
}

/** A record is a map with text keys that is held as a plain object. */
export interface DictionaryType {
  readonly kind: 'record' | 'map';
  readonly key: Type;
  readonly item: Type;
}

export interface UnionType {
  readonly kind: 'union';
  readonly members: readonly Type[];
}

export interface ModelType {
  readonly kind: 'model';
  readonly model: Class;
}

/** Input names the object by its key alone. */
export interface RefType {
  readonly kind: 'ref';
  readonly model: Class;
}

export interface TaggedType {
  readonly kind: 'tagged';
  readonly key: string;
  readonly variants: ReadonlyMap<string, Class>;
  /** The class of input with an unknown tag, or none. */
  readonly fallback?: Class | undefined;
  /** Input with no tag is refused even so. A partial one would lose what was meant for the held variant. */
  readonly needsTag?: boolean;
  /** class-transformer's `keepDiscriminatorProperty`. */
  readonly keepsKey?: boolean | undefined;
}

export interface CustomType {
  readonly kind: 'custom';
  readonly codec: Codec<unknown>;
}

/** A declared type, with every thunk called and every name checked. */
export type Type = Kind & {
  /** Outside it is JSON text. In the object it is as any other, so only readers, writers and schemas ask. */
  readonly inJson?: boolean;
};

type Kind =
  | ScalarType
  | ListType
  | TupleType
  | DictionaryType
  | UnionType
  | ModelType
  | RefType
  | TaggedType
  | CustomType
  | { readonly kind: 'unknown' };

export const UNKNOWN: Type = { kind: 'unknown' };

export function scalar(converter: Converter): ScalarType {
  return { kind: 'scalar', converter };
}

/** What `t.json` makes of a type. Scalars have shortcuts that know nothing of JSON, so a union stands in. */
export function inJson(type: Type): Type {
  const needsHolder = type.kind === 'scalar' || type.inJson;
  return needsHolder ? { kind: 'union', members: [type], inJson: true } : { ...type, inJson: true };
}

/** The type inside a `t.json`. */
export function outOfJson(type: Type): Type {
  const isHolder = type.kind === 'union' && type.members.length === 1;
  return isHolder ? type.members[0]! : { ...type, inJson: false };
}

export function isScalarOf(type: Type, converter: Converter): boolean {
  return type.kind === 'scalar' && type.converter === converter;
}

export function isListType(type: Type): type is ListType {
  return type.kind === 'list' || type.kind === 'set';
}

/** Whether the type is a file, or a list of them. */
export function takesFiles(type: Type): boolean {
  return isScalarOf(isListType(type) ? type.item : type, fileConverter);
}

/** Whether the type's written form is a single value rather than a list or an object. */
export function isLeaf(type: Type): boolean {
  if (type.kind === 'union') return type.members.every(isLeaf);
  return type.kind === 'scalar' || type.kind === 'custom' || type.kind === 'ref';
}

/** Whether the type's written form may be an object. */
export function mayBeObject({ kind }: Type): boolean {
  return kind !== 'scalar' && kind !== 'list' && kind !== 'set' && kind !== 'tuple';
}

/** What a map whose keys cannot be text is written as. */
export function pairsOf({ key, item }: DictionaryType): ListType | undefined {
  if (isLeaf(key)) return undefined;
  return { kind: 'list', item: { kind: 'tuple', members: [key, item] } };
}

/** Whether this very value belongs to the type. Used for `null` and `''`. */
export function includes(type: Type, value: null | ''): boolean {
  if (type.inJson && value === '') return false;
  if (type.kind === 'union') return type.members.some((member) => includes(member, value));
  return type.kind === 'unknown' || (type.kind === 'scalar' && type.converter.holds(value));
}

/** The classes that a value of this type may be. */
export function modelsOf(type: Type): Class[] {
  if (type.kind === 'model') return [type.model];
  if (type.kind === 'union') return type.members.flatMap(modelsOf);
  if (type.kind !== 'tagged') return [];
  return [...type.variants.values(), ...(type.fallback ? [type.fallback] : [])];
}

/** The classes that stand in a type, at any depth of lists and maps. */
export function modelsIn(type: Type): Class[] {
  if ('members' in type) return type.members.flatMap(modelsIn);
  if (type.kind === 'map') return [...modelsIn(type.key), ...modelsIn(type.item)];
  return 'item' in type ? modelsIn(type.item) : modelsOf(type);
}

/** How issues speak of a type. */
export function describeType(type: Type): say.Expectation {
  switch (type.kind) {
    case 'scalar':
      return type.converter.expected;
    case 'list':
    case 'set':
      return say.LIST;
    case 'tuple':
      return say.tupleOf(type.members.length);
    case 'union':
      return say.anyOf(type.members.map(describeType));
    case 'ref':
      return say.KEY;
    case 'custom':
    case 'unknown':
      return say.VALUE;
    case 'record':
    case 'map':
    case 'model':
    case 'tagged':
      return say.OBJECT;
  }
}
