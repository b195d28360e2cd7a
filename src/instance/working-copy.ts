import { clone } from '../copy/clone.js';
import { entityTypeOf } from '../orm/entities.js';
import type { EntityType } from '../orm/entity-type.js';
import { isSharedDefault } from '../schema/shared-defaults.js';
import { isList, isObject, isPlain } from '../support/objects.js';
import { standInFor } from './stand-in.js';

/**
 * Whether a change inside a held value must go to a copy, which then takes its place: other objects
 * have it too, or it may be a part of a column whose ORM would miss a change in place.
 */
export function needsCopy(
  holder: object,
  key: unknown,
  held: unknown,
  entity: EntityType | undefined,
): held is object {
  if (!isObject(held) || entity?.relations.has(String(key))) return false;
  if (isSharedDefault(held)) return !isSharedDefault(holder);
  const isData = (): boolean =>
    (isPlain(held) || isList(held)) && !Object.values(held).some(entityTypeOf);
  return !!entity?.isVirtual?.(holder, String(key)) && isData();
}

/** The parts of a default are defaults too, and are copied only if they are edited. A list's items are edited directly. */
export function workingCopyOf(held: object): object {
  return isSharedDefault(held) && !isList(held) ? standInFor(held) : clone(held);
}
