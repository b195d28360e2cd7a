import { ancestry, shared, type Declaration } from './registry.js';
import type { Class } from './type-spec.js';
import { REGISTRY_NAME, validatorRegistry, type ValidatorRegistry } from './validator-registry.js';

// `PartialType` and its kin copy only what is in class-validator's registry. So each `@field` is
// filed there too, as an `@Allow()` that carries its declaration.

type Task = (registry: ValidatorRegistry) => void;

/** Files a `@field` of a class. */
export function shareField(owner: Class, propertyName: string, declaration: Declaration): void {
  withRegistry((registry) => file(registry, owner, propertyName, { declaration, owner }));
}

/**
 * Files a standard `@field`, which is told only its class's metadata object. The registry finds
 * what a class inherits by `instanceof`, so a stand-in can recognize the class when it is asked.
 */
export function shareStandardField(
  metadata: object,
  propertyName: string,
  declaration: Declaration,
): void {
  const mark = { declaration, owner: Object as Class };
  const isOwner = (model: Class): boolean => model[Symbol.metadata] === metadata;
  const standIn = {
    [Symbol.hasInstance](prototype: object | undefined): boolean {
      const owner =
        prototype?.constructor && ancestry(prototype.constructor as Class).find(isOwner);
      if (owner) mark.owner = owner;
      return owner !== undefined;
    },
  };
  withRegistry((registry) => file(registry, standIn, propertyName, mark));
}

/** Files a class's inherited fields under the class itself, so that a copy knows its `@model`. */
export function shareModel(owner: Class): void {
  withRegistry((registry) => {
    const all = registry.getTargetValidationMetadatas(owner, undefined, false, false);
    const marks = all.filter(({ fieldtag }) => fieldtag).map((v) => [v.propertyName, v] as const);
    for (const [propertyName, { fieldtag }] of new Map(marks)) {
      if (fieldtag!.owner !== owner) file(registry, owner, propertyName, { ...fieldtag!, owner });
    }
  });
}

/** Files under a class that `pick`, `omit` or `partial` made all that it takes from its source. */
export function shareDerived(
  derived: Class,
  source: Class,
  isKept: (property: string) => boolean,
): void {
  withRegistry((registry) => {
    for (const entry of registry.getTargetValidationMetadatas(source, undefined, false, false)) {
      if (!isKept(entry.propertyName)) continue;
      registry.addValidationMetadata({ ...entry, target: derived, derivedIn: derived });
    }
  });
}

function file(
  registry: ValidatorRegistry,
  target: object,
  propertyName: string,
  fieldtag: { declaration: Declaration; owner: Class },
): void {
  registry.addValidationMetadata({ type: 'whitelistValidation', target, propertyName, fieldtag });
}

/** class-validator makes its registry on first use, which may be `PartialType` itself. */
export function withRegistry(task: Task): void {
  const registry = validatorRegistry();
  if (registry) task(registry);
  else shared('validator-tasks', runOnArrival).push(task);
}

function runOnArrival(): Task[] {
  const tasks: Task[] = [];
  Object.defineProperty(globalThis, REGISTRY_NAME, {
    configurable: true,
    set(registry: ValidatorRegistry) {
      Reflect.deleteProperty(globalThis, REGISTRY_NAME);
      Reflect.set(globalThis, REGISTRY_NAME, registry);
      for (const task of tasks.splice(0)) task(registry);
    },
  });
  return tasks;
}
