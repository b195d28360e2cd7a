import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import type { Issue, IssueLocation } from '../errors/issue.js';
import { limitIssue, limitOf } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { run } from '../errors/run.js';
import type { SyncOptions } from '../options.js';
import { resolveType } from '../schema/resolve-type.js';
import { UNKNOWN } from '../schema/type.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { assertKnownOptions } from '../support/known-options.js';
import { Environment, variablesOf } from './environment.js';
import { readLayers, type ConfigFile } from './files.js';
import { mergeLayers } from './layers.js';
import { readSource } from './read-source.js';
import { respell } from './respell.js';
import { isUnsaid, mapSource, toData, unsaidSource, type Source, type Variable } from './source.js';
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

const OPTION_NAMES: (keyof LoadConfigOptions)[] = [
  'files',
  'env',
  'envPrefix',
  'tag',
  'groups',
  'unknown',
  'ignoreCase',
  'trusted',
  'validate',
  'timeZone',
  'limits',
];

const CONFIG_VIEW = DEFAULT_VIEW.with({ source: 'text', tag: 'yaml', trusted: true });

/**
 * Reads YAML or JSON files as plain data, merged from left to right.
 *
 * @throws {MappingError} with the cause and place, for a file that cannot be read for sure.
 * @example
 * get(readConfig('Pulumi.dev.yaml'), '.config."abs:getit"');
 */
export function readConfig(...files: ConfigFile[]): Record<string, unknown> {
  const layers = readLayers(files, undefined).map((layer) =>
    Array.isArray(layer) ? asKeys(layer) : layer,
  );
  const merged = mergeLayers(layers, UNKNOWN, CONFIG_VIEW);
  return merged && !isUnsaid(merged) ? (toData(merged) as Record<string, unknown>) : {};
}

/** With no schema to find places in, a `.env` file's names are plain keys. */
function asKeys(variables: Variable[]): Source {
  const map = mapSource();
  for (const { name, text, location, keyLocation } of variables) {
    map.entries.set(name, { source: { kind: 'scalar', text, value: text, location }, keyLocation });
  }
  return map;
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
  assertKnownOptions(options, OPTION_NAMES, 'loadConfig');
  const { files = [], envPrefix, limits } = options;
  const env = options.env ?? (envPrefix === undefined ? undefined : process.env);
  const root = resolveType(type, 'loadConfig');
  const view = CONFIG_VIEW.with({ orTag: 'env' }).adjust(options);
  const environment = new Environment(root, envPrefix, view, limitOf(limits, 'depth'));

  const layers = [...readLayers(files, limits), variablesOf(env ?? {})];
  // `run` turns a call stack that a raised depth limit overflows into an issue.
  const merged = run(
    () => {
      const sources = layers.flatMap((layer) =>
        Array.isArray(layer) ? (environment.layerOf(layer) ?? []) : respell(layer, root, view),
      );
      return mergeLayers(sources, root, view) ?? unsaidSource();
    },
    undefined,
    undefined,
  );

  // What no file has a place for is named by the variable that would supply it, if any is read.
  const locate = ({ path }: Issue): IssueLocation =>
    (env ? undefined : merged.location) ?? { variable: environment.names.nameFor(path) };
  const report = environment.reportUnknown.bind(environment);
  return readSource(merged, root, view, options, { locate, report }) as Infer<S>;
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
  return readSource(source, root, CONFIG_VIEW.adjust(options), options, {
    locate: () => start,
  }) as Infer<S>;
}
