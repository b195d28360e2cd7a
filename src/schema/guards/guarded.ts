import { entryFor, instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import type { Bag } from '../../support/objects.js';
import { ClassCache } from '../class-cache.js';
import { isModel } from '../facts.js';
import type { Field } from '../field.js';
import { isRead } from '../layout.js';
import { modelOption } from '../lineage.js';
import { aliasOf, classMadeBy, isConstructible, schemaOf } from '../schema.js';
import { DEFAULT_VIEW } from '../view.js';
import type { Guard, Use } from './guard.js';
import { guardedField } from './guarded-field.js';
import { namesModel } from './guarded-type.js';
import { isRestricted } from './restrictions.js';

// An object of one class may be read or written as another. Deeper down it may hold plain data, or
// nothing yet, so only its own class's declarations can say what is locked or hidden there. A guard
// is a subclass of the other class that has those rules too, each in the place where it holds.

const guardsOf = new ClassCache(() => new Map<Class, Guard>());
/** What each guard was made of. */
const guards = new WeakMap<Class, { declared: Class; guard: Guard }>();

const guardsByOwner = new ClassCache(() => ({
  shown: new WeakMap<Class, Class>(),
  set: new WeakMap<Class, Class>(),
  held: new WeakMap<Class, Class>(),
}));

/** The class whose fields govern an object: `model`, with the rules of the object's `other` class. */
export function guardedAs(model: Class, other: Class | undefined, use: Use = 'shown'): Class {
  if (!other || other === model || !isModel(model)) return model;
  if (guards.has(model)) return withSubclass(model, other);
  if (use === 'held' && guards.has(other) && other.prototype instanceof model) return other;
  const known = guardsByOwner.get(model)[use];
  if (!known.has(other)) {
    const guard = { owners: [other], use, isOutermost: use !== 'held' };
    known.set(other, isNeeded(model, guard) ? guardFor(model, guard) : model);
  }
  return known.get(other)!;
}

/** An object may be of a subclass of the one that its holder declares, and that may have more rules. */
function withSubclass(model: Class, own: Class): Class {
  const { declared, guard } = guards.get(model)!;
  const isBase = (owner: Class): boolean => own.prototype instanceof owner;
  if (guard.use === 'held' || guards.has(own) || !guard.owners.some(isBase)) return model;
  const owners = [...new Set(guard.owners.map((owner) => (isBase(owner) ? own : owner)))];
  return guardFor(declared, { ...guard, owners });
}

function isNeeded(model: Class, guard: Guard): boolean {
  if (guard.use === 'held') return isRestricted({ kind: 'model', model: guard.owners[0]! });
  const differs = (field: Field): boolean => {
    const { type, options, hasSetter, nullAs } = guardedField(field, model, guard, guardFor);
    return (
      type !== field.type ||
      options !== field.options ||
      (hasSetter && guard.use === 'set') ||
      !!nullAs
    );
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
  const adjust = (field: Field): Field => guardedField(field, declared, guard, guardFor);
  const model = aliasOf(declared, adjust, classMadeBy(isOwners ? owner! : declared));
  const create = (): object =>
    isOwners ? newInstance(model, declared, owner!) : instantiate(declared);
  entryFor(model).options = { create, key: keyFrom(guard) };
  guards.set(model, { declared, guard });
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
