import { isObject, type Bag } from '../support/objects.js';
import { readProperty } from './entities.js';
import type { EntityType, Relation } from './entity-type.js';

/** What the foreign key of `holder` must be, for the relation to hold `related`. */
export function foreignKeyFor(relation: Relation, holder: object, related: unknown): unknown {
  const [key] = relation.target(holder)?.key ?? [];
  if (!isObject(related)) return related;
  return key === undefined ? undefined : (readProperty(related, key) ?? undefined);
}

/**
 * A relation and its foreign key say the same thing twice, and a save believes only one of them.
 * So after one was written, the other follows.
 */
export function keepInStep(entity: EntityType, holder: object, written: string): void {
  for (const [property, relation] of entity.relations) {
    const { foreignKey } = relation;
    if (foreignKey === undefined || (written !== property && written !== foreignKey)) continue;
    const related = entity.read(holder, property);
    const wanted = foreignKeyFor(relation, holder, related);
    const held = (holder as Bag)[foreignKey] as string | number | null | undefined;
    if ((related === undefined && !relation.outranksForeignKey) || String(wanted) === String(held))
      continue;
    const target = relation.target(holder);
    if (written === property) {
      if (wanted !== undefined) entity.write(holder, foreignKey, wanted);
    } else if (target && held !== undefined) {
      entity.write(
        holder,
        property,
        held === null ? null : target.reference({ [target.key[0]!]: held }, holder),
      );
    }
  }
}
