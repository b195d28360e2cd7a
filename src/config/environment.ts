import { attempt } from '../errors/attempt.js';
import type { Context } from '../errors/context.js';
import { MappingError } from '../errors/mapping-error.js';
import { namesAt } from '../schema/position.js';
import { includes, isLeaf, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import { suggest } from '../support/nearest.js';
import { isIndexed } from './positions.js';
import { respell } from './respell.js';
import type { MapSource, Source, Variable } from './source.js';
import { VariableNames, type Target } from './variable-names.js';
import { parseSource } from './yaml-source.js';

/** Turns variables into layers, finding each one's place through the schema. */
export class Environment {
  readonly names: VariableNames;
  private readonly unknown: Variable[] = [];

  constructor(
    private readonly root: Type,
    prefix: string | undefined,
    private readonly view: View,
    private readonly maxDepth: number,
  ) {
    this.names = new VariableNames(root, prefix, view);
  }

  /** `undefined` if none of the variables sets anything. */
  layerOf(variables: readonly Variable[]): Source | undefined {
    const known: [Variable, Target][] = [];
    for (const variable of variables) {
      if (!this.names.hasPrefix(variable.name)) continue;
      const target = this.names.targetOf(variable.name);
      if (target) known.push([variable, target]);
      else this.unknown.push(variable);
    }
    // Sections go in before the keys that refine them, and aliases before the names that beat them.
    known.sort(([, a], [, b]) => a.keys.length - b.keys.length || +b.isAlias - +a.isAlias);
    const layer = looseMap(undefined);
    for (const [variable, target] of known) {
      const source = this.sourceOf(variable, target);
      if (source) put(layer, target, source, variable);
    }
    return layer.entries.size > 0 ? layer : undefined;
  }

  /** Reports the variables that carry the prefix but name nothing, where unknown keys are refused. */
  reportUnknown(context: Context): void {
    if (!namesAt(this.root, this.view).refusesUnknown || this.names.prefix === '') return;
    const known = lazy(() => this.names.known());
    for (const { name, keyLocation: location } of this.unknown) {
      if (context.stopped) return;
      const message = `is not a known variable${suggest(name, known())}`;
      context.add({ code: 'unknown_key', path: [name], message, location });
    }
  }

  private sourceOf({ text, location }: Variable, { keys, type }: Target): Source | undefined {
    const source: Source = { kind: 'scalar', text, value: text, location, isVariable: true };
    if (isLeaf(type) || type.kind === 'unknown') return source;
    if (!/^\s*[[{]/.test(text)) {
      // With no prefix, `USER` is the system's variable and not the section `user`.
      const isSection = type.kind !== 'union' && !isIndexed(type);
      return isSection && this.names.prefix === '' ? undefined : source;
    }
    const { data, error } = attempt(() => parseSource(text, undefined, true, this.maxDepth));
    if (data) return respell(relocate(data, location), type, this.view, keys);
    if (includes(type, '')) return source;
    throw new MappingError(
      error.issues.map((issue) => ({ ...issue, path: [...keys, ...issue.path], location })),
    );
  }
}

/** The variables of a process. */
export function variablesOf(env: Readonly<Record<string, string | undefined>>): Variable[] {
  return Object.entries(env).flatMap(([name, value]) => {
    const location = { variable: name };
    return value === undefined ? [] : { name, text: `${value}`, location, keyLocation: location };
  });
}

function relocate(source: Source, location: Source['location']): Source {
  if (source.kind === 'scalar') return { ...source, location };
  if (source.kind === 'list') {
    return { kind: 'list', items: source.items.map((item) => relocate(item, location)), location };
  }
  const entries = [...source.entries].map(
    ([key, entry]) =>
      [key, { source: relocate(entry.source, location), keyLocation: location }] as const,
  );
  return { kind: 'map', entries: new Map(entries), location };
}

function looseMap(base: Source | undefined): MapSource {
  return { kind: 'map', entries: new Map(), location: undefined, isLoose: true, base };
}

function put(layer: MapSource, { keys }: Target, source: Source, { keyLocation }: Variable): void {
  let map = layer;
  for (const key of keys.slice(0, -1).map(String)) {
    const held = map.entries.get(key)?.source;
    const inner = held?.kind === 'map' && held.isLoose ? held : looseMap(held);
    map.entries.set(key, { source: inner, keyLocation });
    map = inner;
  }
  map.entries.set(String(keys.at(-1)), { source, keyLocation });
}
