import type { Class } from '../../decorators/type-spec.js';
import {
  isBag,
  isList,
  isMap,
  isObject,
  isPlain,
  isSet,
  readKey,
  toKey,
} from '../support/objects.js';
import { entityTypeOf } from '../orm/entities.js';
import { stringConverter } from '../values/string.js';
import { classOf, modelOf } from './facts.js';
import type { Field } from './field.js';
import { tagElsewhere } from './known-tags.js';
import { derivationOf } from './lineage.js';
import { classMadeBy, schemaOf } from './schema.js';
import { isLeaf, isScalarOf, mayBeObject, modelsIn, modelsOf, pairsOf } from './type.js';
import type { ModelType, TaggedType, Type, UnionType } from './type.js';
import { takesRepeats, type View } from './view.js';

/** How closely an object must match a model: from its very class, down to any object at all. */
type Closeness = 'class' | 'subclass' | 'row' | 'object';

/** Whether a value, as an object holds it, is of this type. Collections are judged by their items. */
function holds(type: Type, value: unknown, closeness: Closeness): boolean {
  switch (type.kind) {
    case 'scalar':
      return type.converter.holds(value);
    case 'list':
      return (
        isList(value) &&
        holdsAll(
          type.nests ? { kind: 'union', members: [type.item, type] } : type.item,
          value,
          closeness,
        )
      );
    case 'set':
      return isSet(value) && holdsAll(type.item, value, closeness);
    case 'tuple':
      return (
        isList(value) &&
        value.length === type.members.length &&
        type.members.every((member, i) => holdsAll(member, [value[i]], closeness))
      );
    case 'record':
      return isPlain(value) && holdsAll(type.item, Object.values(value), closeness);
    case 'map':
      return (
        isMap(value) &&
        holdsAll(type.key, value.keys(), closeness) &&
        holdsAll(type.item, value.values(), closeness)
      );
    case 'union':
      return type.members.some((member) => holds(member, value, closeness));
    case 'ref':
      return value instanceof type.model;
    case 'model':
    case 'tagged':
      return holdsModel(type, value, closeness);
    case 'custom':
    case 'unknown':
      return closeness !== 'class' || !modelOf(value);
  }
}

function holdsAll(type: Type, items: Iterable<unknown>, closeness: Closeness): boolean {
  for (const item of items) {
    if (item !== null && item !== undefined && !holds(type, item, closeness)) return false;
  }
  return true;
}

function holdsModel(type: ModelType | TaggedType, value: unknown, closeness: Closeness): boolean {
  const models = modelsOf(type);
  const own = classOf(value);
  if (own && models.some((model) => classMadeBy(model) === own)) return true;
  if (closeness === 'class') return false;
  if (models.some((model) => value instanceof model)) return true;
  if (closeness !== 'row') return closeness === 'object' && isBag(value);
  return type.kind === 'model' ? isRowOf(type.model, value) : variantFor(type, value) !== undefined;
}

function takesAnything({ kind }: Type): boolean {
  return kind === 'unknown' || kind === 'custom';
}

/** The member of a union that a value belongs to. */
export function memberFor(type: UnionType, value: unknown): Type | undefined {
  const { members } = type;
  return (
    memberByClass(type, value) ??
    memberHolding(type, value, 'subclass') ??
    members.find((member) => member.kind === 'custom' && classOf(value)) ??
    members.find((member) => member.kind === 'model' && hasOnlyFieldsOf(member.model, value)) ??
    memberHolding(type, value, 'row') ??
    (isBag(value) ? undefined : memberHolding(type, value, 'object')) ??
    members.find((member) => holds(member, value, 'object'))
  );
}

/** {@link memberFor}, unless the value is a row that could as well be another member. */
export function soleMemberFor(type: UnionType, value: unknown): Type | undefined {
  if (modelOf(value)) return memberFor(type, value);
  const [only, other] = type.members.filter((member) => holds(member, value, 'row'));
  return other ? undefined : only;
}

function memberHolding(
  { members }: UnionType,
  value: unknown,
  closeness: Closeness,
): Type | undefined {
  return members.find((member) => !takesAnything(member) && holds(member, value, closeness));
}

/** The member that the classes in a value name. Input that has instances is read as that one alone. */
export function memberByClass({ members }: UnionType, value: unknown): Type | undefined {
  if (!isObject(value)) return undefined;
  const own = isList(value) ? undefined : classOf(value);
  const named = own && members.find((each) => modelsOf(each).includes(own));
  if (named) return named;
  const member = members.find((each) => hasModels(each) && holds(each, value, 'class'));
  return member && hasInstance(member, value) ? member : undefined;
}

const withModels = new WeakMap<Type, boolean>();

function hasModels(type: Type): boolean {
  if (!withModels.has(type)) withModels.set(type, modelsIn(type).length > 0);
  return withModels.get(type)!;
}

/** Whether a value has an instance in a place where its type has a model. */
function hasInstance(type: Type, value: unknown): boolean {
  if (!isObject(value)) return false;
  if (type.kind === 'union') return type.members.some((member) => hasInstance(member, value));
  if (type.kind === 'tuple') {
    return isList(value) && type.members.some((member, i) => hasInstance(member, value[i]));
  }
  if (!('item' in type)) return modelsOf(type).includes(classOf(value)!);
  const items: unknown[] =
    isSet(value) || isMap(value) ? [...value.values()] : Object.values(value);
  return items.some((item) => hasInstance(type.item, item));
}

/** What input looks like before it is read. A form's indexed keys may be a list or an object. */
export type InputShape = 'single' | 'number' | 'list' | 'object' | 'indexed';

