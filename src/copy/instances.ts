import { instantiate } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { findMember, hasOwn, writeKey, type Bag } from '../support/objects.js';
import { factsOf, modelOf } from '../schema/facts.js';
import { isConstructible } from '../schema/schema.js';

const accessors = new WeakMap<Class, string[]>();

/** The fields of a class that live behind a getter and a setter. */
function accessorsOf(model: Class): string[] {
  let names = accessors.get(model);
  if (!names) {
    names = [...factsOf(model).keys()].filter((p) => findMember(model.prototype as object, p)?.set);
    accessors.set(model, names);
  }
  return names;
}

/** The properties that hold an object's data: its own, and a model's fields that have a setter. */
export function copiedProperties(value: object): string[] {
  const model = modelOf(value);
  const more = model ? accessorsOf(model) : [];
  return more.length > 0 ? [...Object.keys(value), ...more] : Object.keys(value);
}

/**
 * Gives `copy` the data of `source`, each value through `convert`. A setter runs only for what the
 * own properties did not bring along, such as a `#private` member, as it may hash or count its input.
 */
export function copyState(
  source: object,
  copy: object,
  convert: (value: unknown) => unknown,
): void {
  for (const key of copiedProperties(source)) {
    const value = (source as Bag)[key];
    if (hasOwn(source, key) || !shows(copy, key, value)) writeKey(copy, key, convert(value));
  }
}

function shows(copy: object, key: string, value: unknown): boolean {
  try {
    return Object.is((copy as Bag)[key], value);
  } catch {
    // A getter may well fail on a member that is not set yet.
    return false;
  }
}

/**
 * An instance of the same model, ready for {@link copyState}. The constructor runs
 * where it can, since nothing else gives an object its `#private` members.
 */
export function blankOf(instance: object): object {
  const model = modelOf(instance)!;
  if (!isConstructible(model)) return Object.create(model.prototype as object) as object;
  const blank = instantiate(model);
  for (const key in blank) if (!hasOwn(instance, key)) delete (blank as Bag)[key];
  return blank;
}
