import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import { itemAt, namesAt, type Names, type Position } from '../schema/position.js';
import { resolveType } from '../schema/resolve-type.js';
import { UNKNOWN } from '../schema/type.js';
import { ViewCache, type View } from '../schema/view.js';
import { toKey, type Key } from '../support/objects.js';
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

/** What one key of a map leads to. */
export interface Child {
  /** The declared name that the key spells, if it spells one. */
  readonly name: string | undefined;
  readonly field: Field | undefined;
  /** The field's own keys, which differ from `name` if that is an alias. */
  readonly place: readonly Key[] | undefined;
  readonly position: Position;
}

/** What a key leads to when nothing reads it. */
export const UNREAD: Child = {
  name: undefined,
  field: undefined,
  place: undefined,
  position: UNKNOWN,
};

/** The keys of a map at one position, looked up in the schema once for all such maps. */
export class Keys {
  readonly names: Names;
  private readonly declared = new Map<string, Child>();
  /** What any other key leads to, where that does not depend on the key. */
  private readonly free: Child | undefined;

  constructor(
    private readonly position: Position,
    private readonly view: View,
  ) {
    this.names = namesAt(position, view);
    for (const name of this.names.all()) this.declared.set(name, this.find(name));
    const varies = view.settings.ignoreCase || itemAt(position, 0) !== itemAt(position, '');
    this.free = varies ? undefined : this.freeChild('');
  }

  child(key: string): Child {
    return this.declared.get(key) ?? this.free ?? this.find(key);
  }

  private find(key: string): Child {
    const { position, names, view } = this;
    const named = names.find(key, view.settings.ignoreCase);
    if (!named) return this.freeChild(key);
    const trees = position instanceof KeyTree ? [position] : names.layouts.map(({ keys }) => keys);
    const target = trees.map((tree) => tree.find(named.name, false)?.target).find(Boolean);
    const field = target instanceof KeyTree ? undefined : target;
    const place = names.slots.find((slot) => slot.field === field)?.places[0];
    return { name: named.name, field, place, position: named.position };
  }

  private freeChild(key: string): Child {
    const position = this.names.restItem ?? itemAt(this.position, asIndex(key) ?? key);
    return position ? { ...UNREAD, position } : UNREAD;
  }
}

const keys = new ViewCache((position: Position, view) => new Keys(position, view));

export function keysAt(position: Position, view: View): Keys {
  return keys.get(position, view);
}