/** The members that could read input of a shape, in the order in which they are tried. */
export function membersForInput({ members }: UnionType, shape: InputShape, view: View): Type[] {
  const { source } = view.settings;
  const orAnything = (test: (member: Type) => boolean): Type[] =>
    members.filter((member) => test(member) || takesAnything(member));
  const takesSingle = (member: Type): boolean => isLeaf(member) || member.inJson === true;
  const wrapsSingle = (member: Type): boolean =>
    !member.inJson &&
    'item' in member &&
    takesList(member) &&
    (source !== 'json' || 'separator' in member);
  const forSingle = [...orAnything(takesSingle), ...members.filter(wrapsSingle)];
  switch (shape) {
    case 'single':
      return forSingle;
    case 'number':
      // `coerce` makes it text only if no other member takes it.
      return [...forSingle.filter((member) => !isText(member)), ...forSingle.filter(isText)];
    case 'list':
      return [...orAnything(takesList), ...(takesRepeats(view) ? members.filter(isLeaf) : [])];
    case 'object':
      return orAnything(takesObject);
    case 'indexed':
      return [...members.filter(takesList), ...orAnything(takesObject)];
  }
}

function isText(type: Type): boolean {
  return isScalarOf('item' in type ? type.item : type, stringConverter);
}

/** Whether the type's written form is a list. */
export function takesList(type: Type): boolean {
  if (type.kind === 'union') return type.members.some(takesList);
  if (type.kind === 'map') return pairsOf(type) !== undefined;
  return type.kind === 'list' || type.kind === 'set' || type.kind === 'tuple';
}

/** Whether the type's input may be an object with keys. */
export function takesObject(type: Type): boolean {
  const { kind } = type;
  if (kind === 'union') return type.members.some(takesObject);
  return kind === 'model' || kind === 'tagged' || kind === 'record' || kind === 'map';
}

/** The class that a type declares for an object. */
export function declaredModelOf(type: Type, row: object): Class | undefined {
  if (type.kind === 'tagged') return variantFor(type, row)?.[1] ?? type.fallback;
  return type.kind === 'model' ? type.model : undefined;
}

/** Whether a row holds the text of a `t.json`, where the object has the list or model that this says. */
export function isJsonText(type: Type, held: unknown): boolean {
  if (!type.inJson || typeof held !== 'string' || type.kind === 'union') return false;
  return takesObject(type) || takesList(type);
}

/** Of the models that a row fits, one that knows all of its keys fits best. */
function hasOnlyFieldsOf(model: Class, value: unknown): boolean {
  if (!isPlain(value) || !isRowOf(model, value)) return false;
  return Object.keys(value).every((key) => schemaOf(model).byProperty.has(key));
}

function isRowOf(model: Class, value: unknown): boolean {
  const isMet = ({ property, optional, hasDefault, computed }: Field): boolean =>
    optional ||
    hasDefault ||
    computed !== undefined ||
    readKey(value as object, property) !== undefined;
  // Members with the same fields are told apart by a literal, such as `type: 'card'`.
  const isOtherLiteral = ({ property, type, computed }: Field): boolean => {
    if (computed || type.kind !== 'scalar' || !type.converter.jsonSchema.enum) return false;
    const held = readKey(value as object, property) ?? undefined;
    return held !== undefined && !type.converter.holds(held);
  };
  const { fields } = schemaOf(model);
  return isBag(value) && fields.every(isMet) && !fields.some(isOtherLiteral);
}

/** The tag and class of a value: an instance by its class, a row by its tag. */
export function variantFor(type: TaggedType, value: unknown): [string, Class] | undefined {
  if (!isBag(value)) return undefined;
  const byClass = variantOf(type, value);
  if (byClass) return byClass;
  const held: unknown = readKey(value, type.key) ?? entityTypeOf(value)?.discriminator();
  const tag = String(held);
  const named = type.variants.get(tag);
  return (
    (named && [tag, named]) ??
    [...type.variants].find(([name, model]) => tagHeldBy(value, model, type.key) === name) ??
    variantLike(type, value)
  );
}

function variantLike(type: TaggedType, value: object): [string, Class] | undefined {
  const tag = tagElsewhere(classOf(value), type);
  return tag === undefined ? undefined : [tag, type.variants.get(tag)!];
}

/** The tag and class of the most specific variant that `value` is an instance of. */
export function variantOf(type: TaggedType, value: object): [string, Class] | undefined {
  let best: [string, Class] | undefined;
  for (const [tag, model] of type.variants) {
    if (!(value instanceof model)) continue;
    const isBetter =
      !best ||
      (best[1] === model
        ? tag === tagHeldBy(value, model, type.key)
        : model.prototype instanceof best[1]);
    if (isBetter) best = [tag, model];
  }
  // The fallback may extend a variant.
  return best && type.fallback?.prototype instanceof best[1] && value instanceof type.fallback
    ? undefined
    : best;
}

/** The tag as an object holds it. `key` is an outside name, which its property need not share. */
function tagHeldBy(value: object, model: Class, key: string): string | undefined {
  const { fields, byAnyName } = schemaOf(model);
  const field = fields.find(({ name }) => name === key) ?? byAnyName.get(key);
  const tag = readKey(value, field?.property ?? key);
  if (tag !== undefined) return String(toKey(tag));
  for (const { property, options, type } of fields) {
    const nested = options.flatten ? readKey(value, property) : undefined;
    const inside = isObject(nested) && tagHeldBy(nested, (type as ModelType).model, key);
    if (inside) return inside;
  }
  return undefined;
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
      // JSON has no maps, so a row holds one as an object.
      if (isPlain(value))
        return type.key.kind === 'scalar' && type.key.converter.guard ? type : undefined;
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
