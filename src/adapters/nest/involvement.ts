import { ancestry, ownEntry, ownFields } from '../../../decorators/registry.js';
import { SchemaError } from '../../../decorators/schema-error.js';
import type { Class } from '../../../decorators/type-spec.js';
import { validatorRegistry } from '../../../decorators/validator-registry.js';
import { ClassCache } from '../../schema/class-cache.js';
import { classOf, factsOf, type Facts } from '../../schema/facts.js';
import { isBytes, isMap, isObject, isSet } from '../../support/objects.js';

const verdicts = new ClassCache(hasFieldRules);
const reaches = new ClassCache(search);

/** Whether a class has a `@field`, or was made by `pick`, `omit` or `partial`. Nest knows neither. */
export function hasFieldRules(model: unknown): model is Class {
  return typeof model === 'function' && ancestry(model as Class).some(hasOwnRules);
}

/** {@link hasFieldRules}, remembered. */
export function isFieldClass(model: unknown): model is Class {
  return typeof model === 'function' && verdicts.get(model as Class);
}

function hasOwnRules(model: Class): boolean {
  const entry = ownEntry(model);
  const copied = validatorRegistry()?.validationMetadatas.get(model) ?? [];
  return (
    (entry?.derivation ?? entry?.options) !== undefined ||
    ownFields(model).length > 0 ||
    copied.some(({ fieldtag, derivedIn }) => fieldtag ?? derivedIn)
  );
}

/** Whether input for a class can lead to a `@field` class. `'maybe'` where a `@Type` looks at it. */
export type Reach = 'yes' | 'no' | 'maybe';

export function reachesFieldRules(root: Class): Reach {
  return reaches.get(root);
}

function search(root: Class): Reach {
  const found = new Set<Class | undefined>([root]);
  for (const model of found) {
    if (!model) continue;
    if (isFieldClass(model)) return 'yes';
    for (const facts of factsOf(model).values())
      for (const next of classesOf(facts)) found.add(next);
  }
  return found.has(undefined) ? 'maybe' : 'no';
}

/** The classes that a property names. `undefined` stands for one that depends on the input. */
function classesOf({ designType, transformer: { type } }: Facts): (Class | undefined)[] {
  const subTypes = type?.options?.discriminator?.subTypes.map(({ value }) => value) ?? [];
  const named: unknown[] = [designType, ...subTypes];
  let isOpen = false;
  try {
    named.push(type?.typeFunction?.(new Proxy({}, { get: () => void (isOpen = true) })));
  } catch {
    isOpen = true;
  }
  const classes = named.filter((each) => typeof each === 'function' && each.prototype) as Class[];
  return isOpen ? [...classes, undefined] : classes;
}

/** The `@field` class of some instance in the data, if there is one. */
export function fieldClassIn(data: unknown): Class | undefined {
  const pending = new Set([data]);
  for (const value of pending) {
    if (!isObject(value) || isBytes(value)) continue;
    const model = classOf(value);
    if (isFieldClass(model)) return model;
    const parts: unknown[] =
      isMap(value) || isSet(value) ? [...value.values()] : Object.values(value);
    for (const part of parts) if (isObject(part)) pending.add(part);
  }
  return undefined;
}

/** Throws if data holds an instance of a `@field` class, whose rules `cause` would get past. */
export function assertNoFieldRules(data: unknown, cause: string): void {
  const model = fieldClassIn(data);
  if (model) throw unappliedRules(model, cause);
}

export function unappliedRules(model: Class, cause: string): SchemaError {
  return new SchemaError(
    `The @field rules that ${model.name} has or holds cannot be applied under ${cause}; see docs/migrating.md in the fieldtag package`,
  );
}
