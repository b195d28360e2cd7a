import type { Message } from '../../decorators/message.js';
import type { Infer, TypeSpec } from '../../decorators/type-spec.js';
import * as say from '../errors/english.js';
import type { Issue, IssueLocation } from '../errors/issue.js';
import { limitOf } from '../errors/limits.js';
import { run } from '../errors/run.js';
import type { SyncOptions } from '../options.js';
import { resolveType } from '../schema/resolve-type.js';
import { UNKNOWN } from '../schema/type.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import { assertKnownOptions } from '../support/known-options.js';
import { isList } from '../support/objects.js';
import { nestDottedKeys } from './dotted-keys.js';
import { Environment, variablesOf } from './environment.js';
import { Expansion, type Env } from './expansion.js';
import { readLayers, type ConfigFile, type Layer, type ReadOptions } from './files.js';
import { LayerStack } from './layers.js';
import { locatedAt, locationOf } from './located.js';
import { onlyDocument, parseDocuments } from './parse/documents.js';
import { faultAt } from './problems.js';
import { readData, readSource } from './read-source.js';
import { assertYamlTags, resolveValues, type YamlTags } from './resolve.js';
import { respell } from './respell.js';
import { entryOf, isUnsaid, mapSource, unsaidSource, variableSource } from './source.js';
import type { Source, Variable } from './source.js';

/** The options of {@link parseYaml}. */
export interface ParseYamlOptions extends Omit<SyncOptions, 'coerce' | 'ignoreKeys'> {
  /** Resolves tags, as in `{ '!env': (name: string) => process.env[name] }`. */
  yamlTags?: YamlTags;
}

/** The options of {@link loadConfig}. */
export interface LoadConfigOptions extends ParseYamlOptions {
  /** YAML, JSON and `.env` files. Each overrides those before it. */
  files?: readonly ConfigFile[];
  /**
   * Variables, which override the files. Default `process.env`, of which only what is asked for
   * counts: by `envPrefix`, by a field's `variable`, or by `${NAME}`.
   */
  env?: Readonly<Record<string, string | undefined>>;
  /** Only variables that start with this count: with `'APP'`, `APP_CACHE_TTL` sets `cache.ttl`. */
  envPrefix?: string;
  /** Replaces `${NAME}` and `${NAME:-default}` in the files' values, from variables and `.env` files. */
  expand?: boolean;
}

const OPTION_NAMES: (keyof LoadConfigOptions)[] = [
  'files',
  'env',
  'envPrefix',
  'expand',
  'yamlTags',
  'tag',
  'groups',
  'unknown',
  'ignoreCase',
  'blank',
  'repeated',
  'lineBreaks',
  'trusted',
  'validate',
  'timeZone',
  'resolve',
  'limits',
  'message',
];

const CONFIG_VIEW = DEFAULT_VIEW.with({ source: 'text', tag: 'yaml', trusted: true });

/**
 * Reads YAML, JSON or `.env` files as plain data, merged from left to right.
 *
 * @throws {MappingError} with the cause and place, for a file that cannot be read for sure.
 * @example
 * get(readConfig('Pulumi.dev.yaml'), '.config."abs:getit"');
 */
export function readConfig(...files: ConfigFile[]): Record<string, unknown> {
  return runReworded(undefined, () => {
    const stack = new LayerStack(UNKNOWN, CONFIG_VIEW);
    for (const source of untypedSources(files, {})) stack.add(source);
    const { merged } = stack;
    return merged && !isUnsaid(merged) ? (readData(merged) as Record<string, unknown>) : {};
  });
}

/**
 * Reads each document of a YAML file as plain data. Empty documents are left out.
 *
 * @throws {MappingError} with the cause and place, for a file that cannot be read for sure.
 * @example
 * const service = readDocuments('manifests.yaml').find(({ kind }) => kind === 'Service');
 */
export function readDocuments(file: ConfigFile): Record<string, unknown>[] {
  return runReworded(undefined, () =>
    untypedSources([file], { takesAll: true }).map((source) =>
      isUnsaid(source) ? {} : (readData(source) as Record<string, unknown>),
    ),
  );
}

function untypedSources(files: ConfigFile[], options: ReadOptions): Source[] {
  return contentsOf(files, process.env, options).map((content) =>
    isList(content) ? asKeys(content) : content,
  );
}

/** With no schema to find places in, a `.env` file's names are plain keys. */
function asKeys(variables: Variable[]): Source {
  const map = mapSource();
  for (const variable of variables) {
    map.entries.set(
      variable.name,
      entryOf(variableSource(variable), locatedAt(variable.keyLocation)),
    );
  }
  return map;
}

/** What the files hold, with their variables put in and their tags resolved. */
function contentsOf(
  files: readonly ConfigFile[],
  env: Env,
  options: ReadOptions,
): Layer['content'][] {
  const layers = readLayers(files, options);
  const expansion = new Expansion(env, layers, options.limits);
  return layers.map(({ content, expands }) => {
    if (isList(content)) return expands ? content.map((v) => expansion.ofVariable(v)) : content;
    return resolveValues(content, options.yamlTags, expands ? expansion : undefined);
  });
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
  assertYamlTags(options.yamlTags);
  const { files = [], envPrefix, limits, message } = options;
  const env = options.env ?? process.env;
  const readsPaths = env === options.env || envPrefix !== undefined;
  const root = resolveType(type, 'loadConfig');
  const view = CONFIG_VIEW.with({ orTag: 'env' }).adjust(options);
  const environment = new Environment(root, envPrefix, view, limits);

  const merged = runReworded(message, () => {
    const stack = new LayerStack(root, view);
    const addVariables = (byPath: Variable[], exact: Variable[]): void => {
      stack.add(environment.layerOf(byPath));
      stack.add(environment.exactLayerOf(exact, stack.merged));
    };
    for (const content of contentsOf(files, env, options)) {
      if (isList(content)) addVariables(content, content);
      else stack.add(respell(nestDottedKeys(content, root, view), root, view));
    }
    addVariables(readsPaths ? variablesOf(env) : [], environment.exactVariablesOf(env));
    return stack.merged ?? unsaidSource();
  });

  // An issue with no place in a file points at the variable that would supply the value, if variables are read.
  const locate = ({ path, code }: Issue, nearest: IssueLocation | undefined): IssueLocation => {
    const exact = environment.names.exactNameFor(path);
    if (exact && (code === 'required' || !nearest)) return { variable: exact };
    const inFile = nearest ?? (readsPaths ? undefined : locationOf(merged));
    return inFile ?? { variable: environment.names.nameFor(path) };
  };
  const report = environment.reportUnknown.bind(environment);
  return runReworded(message, () =>
    readSource(merged, root, view, options, { locate, report }),
  ) as Infer<S>;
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
  const { limits, yamlTags, message } = options;
  assertYamlTags(yamlTags);
  const root = resolveType(type, 'parseYaml');
  const view = CONFIG_VIEW.adjust(options);
  const start = { line: 1, column: 1 };
  const maxBytes = limitOf(limits, 'bytes');
  return runReworded(message, () => {
    if (Buffer.byteLength(text) > maxBytes) throw faultAt(start, say.manyBytes(maxBytes));
    const document = onlyDocument(parseDocuments(text, { limits, yamlTags }));
    const source = nestDottedKeys(resolveValues(document, yamlTags), root, view);
    return readSource(source, root, view, options, { locate: (_, at) => at ?? start }) as Infer<S>;
  });
}

/** Rewords what is thrown, and turns a call stack that a raised depth limit overflows into an issue. */
function runReworded<T>(message: Message | undefined, action: () => T): T {
  return run(action, undefined, { message });
}
