import { entryFor, instantiate } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOfClass } from '../orm/entities.js';
import { findMember, type Bag } from '../support/objects.js';
import { ClassCache } from './class-cache.js';
import { factsOf, isModel } from './facts.js';
import type { Field } from './field.js';
import { hidesProperty, isRead } from './layout.js';
import { derivationOf, modelOption } from './lineage.js';
import { typesWithin } from './reachable.js';
import { aliasOf, classMadeBy, isConstructible, schemaOf } from './schema.js';
import { modelsIn, modelsOf, type Type } from './type.js';
import { DEFAULT_VIEW } from './view.js';

// An object of one class may be read or written as another. Deeper down it may hold plain data, or
// nothing yet, so only its own class's declarations can say what is locked or hidden there. A guard
// is a subclass of the other class that has those rules too, each in the place where it holds.

/**
 * What a guard is for. To be `'shown'` as another class, an object keeps what it hides. To be `'set'`
 * as one, it also keeps its keys, references and setters, and the classes of its parts. One that is
 * `'held'` in a field of another class has its own class's fields, and that one's locks too.
 */
type Use = 'shown' | 'set' | 'held';

/** The classes whose rules a guard takes on. For the outermost object, those are asked directly. */
interface Guard {
  readonly owners: readonly Class[];
  readonly use: Use;
  readonly isOutermost: boolean;
}

const guardsOf = new ClassCache(() => new Map<Class, Guard>());
const guards = new WeakSet<Class>();

const restricts = new ClassCache((model) => {
  const { fields, strategy } = schemaOf(model);
  const restrictsField = (field: Field): boolean => {
    const { options, transformer } = field;
    const isExcluded = transformer.input.excluded || transformer.output.excluded;
    return isExcluded || !!options.readOnly || !!options.writeOnly || groupsOf(field).length > 0;
  };
  return strategy === 'excludeAll' || fields.some(restrictsField);
});

function isRestricted(type: Type): boolean {
  return [...typesWithin(type)].some(
    (part) => part.kind === 'ref' || modelsOf(part).some((model) => restricts.get(model)),
  );
}

const guardsByOwner = new ClassCache(() => ({
  shown: new WeakMap<Class, Class>(),
  set: new WeakMap<Class, Class>(),
  held: new WeakMap<Class, Class>(),
}));

/** The class whose fields govern an object: `model`, with the rules of the object's `other` class. */
export function guardedAs(model: Class, other: Class | undefined, use: Use = 'shown'): Class {
  if (!other || other === model || !isModel(model)) return model;
  if (guards.has(model)) return model;
  if (use === 'held' && guards.has(other) && other.prototype instanceof model) return other;
  const known = guardsByOwner.get(model)[use];
  if (!known.has(other)) {
    const guard = { owners: [other], use, isOutermost: use !== 'held' };
    known.set(other, isNeeded(model, guard) ? guardFor(model, guard) : model);
  }
  return known.get(other)!;
}

function isNeeded(model: Class, guard: Guard): boolean {
  if (guard.use === 'held') return isRestricted({ kind: 'model', model: guard.owners[0]! });
  const differs = (field: Field): boolean => {
    const { type, options } = guardedField(field, model, guard);
    return type !== field.type || options !== field.options;
  };
  return keyFrom(guard) !== undefined || schemaOf(model).fields.some(differs);
}

function keyFrom({ owners: [owner, other], use }: Guard): string | undefined {
  return use === 'set' && !other ? modelOption(owner!, 'key') : undefined;
}

function guardFor(declared: Class, guard: Guard): Class {
  const { owners, use, isOutermost } = guard;
  const known = guardsOf.get(declared);
  for (const [model, other] of known) {
    const isAlike = other.use === use && other.isOutermost === isOutermost;
    const hasOwners = owners.every((owner) => other.owners.includes(owner));
    if (isAlike && hasOwners && other.owners.length === owners.length) return model;
  }

  const [owner, other] = owners;
  const isOwners = use !== 'held' && !other && isConstructible(owner!);
  const adjust = (field: Field): Field => guardedField(field, declared, guard);
  const model = aliasOf(declared, adjust, classMadeBy(isOwners ? owner! : declared));
  const create = (): object =>
    isOwners ? newInstance(model, declared, owner!) : instantiate(declared);
  entryFor(model).options = { create, key: keyFrom(guard) };
  guards.add(model);
  known.set(model, guard);
  return model;
}

