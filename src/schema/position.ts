import type { Key } from '../support/objects.js';
import { stringConverter } from '../values/string.js';
import { KeyTree, type KeyEntry } from './key-tree.js';
import { layoutOf, type Layout } from './layout.js';
import { modelsOf, pairsOf, scalar, UNKNOWN, type Type } from './type.js';
import { ViewCache, type View } from './view.js';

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

  constructor(position: Position, view: View) {
    const types = position instanceof KeyTree ? [] : membersOf(position);
    this.layouts = types.flatMap(modelsOf).map((model) => layoutOf(model, view, 'input'));
    this.trees = position instanceof KeyTree ? [position] : this.layouts.map(({ keys }) => keys);
    this.tagKeys = types.flatMap((type) => (type.kind === 'tagged' ? type.key : []));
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

  /** The type of the values that a `rest` field collects here. */
  get restItem(): Type | undefined {
    const type = this.layouts.find(({ rest }) => rest)?.rest!.type;
    return type && itemAt(type, '');
  }

  find(name: string, ignoreCase: boolean): Named | undefined {
    for (const tree of this.trees) {
      const entry = tree.find(name, ignoreCase);
      if (entry) return { name: entry.name, position: positionOf(entry) };
    }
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

function membersOf(type: Type): readonly Type[] {
  return type.kind === 'union' ? type.members : [type];
}

function positionOf({ target }: KeyEntry): Position {
  return target instanceof KeyTree ? target : target.type;
}

/** The type under an index or a free key, if the position is a list, a record or untyped. */
export function itemAt(position: Position, key: Key): Type | undefined {
  switch (position.kind) {
    case 'list':
    case 'set':
      return typeof key === 'number' ? position.item : undefined;
    case 'tuple':
      return typeof key === 'number' ? (position.members[key] ?? UNKNOWN) : undefined;
    case 'record':
    case 'map':
      return pairsOf(position)?.item ?? position.item;
    case 'union':
      return position.members.map((member) => itemAt(member, key)).find(Boolean);
    case 'unknown':
    case 'custom':
      return UNKNOWN;
    default:
      return undefined;
  }
}
