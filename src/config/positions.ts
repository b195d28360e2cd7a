import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { resolveType } from '../schema/resolve-type.js';
import { UNKNOWN } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { toKey } from '../support/objects.js';
import { asIndex } from '../support/path-syntax.js';
import type { MapSource, Source } from './source.js';

/** The text of the scalar under a key. */
export function textAt(source: Source, key: string): string | undefined {
  const child = source.kind === 'map' ? source.entries.get(key)?.source : undefined;
  if (child?.kind !== 'scalar' || child.value === null) return undefined;
  return child.text ?? String(toKey(child.value));
}

/** The variant that a map's tag selects, or else the position itself. */
export function narrow(position: Position, map: MapSource): Position {
  const model =
    position.kind === 'tagged' && position.variants.get(textAt(map, position.key) ?? '');
  return model ? resolveType(model, 'loadConfig') : position;
}

/** Whether what stands here has indexes, and no free keys. */
export function isIndexed(position: Position): boolean {
  return itemAt(position, 0) !== undefined && itemAt(position, '') === undefined;
}

/** What stands under a key of a map. */
export function positionUnder(position: Position, key: string, view: View): Position {
  const names = namesAt(position, view);
  const named = names.find(key, view.settings.ignoreCase)?.position;
  return named ?? names.restItem ?? itemAt(position, asIndex(key) ?? key) ?? UNKNOWN;
}

/** The field that a key names, if it names one. */
export function fieldUnder(position: Position, key: string, view: View): Field | undefined {
  const trees =
    position instanceof KeyTree ? [position] : namesAt(position, view).layouts.map((l) => l.keys);
  const target = trees
    .map((tree) => tree.find(key, view.settings.ignoreCase)?.target)
    .find(Boolean);
  return target instanceof KeyTree ? undefined : target;
}
