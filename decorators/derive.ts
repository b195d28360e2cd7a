import { ancestry, entryFor, instantiate, partialsOf, type Derivation } from './registry.js';
import { SchemaError } from './schema-error.js';
import type { Class } from './type-spec.js';
import { shareDerived } from './validator-sharing.js';

type Method = (...args: never[]) => unknown;

/** A class's properties without its methods, which a derived model does not get. */
export type DataOf<T> = { [K in keyof T as T[K] extends Method ? never : K]: T[K] };

/** What `partial` makes of a type: every property optional, in nested models too. */
export type DeepPartial<T> = T extends Date | Uint8Array | { toJSON: Method } | { stream: Method }
  ? T
  : T extends Map<infer K, infer V>
    ? Map<K, DeepPartial<V>>
    : T extends Set<infer Item>
      ? Set<DeepPartial<Item>>
      : T extends readonly unknown[]
        ? { [I in keyof T]: DeepPartial<T[I]> }
        : T extends object
          ? { [K in keyof T as T[K] extends Method ? never : K]?: DeepPartial<T[K]> }
          : T;

/**
 * A model with only these properties of `source`, their defaults and their constraints.
 *
 * @example
 * class Login extends pick(User, ['email', 'password']) {}
 */
export function pick<T extends object, K extends keyof T & string>(
  source: Class<T>,
  properties: readonly K[],
): new () => Pick<T, K> {
  return derive({ source, how: 'pick', properties: [...properties] });
}

/**
 * A model with all but these properties of `source`.
 *
 * @example
 * class NewUser extends omit(User, ['id']) {}
 */
export function omit<T extends object, K extends keyof T & string>(
  source: Class<T>,
  properties: readonly K[],
): new () => Omit<DataOf<T>, K> {
  return derive({ source, how: 'omit', properties: [...properties] });
}

/**
 * A model whose fields are all optional and have no defaults, in nested models too.
 *
 * @example
 * class UserChanges extends partial(User) {}
 */
export function partial<T extends object>(
  source: Class<T>,
): new () => { [K in keyof DataOf<T>]?: DeepPartial<DataOf<T>[K]> } {
  return partialOf(source) as new () => never;
}

/** One class for each source lets a recursive model refer to its own partial. */
export function partialOf(source: Class, itemKey?: string): Class {
  const partials = partialsOf(source);
  if (!partials.has(itemKey)) {
    partials.set(itemKey, derive({ source, how: 'partial', properties: [], itemKey }));
  }
  return partials.get(itemKey)!;
}

/** Whether a derived class has this property of its source. */
export function keeps({ how, properties }: Derivation, property: string): boolean {
  return properties.includes(property) === (how === 'pick');
}

function derive(derivation: Derivation): new () => never {
  const { source, how } = derivation;
  const accessors = how === 'partial' ? [] : accessorsOf(source);
  const settable = accessors.filter(([, accessor]) => accessor.set).map(([property]) => property);

  function copyDefaults(target: object): void {
    const defaults = instantiate(source);
    for (const property of [...Object.keys(defaults), ...settable]) {
      if (keeps(derivation, property))
        Reflect.set(target, property, Reflect.get(defaults, property));
    }
  }

  class Derived {
    constructor() {
      if (how !== 'partial') copyDefaults(this);
    }
  }

  for (const [property, accessor] of accessors) {
    if (!accessor.set && keeps(derivation, property)) {
      Object.defineProperty(Derived.prototype, property, {
        ...accessor,
        get(this: object) {
          return runGetter(source, property, this);
        },
      });
    }
  }
  const prefix = { pick: 'Pick', omit: 'Omit', partial: 'Partial' }[how];
  Object.defineProperty(Derived, 'name', { value: prefix + source.name });
  entryFor(Derived).derivation = derivation;
  shareDerived(Derived, source, (property) => keeps(derivation, property));
  return Derived as new () => never;
}

/** Runs a getter of `source` on a derived instance, and lends it the methods and getters that it calls. */
function runGetter(source: Class, property: string, instance: object): unknown {
  const members = source.prototype as object;
  const lent: object = new Proxy(instance, {
    has: (_, key) => key in instance || key in members,
    get: (_, key): unknown =>
      key in instance ? Reflect.get(instance, key) : Reflect.get(members, key, lent),
  });
  try {
    return Reflect.get(members, property, lent);
  } catch (error) {
    if (!(error instanceof TypeError && /private|Receiver must/.test(error.message))) throw error;
    throw new SchemaError(
      `${source.name}.${property} uses a #private member, which a class made by pick or omit cannot have. Leave it out, or extend ${source.name}`,
      { cause: error },
    );
  }
}

function accessorsOf(source: Class): [string, PropertyDescriptor][] {
  const members = ancestry(source).flatMap((model) =>
    Object.entries<PropertyDescriptor>(Object.getOwnPropertyDescriptors(model.prototype as object)),
  );
  return [...new Map(members)].filter(([, member]) => member.get);
}
