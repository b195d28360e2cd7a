import type { Class } from '../../decorators/type-spec.js';
import { isBag, isList, isMap, isPlain, isSet, readKey } from '../support/objects.js';
import { classOf } from './facts.js';
import type { Field } from './field.js';
import { derivationOf } from './lineage.js';
import { schemaOf } from './schema.js';
import { mayBeObject, modelsOf, pairsOf, variantOf } from './type.js';
import type { TaggedType, Type, UnionType } from './type.js';

/** Whether a value, as an object holds it, is of this type. Collections are judged by their items. */
function holds(type: Type, value: unknown): boolean {
  const all = (items: Iterable<unknown>, itemType: Type): boolean =>
    [...items].every((item) => item === null || item === undefined || mayHold(itemType, item));
  switch (type.kind) {
    case 'scalar':
      return type.converter.holds(value);
    case 'list':
      return isList(value) && all(value, type.item);
    case 'set':
      return isSet(value) && all(value, type.item);
    case 'tuple':
      return (
        isList(value) &&
        value.length === type.members.length &&
        type.members.every((member, i) => all([value[i]], member))
      );
    case 'record':
      return isPlain(value) && all(Object.values(value), type.item);
    case 'map':
      return isMap(value) && all(value.keys(), type.key) && all(value.values(), type.item);
    case 'union':
      return type.members.some((member) => holds(member, value));
    case 'ref':
      return value instanceof type.model;
    case 'model':
    case 'tagged':
      return modelsOf(type).some((model) => value instanceof model);
    case 'custom':
    case 'unknown':
      return false;
  }
}

/** Also true where the value alone cannot tell: a row for a model, or anything for a custom type. */
function mayHold(type: Type, value: unknown): boolean {
  if (type.kind === 'union') return type.members.some((member) => mayHold(member, value));
  if (type.kind === 'unknown' || type.kind === 'custom') return true;
  return modelsOf(type).length > 0 ? isBag(value) : holds(type, value);
}

/** The member of a union that a value belongs to. */
export function memberFor({ members }: UnionType, value: unknown): Type | undefined {
  const own = classOf(value);
  return (
    members.find((member) => own && modelsOf(member).includes(own)) ??
    members.find((member) => holds(member, value)) ??
    members.find((member) => member.kind === 'custom' && own) ??
    members.find((member) => member.kind === 'model' && isRowOf(member.model, value)) ??
    members.find((member) => mayHold(member, value))
  );
}

function isRowOf(model: Class, value: unknown): boolean {
  const isMet = ({ property, optional, hasDefault, computed }: Field): boolean =>
    optional ||
    hasDefault ||
    computed !== undefined ||
    readKey(value as object, property) !== undefined;
  return isBag(value) && schemaOf(model).fields.every(isMet);
}

/** The tag and class of a value: an instance by its class, a plain row by its tag. */
export function variantFor(type: TaggedType, value: unknown): [string, Class] | undefined {
  if (!isBag(value)) return undefined;
  const tag = String(readKey(value, type.key));
  const named = type.variants.get(tag);
  return variantOf(type, value) ?? (named && [tag, named]);
}

/**
 * The type as which a patch merges into this value, or `undefined` if a patch replaces it.
 * `diff` asks too, so that it never writes a partial object where a whole one is needed.
 */
export function mergedAs(type: Type, value: unknown): Type | undefined {
  switch (type.kind) {
    case 'model':
      return isBag(value) ? type : undefined;
    case 'record':
      return isBag(value) || isMap(value) ? type : undefined;
    case 'map':
      return isMap(value) && !pairsOf(type) ? type : undefined;
    case 'tagged':
      return variantFor(type, value) || (type.fallback && isBag(value)) ? type : undefined;
    case 'unknown':
      return isPlain(value) || isMap(value) ? type : undefined;
    case 'union': {
      // With two members that take an object, a partial one would not say which is meant.
      const [only, other] = type.members.filter(mayBeObject);
      return only && !other ? mergedAs(only, value) : undefined;
    }
    case 'scalar':
    case 'custom':
    case 'ref':
    case 'list':
    case 'set':
    case 'tuple':
      return undefined;
  }
}

/** The class that a partial one was made from, which says what kind of thing both describe. */
export function wholeOf(model: Class): Class {
  const derivation = derivationOf(model);
  return derivation?.how === 'partial' ? wholeOf(derivation.source) : model;
}

/** Two variants are different things, not two states of one. A change that names none keeps the held one. */
export function isOtherVariant(held: unknown, given: unknown): boolean {
  return given !== undefined && given !== held;
}