/** A new object has the class that its holder declares, and the defaults of both. Its parts keep their classes too. */
function newInstance(guard: Class, declared: Class, owner: Class): object {
  const instance = instantiate(owner) as Bag;
  const defaulted = schemaOf(guard).fields.filter(({ hasDefault }) => hasDefault);
  const defaults = defaulted.length > 0 ? (instantiate(declared) as Bag) : {};
  for (const field of defaulted) {
    const { property, type } = field;
    const isOwnersBetter = namesModel(type) && instance[property] !== undefined;
    if (!isOwnersBetter && isRead(field, guard, DEFAULT_VIEW))
      instance[property] = defaults[property];
  }
  return instance;
}

function guardedField(field: Field, declared: Class, guard: Guard): Field {
  const { owners, use, isOutermost } = guard;
  const { property } = field;
  const owned = owners.flatMap((owner) => schemaOf(owner).byProperty.get(property) ?? []);
  const types = owned.map(({ type }) => type).filter((type) => use === 'set' || isRestricted(type));
  const type = guardedType(field.type, types, use);
  const isBorrowed = type !== field.type && !namesModel(field.type);
  const whyUnreadable =
    isBorrowed && hasTypedValues(field.type)
      ? `${owners[0]!.name}.${property} holds a model that locks or hides fields, so it cannot be read as a record of one type. Declare it as a model, or as t.unknown`
      : undefined;
  const hasFieldDecorator = field.hasFieldDecorator || isBorrowed;
  let guarded: Field = { ...field, type, hasFieldDecorator, whyUnreadable };
  if (use !== 'shown') guarded = owned.reduce(withIdentityOf, guarded);
  if (use === 'set') guarded = withSettersOf(guarded, declared, owners);
  return isOutermost ? guarded : owners.reduce(withRulesOf, guarded);
}

/** A reference stays one, and a list's items are still matched, or they would lose what is locked. */
function withIdentityOf(field: Field, { type, options: { ref, mergeBy } }: Field): Field {
  if (ref && !field.options.ref && !field.options.flatten && !field.options.rest) {
    const options = { ...field.options, ref, mergeBy };
    return { ...field, type, options, hasFieldDecorator: true, whyUnreadable: undefined };
  }
  if (mergeBy === undefined || field.options.mergeBy !== undefined) return field;
  const items = field.type.kind === 'list' ? modelsOf(field.type.item) : [];
  const isNamed = items.length > 0 && items.every((item) => factsOf(item).has(mergeBy));
  return isNamed ? { ...field, options: { ...field.options, mergeBy } } : field;
}

function withSettersOf(field: Field, declared: Class, owners: readonly Class[]): Field {
  const own = field.setterOwners ?? (field.hasSetter ? [declared] : []);
  const [owner, other] = owners;
  const isAdded =
    !other &&
    !own.some((each) => setterOf(each, field) === setterOf(owner!, field)) &&
    setterOf(owner!, field);
  const setterOwners = isAdded ? [...own, owner!] : own;
  return { ...field, hasSetter: setterOwners.length > 0, setterOwners };
}

function setterOf(model: Class, { property }: Field): unknown {
  return findMember(model.prototype as object, property)?.set;
}

function namesModel(type: Type): boolean {
  return [...typesWithin(type)].some((part) => part.kind === 'ref' || modelsOf(part).length > 0);
}

function hasTypedValues(type: Type): boolean {
  return 'item' in type ? hasTypedValues(type.item) : type.kind !== 'unknown';
}

function withRulesOf(field: Field, owner: Class): Field {
  const own = schemaOf(owner).byProperty.get(field.property);
  const groups = own ? groupsOf(own) : [];
  const leftOut = Object.entries(own?.options.tags ?? {}).filter(([, name]) => name === '-');
  const options = {
    ...field.options,
    ...(own?.options.readOnly && { readOnly: true }),
    ...(own?.options.writeOnly && { writeOnly: true }),
    ...(leftOut.length > 0 && { tags: { ...field.options.tags, ...Object.fromEntries(leftOut) } }),
  };
  const { input, output } = field.transformer;
  const isExcluded = own
    ? own.transformer.input.excluded
    : schemaOf(owner).strategy === 'excludeAll';
  const widest = DEFAULT_VIEW.adjust({ trusted: true, groups: groups.flat() });
  const transformer = {
    ...field.transformer,
    input: { ...input, excluded: input.excluded || isExcluded },
    output: {
      ...output,
      excluded: output.excluded || hidesProperty(owner, field.property, widest),
    },
  };
  const ownersGroups = [...(field.ownersGroups ?? []), ...groups];
  return { ...field, options, transformer, ownersGroups };
}

