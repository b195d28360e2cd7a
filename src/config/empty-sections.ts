import type { Field } from '../schema/field.js';
import { KeyTree, type KeyEntry } from '../schema/key-tree.js';
import { namesAt, type Position } from '../schema/position.js';
import { ViewCache } from '../schema/view.js';

/**
 * The keys that are made up when they are empty or left out: a required section, which then has
 * its own defaults, the steps of a `path` to one, and a required record.
 */
export const emptySections = new ViewCache((position: Position, view): KeyEntry[] => {
  if (position instanceof KeyTree) return entriesIn(position, true);
  return position.kind === 'model'
    ? entriesIn(namesAt(position, view).layouts[0]!.keys, false)
    : [];
});

function entriesIn(tree: KeyTree, isPath: boolean): KeyEntry[] {
  return [...tree.entries.values()].filter(({ name, target }) => {
    if (target instanceof KeyTree) return entriesIn(target, true).length > 0;
    const { type, options } = target;
    if (!isRequired(target) || options.aliases?.includes(name)) return false;
    // An alias stands outside the path, where it may hold the section.
    if (isPath) return type.kind === 'model' && !options.aliases?.length;
    return type.kind === 'model' || type.kind === 'record' || type.kind === 'map';
  });
}

function isRequired({ optional, hasDefault, nullable, conditional }: Field): boolean {
  return !(optional || hasDefault || nullable || conditional);
}
