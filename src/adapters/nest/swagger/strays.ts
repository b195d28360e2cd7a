import type { Validation, ValidatorRegistry } from '../../../../decorators/validator-registry.js';
import { isPlain } from '../../../support/objects.js';

/** The arguments of each stray condition, which the copies in further mapped types share. */
const strays = new WeakSet<object>();

/**
 * Swagger 11's `PartialType` puts `@IsOptional` on every property that Swagger knows of. That would
 * let input set what is no field of a `@field` class, so those entries are taken out again.
 */
export function dropStrays({ validationMetadatas }: ValidatorRegistry): void {
  for (const [model, entries] of validationMetadatas) {
    if (!entries.some((entry) => isCopiedField(entry, model))) continue;
    // A mapped type copies entries as plain objects, where a decorator makes instances.
    const copied = new Set(entries.filter(isPlain).map(({ propertyName }) => propertyName));
    const isMapped = Object.getPrototypeOf(model) === Function.prototype;
    for (const { propertyName, constraints, type } of isMapped ? entries : []) {
      if (type === 'conditionalValidation' && !copied.has(propertyName)) strays.add(constraints!);
    }
    const kept = entries.filter(({ constraints }) => !strays.has(constraints!));
    (entries as Validation[]).splice(0, entries.length, ...kept);
  }
}

function isCopiedField({ fieldtag }: Validation, model: unknown): boolean {
  return fieldtag !== undefined && fieldtag.owner !== model;
}
