import { entryFor, instantiate } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOfClass } from '../orm/entities.js';
import { hasSetterFor, type Bag } from '../support/objects.js';
import { ClassCache } from './class-cache.js';
import { isModel } from './facts.js';
import type { Field } from './field.js';
import { hidesProperty, isSettable } from './layout.js';
import { derivationOf } from './lineage.js';
import { typesWithin } from './reachable.js';
import { aliasSchema, isConstructible, schemaOf } from './schema.js';
import { modelsIn, modelsOf, type Type } from './type.js';
import { DEFAULT_VIEW } from './view.js';

// An object of one class may be read or written as another. Deeper down it may hold plain data, or
// nothing yet, so only its own class's declarations can say what is locked or hidden there. A guard
// is a subclass of the other class that has those rules too, each in the place where it holds.

/** The classes whose rules a guard takes on. For the outermost object, those are asked directly. */
interface Guard {
  readonly model: Class;
  readonly owners: readonly Class[];
  readonly isOutermost: boolean;
}

const guardsOf = new ClassCache<Guard[]>(() => []);
const guards = new WeakSet<Class>();

const restricts = new ClassCache((model) => {
  const { fields, strategy } = schemaOf(model);
  const isRestricted = (field: Field): boolean => {
    const { options, transformer } = field;
    const isExcluded = transformer.input.excluded || transformer.output.excluded;
    return isExcluded || !!options.readOnly || !!options.writeOnly || groupsOf(field).length > 0;
  };
  return strategy === 'excludeAll' || fields.some(isRestricted);
});

const guardsByOwner = new ClassCache(() => new WeakMap<Class, Class>());

/** The class as which to treat an instance of `own` that is declared as `declared`. */
export function guardedAs(declared: Class, own: Class | undefined): Class {
  if (!own || own === declared || guards.has(declared) || !isModel(declared)) return declared;
  const known = guardsByOwner.get(declared);
  if (!known.has(own)) {
    const differs = ({ property, type }: Field): boolean =>
      guardedType(type, typesAt([own], property)) !== type;
    const isNeeded = schemaOf(declared).fields.some(differs);
    known.set(own, isNeeded ? guardOf(declared, [own], true) : declared);
  }
  return known.get(own)!;
}

function guardOf(declared: Class, owners: readonly Class[], isOutermost: boolean): Class {
  const known = guardsOf.get(declared);
  const isSame = (guard: Guard): boolean =>
    guard.isOutermost === isOutermost &&
    guard.owners.length === owners.length &&
    owners.every((owner) => guard.owners.includes(owner));
  const found = known.find(isSame);
  if (found) return found.model;

  const model = class extends (declared as new () => object) {};
  Object.defineProperty(model, 'name', { value: declared.name });
  const [owner, other] = owners;
  if (!other && isConstructible(owner!))
    entryFor(model).options = { create: () => newInstance(model, declared, owner!) };
  aliasSchema(model, declared, (field) => guardedField(field, owners, isOutermost));
  guards.add(model);
  known.push({ model, owners, isOutermost });
  return model;
}

/** A new object has the class that its holder declares, and the defaults of both. */
function newInstance(guard: Class, declared: Class, owner: Class): object {
  const instance = instantiate(owner) as Bag;
  const defaulted = schemaOf(guard).fields.filter(({ hasDefault }) => hasDefault);
  const defaults = defaulted.length > 0 ? (instantiate(declared) as Bag) : {};
  for (const field of defaulted) {
    if (isSettable(field, DEFAULT_VIEW)) instance[field.property] = defaults[field.property];
  }
  return instance;
}

function guardedField(field: Field, owners: readonly Class[], isOutermost: boolean): Field {
  const { property } = field;
  const type = guardedType(field.type, typesAt(owners, property));
  const isBorrowed = modelsIn(type).length > modelsIn(field.type).length;
  const whyUnreadable =
    isBorrowed && hasTypedValues(field.type)
      ? `${owners[0]!.name}.${property} holds a model that locks or hides fields, so it cannot be read as a record of one type. Declare it as a model, or as t.unknown`
      : undefined;
  const hasFieldDecorator = field.hasFieldDecorator || isBorrowed;
  const typed = { ...field, type, hasFieldDecorator, whyUnreadable };
  if (isOutermost) return typed;
  const lacking =
    field.hasSetter && owners.find((owner) => !hasSetterFor(owner.prototype as object, property));
  if (lacking && !field.options.readOnly)
    typed.whyUnreadable ??= setterCannotRun(property, lacking);
  return owners.reduce(withRulesOf, typed);
}

