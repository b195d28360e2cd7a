import type { Class } from '../../../decorators/type-spec.js';
import { entityTypeOfClass } from '../../orm/entities.js';
import { factsOf, isModel } from '../facts.js';
import { derivationOf } from '../lineage.js';
import { typesWithin } from '../reachable.js';
import { modelsIn, modelsOf, type Type } from '../type.js';
import type { GuardFor, Use } from './guard.js';
import { isRestricted } from './restrictions.js';

/** `type` with guards in place of its models. The very same type if it needs none. */
export function guardedType(
  type: Type,
  owned: readonly Type[],
  use: Use,
  guardFor: GuardFor,
  isMember = false,
): Type {
  const members = owned.flatMap((each) => (each.kind === 'union' ? each.members : [each]));
  if (members.length === 0) return type;
  const guard = (model: Class, tag?: string | null): Class => {
    const ownersAmong = (types: readonly Type[]): Class[] => [
      ...new Set(types.flatMap((each) => ownersIn(each, tag))),
    ];
    let all = ownersAmong(members);
    // class-transformer's `@Type` names the class of a value and of a collection's items alike.
    if (all.length === 0 && use === 'shown') all = ownersAmong(members.flatMap(innermostIn));
    const counterpart = isMember && counterpartOf(model, all, use);
    const owners = counterpart ? [counterpart] : all;
    const isOther = isPlainModel(model) && owners.some((owner) => owner !== model);
    return isOther ? guardFor(model, { owners, use, isOutermost: false }) : model;
  };
  const items = members.flatMap(itemsOf);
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
        guardedType(member, parts(i), use, guardFor, isMember || type.kind === 'union'),
      );
      const isSame = guarded.every((member, i) => member === type.members[i]);
      return isSame ? type : { ...type, members: guarded };
    }
    case 'list':
    case 'set':
    case 'record':
    case 'map': {
      if ('key' in type && items.length === 0) return borrowed(type, owned);
      const item = guardedType(type.item, items, use, guardFor, isMember);
      return item === type.item ? type : { ...type, item };
    }
    case 'unknown':
      return borrowed(type, owned);
    case 'scalar':
    case 'custom':
      return type;
  }
}

function itemsOf(type: Type): readonly Type[] {
  return type.kind === 'tuple' ? type.members : 'item' in type ? [type.item] : [];
}

function innermostIn(type: Type): readonly Type[] {
  const parts = type.kind === 'union' ? type.members : type.kind === 'record' ? [] : itemsOf(type);
  return parts.length > 0 ? parts.flatMap(innermostIn) : [type];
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
function borrowed(type: Type, owned: readonly Type[]): Type {
  const own = owned.find(isRestricted) ?? owned[0]!;
  const item = 'item' in own ? own.item : own;
  const models = item.kind === 'ref' ? [item.model] : modelsIn(own);
  const isFree = modelsIn(type).length === 0 && !models.some(isRelated);
  const isBetter = models.length > 0 && (!hasTypedValues(type) || isRestricted(own));
  return isFree && isBetter ? { ...own, inJson: type.inJson } : type;
}

/** `tag` is `null` for a fallback, and `undefined` where no tag says which variant is meant. */
function ownersIn(type: Type, tag: string | null | undefined): Class[] {
  const isNamed = type.kind === 'tagged' && tag !== undefined;
  const variant = isNamed && ((tag !== null && type.variants.get(tag)) || type.fallback);
  if (type.kind === 'ref') return [type.model].filter(isPlainModel);
  return (variant ? [variant] : modelsOf(type)).filter(isPlainModel);
}

function isPlainModel(model: Class): boolean {
  return isModel(model) && !isRelated(model);
}

/** Such an entity is never held as plain data, and its relation gives a new one its class. So that is there to be asked. */
function isRelated(model: Class): boolean {
  return entityTypeOfClass(model)?.mayStandInJson === false;
}

export function namesModel(type: Type): boolean {
  return [...typesWithin(type)].some((part) => part.kind === 'ref' || modelsOf(part).length > 0);
}

export function hasTypedValues(type: Type): boolean {
  return 'item' in type ? hasTypedValues(type.item) : type.kind !== 'unknown';
}
