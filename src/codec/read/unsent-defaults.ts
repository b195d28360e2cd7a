import { shared } from '../../../decorators/registry.js';
import type { Bag } from '../../support/objects.js';

const defaults = shared('unsent-defaults', () => new WeakMap<object, Map<string, unknown>>());

/**
 * A DTO can hold values that nobody sent: `PartialType` keeps its source's initializers, and a format
 * may leave a field out. Those are noted here, so that a patch does not reset the stored value.
 */
export function noteUnsentDefault(instance: Bag, property: string): void {
  const noted = defaults.get(instance) ?? new Map<string, unknown>();
  defaults.set(instance, noted.set(property, instance[property]));
}

/** The properties that were never sent, each with the default that it got. */
export function unsentDefaults(instance: object): ReadonlyMap<string, unknown> | undefined {
  return defaults.get(instance);
}