/** Storing the value without it could leave a password unhashed. */
export function setterCannotRun(property: string, target: Class | undefined): string {
  return `The setter of ${property} cannot run on ${target ? `a ${target.name}` : 'plain data'}. Put it on the target's class, or decode this very class (a derived one has no setters) and patch from that`;
}

function hasTypedValues(type: Type): boolean {
  return 'item' in type ? hasTypedValues(type.item) : type.kind !== 'unknown';
}

function withRulesOf(field: Field, owner: Class): Field {
  const own = schemaOf(owner).byProperty.get(field.property);
  const groups = own ? groupsOf(own) : [];
  const options = {
    ...field.options,
    ...(own?.options.readOnly && { readOnly: true }),
    ...(own?.options.writeOnly && { writeOnly: true }),
  };
  const { input, output } = field.transformer;
  const widest = DEFAULT_VIEW.adjust({ trusted: true, groups: groups.flat() });
  const transformer = {
    ...field.transformer,
    input: { ...input, excluded: input.excluded || own?.transformer.input.excluded === true },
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

/** The types that the owners give a property, where those lead to something locked or hidden. */
function typesAt(owners: readonly Class[], property: string): Type[] {
  return owners
    .flatMap((owner) => schemaOf(owner).byProperty.get(property)?.type ?? [])
    .filter((type) => [...typesWithin(type)].flatMap(modelsOf).some((m) => restricts.get(m)));
}

/** `type` with guards in place of its models. The very same type if it needs none. */
function guardedType(type: Type, owned: readonly Type[], isMember = false): Type {
  const members = owned.flatMap((each) => (each.kind === 'union' ? each.members : [each]));
  if (members.length === 0) return type;
  const guard = (model: Class, tag?: string | null): Class => {
    const all = [...new Set(members.flatMap((member) => ownersIn(member, tag)))];
    // Among the members of a union, a class stands for the one that it is, or was derived from.
    const source = all.find((owner) => owner === model || owner === derivationOf(model)?.source);
    const owners = isMember && source ? [source] : all;
    const isNeeded = isPlainModel(model) && owners.some((owner) => owner !== model);
    return isNeeded ? guardOf(model, owners, false) : model;
  };
  const items = members.flatMap((member) => ('item' in member ? member.item : []));
  switch (type.kind) {
    case 'model': {
      const model = guard(type.model);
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
        guardedType(member, parts(i), isMember || type.kind === 'union'),
      );
      const isSame = guarded.every((member, i) => member === type.members[i]);
      return isSame ? type : { ...type, members: guarded };
    }
    case 'list':
    case 'set':
    case 'record':
    case 'map': {
      if (type.kind === 'record' && items.length === 0) return borrowed(type, owned);
      const item = guardedType(type.item, items, isMember);
      return item === type.item ? type : { ...type, item };
    }
    case 'unknown':
      return borrowed(type, owned);
    case 'scalar':
    case 'custom':
    case 'ref':
      return type;
  }
}

/** Where the declared type has no rules, those of the owner's type hold, as they would for an instance. */
function borrowed(type: Type, [own]: readonly Type[]): Type {
  const isFree = modelsIn(type).length === 0 && !modelsIn(own!).some(entityTypeOfClass);
  return isFree && modelsIn(own!).length > 0 ? { ...own!, inJson: type.inJson } : type;
}

/** `tag` is `null` for a fallback, and `undefined` where no tag says which variant is meant. */
function ownersIn(type: Type, tag: string | null | undefined): Class[] {
  const isNamed = type.kind === 'tagged' && tag !== undefined;
  const variant = isNamed && ((tag !== null && type.variants.get(tag)) || type.fallback);
  return (variant ? [variant] : modelsOf(type)).filter(isPlainModel);
}

/** An entity is never held as plain data, so its own class is there to be asked. */
function isPlainModel(model: Class): boolean {
  return isModel(model) && !entityTypeOfClass(model);
}
