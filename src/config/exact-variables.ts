import type { Field } from '../schema/field.js';
import { layoutOf, leafSlots, type Slot } from '../schema/layout.js';
import { itemAt, namesAt } from '../schema/position.js';
import { reachableModels } from '../schema/reachable.js';
import type { Type } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import type { Key } from '../support/objects.js';
import { defaultOf } from './defaults.js';
import { narrow } from './positions.js';
import type { Source } from './source.js';
import type { Target } from './variable-names.js';

/** The names that fields anywhere in a type give as their `variable`. */
export const exactNames = new ViewCache((type: Type, view): ReadonlySet<string> => {
  const slots = reachableModels(type, view, 'input').flatMap((model) =>
    leafSlots(layoutOf(model, view, 'input').slots),
  );
  return new Set(slots.flatMap(({ field }) => field.options.variable ?? []));
});

/**
 * The places of the fields that name their `variable`. A section is made if need be, but a list's
 * item, a record's value or a variant has a place only if the layers so far, `held`, have it.
 */
export function exactTargets(root: Type, held: Source | undefined, view: View): [string, Target][] {
  const targets: [string, Target][] = [];

  function visit(type: Type, source: Source | undefined, keys: Key[], above: Type[]): void {
    if (exactNames.get(type, view).size === 0) return;
    if (source?.kind === 'list') {
      for (const [i, item] of source.items.entries()) {
        const itemType = itemAt(type, i);
        if (itemType) visit(itemType, item, [...keys, source.indexes?.[i] ?? i], above);
      }
    } else if (source?.kind === 'map') {
      const here = narrow(type, source) as Type;
      if (here.kind !== 'tagged') visitFields(here, source, keys, above);
      const itemType = itemAt(type, '');
      if (!itemType) return;
      for (const [key, entry] of source.entries)
        visit(itemType, entry.source, [...keys, key], above);
    } else if (type.kind === 'model' && !above.includes(type)) {
      visitFields(type, undefined, keys, above);
    }
  }

  function visitFields(type: Type, source: Source | undefined, path: Key[], above: Type[]): void {
    const { slots, layouts } = namesAt(type, view);
    for (const slot of slots) {
      const { field } = slot;
      const keys = [...path, ...slot.places[0]!];
      const { variable } = field.options;
      if (variable) targets.push([variable, { keys, type: field.type, isAlias: false }]);
      if (!leadsToExact(field, view)) continue;
      const child = sourceOf(slot, source) ?? defaultOf(field, layouts, view);
      visit(field.type, child, keys, [...above, type]);
    }
  }

  visit(root, held, [], []);
  return targets;
}

function leadsToExact({ type }: Field, view: View): boolean {
  return exactNames.get(type, view).size > 0;
}

/** The map or list that a section holds for a field. */
function sourceOf({ places }: Slot, section: Source | undefined): Source | undefined {
  let source = section;
  for (const key of places[0]!) {
    source = source?.kind === 'map' ? source.entries.get(String(key))?.source : undefined;
  }
  return source?.kind === 'scalar' ? undefined : source;
}
