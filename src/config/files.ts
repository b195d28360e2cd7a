import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SchemaError } from '../../decorators/schema-error.js';
import { attempt } from '../errors/attempt.js';
import { limitOf } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { issueOf, originOf } from '../errors/origin.js';
import { isList, isUrl } from '../support/objects.js';
import { locationOf } from './located.js';
import { onlyDocument, parseDocuments, type Parsed, type ParseOptions } from './parse/documents.js';
import { parseDotenv } from './parse/dotenv.js';
import { faultAt, PROBLEMS, withGuessedFormat } from './problems.js';
import { readText } from './read-text.js';
import type { YamlTags } from './resolve.js';
import { toData, unsaidSource, type Source, type Variable } from './source.js';

// A method is compared bivariantly, so a user's function may name the type of its own documents.
interface Callbacks {
  matches(data: Record<string, unknown>): unknown;
}

/** A file, and how to read it. */
export interface ConfigFileOptions {
  /** A relative path starts from the working directory. */
  path: string | URL;
  /** The file, or the document that is picked from it, may be missing. */
  optional?: boolean;
  /** Overrides the guess from the file's name. */
  format?: 'yaml' | 'json' | 'env';
  /** Picks from several YAML documents: by index from 0, or all that match, layered in order. */
  document?: number | Callbacks['matches'];
  /** Whether `${NAME}` in its values is replaced. Default: the call's `expand`. */
  expand?: boolean;
}

/** A YAML, JSON or `.env` file. A relative path starts from the working directory. */
export type ConfigFile = string | URL | ConfigFileOptions;

/** One document of a YAML or JSON file, or the variables of a `.env` file. */
export interface Layer {
  readonly content: Source | Variable[];
  readonly expands: boolean;
}

/** The part of a call's options that applies to each file. */
export interface ReadOptions extends Pick<ParseOptions, 'limits'> {
  readonly yamlTags?: YamlTags | undefined;
  readonly expand?: boolean | undefined;
  /** A file that picks no document gives them all. */
  readonly takesAll?: boolean;
}

type Format = NonNullable<ConfigFileOptions['format']>;

const FORMAT_NAMES: Record<Format, string> = { yaml: 'YAML', json: 'JSON', env: '.env lines' };
const KNOWN_ENDING = /\.(?:ya?ml|jsonc?|env)$/i;

/** Reads files in order. The error names the fault of each one that cannot be read. */
export function readLayers(files: readonly ConfigFile[], options: ReadOptions): Layer[] {
  if (!isList(files)) throw new SchemaError('The option files is a list');
  const results = (files as ConfigFile[]).map((file) =>
    attempt(() => readFile(optionsOf(file), options)),
  );
  const issues = results.flatMap(({ error }) => error?.issues ?? []);
  if (issues.length > 0) throw new MappingError(issues);
  return results.flatMap(({ data }) => data ?? []);
}

function optionsOf(file: ConfigFile): ConfigFileOptions {
  const options = isPath(file) ? { path: file } : { ...file };
  const { path, format, document = 0 } = options;
  if (!isPath(path)) throw new SchemaError('A file is a path, a file URL, or { path, optional }');
  if (format !== undefined && !Object.hasOwn(FORMAT_NAMES, format)) {
    throw new SchemaError(`A file's format is 'yaml', 'json' or 'env'`);
  }
  if (typeof document !== 'function' && !(Number.isInteger(document) && document >= 0)) {
    throw new SchemaError(`A file's document is an index from 0, or a function of its data`);
  }
  return options;
}

function isPath(value: unknown): value is string | URL {
  return typeof value === 'string' || isUrl(value);
}

function readFile(entry: ConfigFileOptions, options: ReadOptions): Layer[] {
  const { path, optional, expand = options.expand } = entry;
  const file = typeof path === 'string' ? path : fileURLToPath(path.href);
  const text = readText(file, limitOf(options.limits, 'bytes'));
  if (text === undefined) {
    if (optional) return [];
    throw faultAt({ file }, PROBLEMS.missingFile);
  }

  const format = entry.format ?? formatOf(basename(file).toLowerCase());
  const { data, error } = attempt((): Layer['content'][] => {
    if (format === 'env') return [parseDotenv(text, file)];
    const parsed = parseDocuments(text, { ...options, file, isJson: format === 'json' });
    return pick(parsed, entry, file, options.takesAll).map(asSection);
  });
  if (data) return data.map((content) => ({ content, expands: expand === true }));
  if (entry.format !== undefined || KNOWN_ENDING.test(file)) throw error;
  throw new MappingError(
    error.issues.map((issue) => {
      const cause = issue.code === 'syntax' ? originOf(issue)?.refusal : undefined;
      if (!cause) return issue;
      return issueOf(withGuessedFormat(cause, FORMAT_NAMES[format]), issue.path, issue.location);
    }),
  );
}

function formatOf(name: string): Format {
  if (/\.jsonc?$/.test(name)) return 'json';
  return !/\.ya?ml$/.test(name) && /\.env(\.|$)/.test(name) ? 'env' : 'yaml';
}

function pick(parsed: Parsed, entry: ConfigFileOptions, file: string, takesAll = false): Source[] {
  const { document, optional } = entry;
  const all = parsed.documents.map(({ source }) => source);
  if (document === undefined) {
    return takesAll ? all : [onlyDocument(parsed, PROBLEMS.unpickedDocument)];
  }
  const picked = all.filter((source, index) =>
    typeof document === 'number'
      ? index === document
      : source.kind !== 'scalar' && document(toData(source) as Record<string, unknown>),
  );
  if (picked.length > 0 || optional) return picked;
  throw faultAt({ file }, PROBLEMS.missingDocument(all.length));
}

function asSection(source: Source): Source {
  if (source.kind !== 'scalar') return source;
  if (source.value === null) return unsaidSource(source);
  // Refused here, as a later layer would replace the scalar and hide that the file was not understood.
  throw faultAt(locationOf(source)!, PROBLEMS.singleValue);
}
