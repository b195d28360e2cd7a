import { attempt } from '../errors/attempt.js';
import type { Context } from '../errors/context.js';
import type { Limits } from '../errors/issue.js';
import { MappingError } from '../errors/mapping-error.js';
import { copyIssue, issueOf } from '../errors/origin.js';
import { namesAt } from '../schema/position.js';
import { includes, isLeaf, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { lazy } from '../support/lazy.js';
import { nearest } from '../support/nearest.js';
import { nestDottedKeys } from './dotted-keys.js';
import { exactNames, exactTargets } from './exact-variables.js';
import type { Env } from './expansion.js';
import { locatedAt, type Located } from './located.js';
import { onlyDocument, parseDocuments } from './parse/documents.js';
import { isIndexed } from './positions.js';
import { PROBLEMS } from './problems.js';
import { respell } from './respell.js';
import { entryOf, listSource, mapSource, variableSource } from './source.js';
import type { MapSource, Source, Variable } from './source.js';
import { VariableNames, type Target } from './variable-names.js';

/** Turns variables into layers, finding each one's place through the schema. */
export class Environment {
  readonly names: VariableNames;
  private readonly exact: ReadonlySet<string>;
  private readonly unknown: Variable[] = [];

  constructor(
    private readonly root: Type,
    prefix: string | undefined,
    private readonly view: View,
    private readonly limits: Limits | undefined,
  ) {
    this.names = new VariableNames(root, prefix, view);
    this.exact = exactNames.get(root, view);
  }

  /** What variables set by names that spell a path. `undefined` if that is nothing. */
  layerOf(variables: readonly Variable[]): Source | undefined {
    const known: [Variable, Target][] = [];
    for (const variable of variables) {
      if (!this.names.hasPrefix(variable.name)) continue;
      const target = this.names.targetOf(variable.name);
      if (!target) {
        if (!this.exact.has(variable.name)) this.unknown.push(variable);
      } else if (!this.isSystemVariable(variable, target)) known.push([variable, target]);
    }
    return this.layerFrom(known);
  }

  /** What variables set through a field's `variable`, given the layers so far. */
  exactLayerOf(variables: readonly Variable[], held: Source | undefined): Source | undefined {
    const given = new Map(
      variables.filter(({ name }) => this.exact.has(name)).map((v) => [v.name, v]),
    );
    if (given.size === 0) return undefined;
    return this.layerFrom(
      exactTargets(this.root, held, this.view).flatMap(([name, target]): [Variable, Target][] =>
        given.has(name) ? [[given.get(name)!, target]] : [],
      ),
    );
  }

  /** The variables of a process that fields name. Each is asked for, as Windows ignores letter case. */
  exactVariablesOf(env: Env): Variable[] {
    return variablesOf(Object.fromEntries([...this.exact].map((name) => [name, env[name]])));
  }

  /** Reports the variables that carry the prefix but name nothing, where unknown keys are refused. */
  reportUnknown(context: Context): void {
    if (!namesAt(this.root, this.view).refusesUnknown || this.names.prefix === '') return;
    const known = lazy(() => [...this.names.known(), ...this.exact]);
    for (const { name, keyLocation: location } of this.unknown) {
      if (context.stopped) return;
      context.add(issueOf(PROBLEMS.unknownVariable(nearest(name, known())), [name], location));
    }
  }

  /** With no prefix, `USER` is the system's variable and not the section `user`. */
  private isSystemVariable({ text }: Variable, { type }: Target): boolean {
    if (this.names.prefix !== '' || takesText(type) || looksLikeJson(text)) return false;
    return type.kind !== 'union' && !isIndexed(type);
  }

  private layerFrom(known: [Variable, Target][]): Source | undefined {
    // Sections go in before the keys that refine them, and aliases before the names that beat them.
    known.sort(([, a], [, b]) => a.keys.length - b.keys.length || +b.isAlias - +a.isAlias);
    const layer = looseMap(undefined);
    for (const [variable, target] of known) {
      put(layer, target, this.sourceOf(variable, target), locatedAt(variable.keyLocation));
    }
    return layer.entries.size > 0 ? layer : undefined;
  }

  private sourceOf(variable: Variable, { keys, type }: Target): Source {
    const { text, location, failure } = variable;
    const source = variableSource(variable);
    if (failure || takesText(type) || !looksLikeJson(text)) return source;
    const { limits, view } = this;
    const { data, error } = attempt(() =>
      onlyDocument(parseDocuments(text, { isJson: true, limits })),
    );
    if (data) return respell(nestDottedKeys(relocate(data, source), type, view), type, view, keys);
    if (includes(type, '')) return source;
    throw new MappingError(
      error.issues.map((issue) => copyIssue(issue, { path: [...keys, ...issue.path], location })),
    );
  }
}

/** The variables of a process. */
export function variablesOf(env: Env): Variable[] {
  return Object.entries(env).flatMap(([name, value]) => {
    const location = { variable: name };
    return value === undefined ? [] : { name, text: `${value}`, location, keyLocation: location };
  });
}

function takesText(type: Type): boolean {
  return isLeaf(type) || type.kind === 'unknown';
}

function looksLikeJson(text: string): boolean {
  return /^\s*[[{]/.test(text);
}

function relocate(source: Source, at: Located): Source {
  if (source.kind === 'list') {
    const items = source.items.map((item) => relocate(item, at));
    return listSource(items, at);
  }
  if (source.kind !== 'map') return { ...source, locate: at.locate, offset: at.offset };
  const map = mapSource(at);
  for (const [key, entry] of source.entries) {
    map.entries.set(key, entryOf(relocate(entry.source, at), at));
  }
  return map;
}

function looseMap(base: Source | undefined): MapSource {
  return { ...mapSource(), isLoose: true, base };
}

function put(layer: MapSource, { keys }: Target, source: Source, at: Located): void {
  let map = layer;
  for (const key of keys.slice(0, -1).map(String)) {
    const held = map.entries.get(key)?.source;
    const inner = held?.kind === 'map' && held.isLoose ? held : looseMap(held);
    map.entries.set(key, entryOf(inner, at));
    map = inner;
  }
  map.entries.set(String(keys.at(-1)), entryOf(source, at));
}
