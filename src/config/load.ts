import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import { wholeReaderOf } from '../codec/read/readers.js';
import { attempt } from '../errors/attempt.js';
import type { Issue } from '../errors/issue.js';
import { limitIssue, limitOf } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { run } from '../errors/run.js';
import type { SyncOptions } from '../options.js';
import { resolveType } from '../schema/resolve-type.js';
import { isLeaf, isListType, UNKNOWN, type Type } from '../schema/type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { Environment, variablesOf } from './environment.js';
import { readLayers, type ConfigFile } from './files.js';
import { overlay } from './layers.js';
import { respell } from './respell.js';
import { locationOf, mapSource, toData, type MapSource, type Source } from './source.js';
import { toInput } from './to-input.js';
import { parseSource } from './yaml-source.js';

/** The options of {@link parseYaml}. */
export type ParseYamlOptions = Omit<SyncOptions, 'coerce'>;

/** The options of {@link loadConfig}. */
export interface LoadConfigOptions extends ParseYamlOptions {
  /** YAML, JSON and `.env` files. Each overrides those before it. */
  files?: readonly ConfigFile[];
  /** Variables, which override the files. Default `process.env` if there is a prefix, else none. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Only variables that start with this count: with `'APP'`, `APP_CACHE_TTL` sets `cache.ttl`. */
  envPrefix?: string;
}

const CONFIG_VIEW = DEFAULT_VIEW.with({ source: 'text', tag: 'yaml', trusted: true });

/**
 * Reads YAML or JSON files as plain data, merged from left to right.
 *
 * @throws {MappingError} with the cause and place, for a file that cannot be read for sure.
 * @example
 * get(readConfig('Pulumi.dev.yaml'), '.config."abs:getit"');
 */
export function readConfig(...files: ConfigFile[]): Record<string, unknown> {
  const sources = readLayers(files, undefined).map(({ source }) => source);
  const merged = sources.reduce(
    (under, over) => overlay(under, over, UNKNOWN, CONFIG_VIEW),
    mapSource(),
  );
  return toData(merged) as Record<string, unknown>;
}

/**
 * Builds a typed configuration from the class's defaults, then `files`, then environment variables.
 *
 * @throws {MappingError} whose issues each name the file, line and column, or the variable.
 * @example
 * const config = loadConfig(Config, {
 *   files: ['app.yaml', { path: '.env', optional: true }],
 *   envPrefix: 'APP',
 * });
 */
export function loadConfig<S extends TypeSpec>(type: S, options: LoadConfigOptions = {}): Infer<S> {
  const { files = [], envPrefix, limits } = options;
  const env = options.env ?? (envPrefix === undefined ? undefined : process.env);
  const root = resolveType(type, 'loadConfig');
  const view = CONFIG_VIEW.with({ orTag: 'env' }).adjust(options);
  const environment = new Environment(root, envPrefix, view, limitOf(limits, 'depth'));

  const layers = readLayers(files, limits).flatMap(({ source, isDotenv }) =>
    isDotenv ? environment.layersOf((source as MapSource).entries) : respell(source, root, view),
  );
  if (env) layers.push(...environment.layersOf(variablesOf(env)));
  const merged = layers.reduce((under, over) => overlay(under, over, root, view), mapSource());

  const { data, error } = attempt(() => readSource(merged, root, view, options));
  const issues = [...environment.issues, ...(error?.issues ?? [])];
  if (issues.length === 0) return data as Infer<S>;
  // What no file has a place for is named by the variable that would supply it.
  const locate = (issue: Issue): Issue =>
    issue.location ? issue : { ...issue, location: { variable: environment.nameFor(issue.path) } };
  throw new MappingError(issues.map(locate));
}

/**
 * Reads YAML text as a type. Each scalar is read from its source text, so `0089` stays as typed
 * in a `String`, and `yes` is true in a `Boolean`.
 *
 * @throws {MappingError} whose issues each name the line and column.
 */
export function parseYaml<S extends TypeSpec>(
  type: S,
  text: string,
  options: ParseYamlOptions = {},
): Infer<S> {
  const root = resolveType(type, 'parseYaml');
  const start = { line: 1, column: 1 };
  const maxBytes = limitOf(options.limits, 'bytes');
  if (Buffer.byteLength(text) > maxBytes) {
    throw new MappingError([{ ...limitIssue('bytes', maxBytes), location: start }]);
  }
  const source = parseSource(text, undefined, false, limitOf(options.limits, 'depth'));
  return readSource(
    source ?? emptyOf(root, start),
    root,
    CONFIG_VIEW.adjust(options),
    options,
  ) as Infer<S>;
}

function emptyOf(type: Type, location: Source['location']): Source {
  if (isListType(type)) return { kind: 'list', items: [], location };
  const isScalar = isLeaf(type) || type.kind === 'unknown';
  return isScalar ? { kind: 'scalar', text: '', value: null, location } : mapSource(location);
}

function readSource(source: Source, type: Type, view: View, options: ParseYamlOptions): unknown {
  const read = wholeReaderOf(type, view);
  const { timeZone, limits } = options;
  const { data, error } = attempt(() =>
    run((_, context) => read(toInput(source, type, view), context, 0), undefined, {
      timeZone,
      limits,
    }),
  );
  if (!error) return data;
  throw new MappingError(
    error.issues.map((issue) => ({ ...issue, location: locationOf(source, issue) })),
  );
}