function groupsOf({ options, transformer }: Field): (readonly string[])[] {
  return [options.groups ?? [], transformer.expose?.groups ?? []].filter(({ length }) => length);
}

/** `type` with guards in place of its models. The very same type if it needs none. */
function guardedType(type: Type, owned: readonly Type[], use: Use, isMember = false): Type {
  const members = owned.flatMap((each) => (each.kind === 'union' ? each.members : [each]));
  if (members.length === 0) return type;
  const guard = (model: Class, tag?: string | null): Class => {
    const all = [...new Set(members.flatMap((member) => ownersIn(member, tag)))];
    const counterpart = isMember && counterpartOf(model, all, use);
    const owners = counterpart ? [counterpart] : all;
    const isOther = isPlainModel(model) && owners.some((owner) => owner !== model);
    return isOther ? guardFor(model, { owners, use, isOutermost: false }) : model;
  };
  const items = members.flatMap((member) => ('item' in member ? member.item : []));
  switch (type.kind) {
    case 'model':
    case 'ref': {
      const model = type.kind === 'model' || use === 'shown' ? guard(type.model) : type.model;
      return model === type.model ? type : { ...type, model };
    }
    case 'tagged': {
      const variants = new Map([...type.variants].map(([tag, model]) => [tag, guard(model, tag)]));
      const isSame = [...variants].every(([tag, model]) => type.variants.get(tag) === model);
      const fallback = type.fallback && guard(type.fallback, null);
      return isSame && fallback === type.fallback ? type : { ...type, variants, fallback };
    }
    case 'union':
    case 'tuple': {
      const parts = (i: number): readonly Type[] =>
        type.kind === 'union'
          ? members
          : members.flatMap((member) =>
              member.kind === 'tuple' ? (member.members[i] ?? []) : items,
            );
      const guarded = type.members.map((member, i) =>
        guardedType(member, parts(i), use, isMember || type.kind === 'union'),
      );
      const isSame = guarded.every((member, i) => member === type.members[i]);
      return isSame ? type : { ...type, members: guarded };
    }
    case 'list':
    case 'set':
    case 'record':
    case 'map': {
      if (type.kind === 'record' && items.length === 0) return borrowed(type, owned);
      const item = guardedType(type.item, items, use, isMember);
      return item === type.item ? type : { ...type, item };
    }
    case 'unknown':
      return borrowed(type, owned);
    case 'scalar':
    case 'custom':
      return type;
  }
}

/** Among the members of a union, a class stands for the one that it is, was derived from, or alone has its fields. */
function counterpartOf(model: Class, owners: readonly Class[], use: Use): Class | undefined {
  const source = owners.find((owner) => owner === model || owner === derivationOf(model)?.source);
  if (source ?? use !== 'set') return source;
  const own = [...factsOf(model).keys()];
  const covering = owners.filter((owner) => own.every((key) => factsOf(owner).has(key)));
  const exact = covering.filter((owner) => factsOf(owner).size === own.length);
  return [covering, exact].find(({ length }) => length === 1)?.[0];
}

/** Where the declared type has no rules, those of the owner's type hold, as they would for an instance. */
function borrowed(type: Type, [own]: readonly Type[]): Type {
  const item = 'item' in own! ? own.item : own!;
  const models = item.kind === 'ref' ? [item.model] : modelsIn(own!);
  const isFree = modelsIn(type).length === 0 && !models.some(entityTypeOfClass);
  const isBetter = models.length > 0 && (!hasTypedValues(type) || isRestricted(own!));
  return isFree && isBetter ? { ...own!, inJson: type.inJson } : type;
}

/** `tag` is `null` for a fallback, and `undefined` where no tag says which variant is meant. */
function ownersIn(type: Type, tag: string | null | undefined): Class[] {
  const isNamed = type.kind === 'tagged' && tag !== undefined;
  const variant = isNamed && ((tag !== null && type.variants.get(tag)) || type.fallback);
  if (type.kind === 'ref') return [type.model].filter(isPlainModel);
  return (variant ? [variant] : modelsOf(type)).filter(isPlainModel);
}

/** An entity is never held as plain data, so its own class is there to be asked. */
function isPlainModel(model: Class): boolean {
  return isModel(model) && !entityTypeOfClass(model);
}
