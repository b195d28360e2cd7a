import type { Key } from '../support/objects.js';
import { stringConverter } from '../values/string.js';
import { KeyTree, type KeyEntry } from './key-tree.js';
import { layoutOf, leafSlots, type Layout, type Slot } from './layout.js';
import { modelsOf, pairsOf, scalar, UNKNOWN, type Type } from './type.js';
import { takesRepeats, ViewCache, type View } from './view.js';

/** A place in the written form: a value of some type, or a step on the way to a field's `path`. */
export type Position = Type | KeyTree;

/** A declared key, and what stands under it. */
export interface Named {
  readonly name: string;
  readonly position: Position;
}

/** The names that are declared at one position, over all the models that may stand there. */
export class Names {
  readonly layouts: readonly Layout[];
  private readonly trees: readonly KeyTree[];
  private readonly tagKeys: readonly string[];
  /** No name is longer than this. */
  readonly longest: number;
  /** A form must pass on the keys that no field takes. */
  private readonly takesUndeclared: boolean;

  constructor(position: Position, view: View) {
    const members = membersOf(position);
    this.layouts = members
      .flatMap((member) => (member instanceof KeyTree ? [] : modelsOf(member)))
      .map((model) => layoutOf(model, view, 'input'));
    this.takesUndeclared =
      takesRepeats(view) && this.layouts.some(({ undeclaredKeys }) => undeclaredKeys !== 'dropped');
    const paths = members.filter((member) => member instanceof KeyTree);
    this.trees = [...paths, ...this.layouts.map(({ keys }) => keys)];
    this.tagKeys = members.flatMap((member) => (member.kind === 'tagged' ? member.key : []));
    this.longest = Math.max(
      0,
      ...this.trees.map(({ longestName }) => longestName),
      ...this.tagKeys.map(({ length }) => length),
    );
  }

  /** Whether a model stands here, as opposed to a value with free keys or none. */
  get exist(): boolean {
    return this.trees.length > 0;
  }

  /** The fields that have a key here, those of flattened models included. */
  get slots(): Slot[] {
    return this.layouts.flatMap((layout) => leafSlots(layout.slots));
  }

  /** Whether any model that may stand here refuses unknown keys. */
  get refusesUnknown(): boolean {
    return this.layouts.some((layout) => layout.refusesUnknown);
  }

  /** The type of the values that a `rest` field, or a class that takes any key, collects here. */
  get restItem(): Type | undefined {
    const type = this.layouts.find(({ rest }) => rest)?.rest!.type;
    if (type) return itemAt(type, '');
    return this.takesUndeclared ? UNKNOWN : undefined;
  }

  /** An exact name wins. Where variants give one name different types, any of those may follow. */
  find(name: string, ignoreCase: boolean): Named | undefined {
    const entriesOf = (key: string, anyCase: boolean): KeyEntry[] =>
      this.trees.flatMap((tree) => tree.find(key, anyCase) ?? []);
    const entry = entriesOf(name, false)[0] ?? (ignoreCase ? entriesOf(name, true)[0] : undefined);
    if (entry)
      return { name: entry.name, position: anyOf(entriesOf(entry.name, false).map(positionOf))! };
    const same = (key: string): boolean =>
      key === name || (ignoreCase && key.toLowerCase() === name.toLowerCase());
    const tagKey = this.tagKeys.find(same);
    return tagKey === undefined ? undefined : { name: tagKey, position: TEXT };
  }

  /** Every declared name. */
  all(): string[] {
    return [...this.tagKeys, ...this.trees.flatMap(({ entries }) => [...entries.keys()])];
  }
}

const TEXT = scalar(stringConverter);
const names = new ViewCache((position: Position, view) => new Names(position, view));

export function namesAt(position: Position, view: View): Names {
  return names.get(position, view);
}

function membersOf(position: Position): readonly Position[] {
  return position.kind === 'union' ? position.members : [position];
}

const unions = new WeakMap<Position, WeakMap<Position, Position>>();

/** One position for several alternatives, and the same one each time. It is for finding keys only. */
function anyOf<P extends Position>(positions: P[]): P | undefined {
  if (positions.length < 2) return positions[0];
  return [...new Set(positions.flatMap(membersOf))].reduce<Position | undefined>((left, right) => {
    if (!left) return right;
    const known = unions.get(left) ?? new WeakMap<Position, Position>();
    const union = known.get(right) ?? {
      kind: 'union',
      members: [...membersOf(left), right] as Type[],
    };
    unions.set(left, known.set(right, union));
    return union;
  }, undefined) as P | undefined;
}

function positionOf({ target }: KeyEntry): Position {
  return target instanceof KeyTree ? target : target.type;
}

/** The type under an index or a free key, if the position is a list, a record or untyped. */
export function itemAt(position: Position, key: Key): Type | undefined {
  switch (position.kind) {
    case 'list':
    case 'set':
      if (typeof key !== 'number') return undefined;
      return position.nests ? anyOf([position.item, position]) : position.item;
    case 'tuple':
      return typeof key === 'number' ? (position.members[key] ?? UNKNOWN) : undefined;
    case 'record':
    case 'map':
      return pairsOf(position)?.item ?? position.item;
    case 'union':
      return anyOf(position.members.flatMap((member) => itemAt(member, key) ?? []));
    case 'unknown':
    case 'custom':
    case 'ref':
      return UNKNOWN;
    case 'scalar':
    case 'model':
    case 'tagged':
    case 'keys':
      return undefined;
  }
}
