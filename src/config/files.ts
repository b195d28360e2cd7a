import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SchemaError } from '../../decorators/schema-error.js';
import { attempt } from '../errors/attempt.js';
import type { Limits } from '../errors/issue.js';
import { limitOf } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { isList } from '../support/objects.js';
import { parseDotenv } from './dotenv-source.js';
import { readText } from './read-text.js';
import { faultAt, unsaidSource, type Source, type Variable } from './source.js';
import { parseSource } from './yaml-source.js';

/** A YAML, JSON or `.env` file. A relative path starts from the working directory. */
export type ConfigFile = string | URL | { path: string | URL; optional?: boolean };

/** What one file holds. */
export type Layer = Source | Variable[];

/** Reads files in order. The error names the fault of each one that cannot be read. */
export function readLayers(files: readonly ConfigFile[], limits: Limits | undefined): Layer[] {
  if (!isList(files)) throw new SchemaError('The option files is a list');
  const results = (files as ConfigFile[]).map((file) => attempt(() => readLayer(file, limits)));
  const issues = results.flatMap(({ error }) => error?.issues ?? []);
  if (issues.length > 0) throw new MappingError(issues);
  return results.flatMap(({ data }) => (data ? [data] : []));
}

function readLayer(entry: ConfigFile, limits: Limits | undefined): Layer | undefined {
  const { path, optional } = isPath(entry) ? { path: entry, optional: false } : { ...entry };
  if (!isPath(path)) throw new SchemaError('A file is a path, a file URL, or { path, optional }');
  const file = typeof path === 'string' ? path : fileURLToPath(path);
  const text = readText(file, limitOf(limits, 'bytes'));
  if (text === undefined) {
    if (optional) return undefined;
    throw faultAt({ file }, 'required', 'expected a file, but it was not found');
  }
  const format = formatOf(basename(file).toLowerCase());
  if (format === 'dotenv') return parseDotenv(text, file);
  const source = parseSource(text, file, format === 'json', limitOf(limits, 'depth'));
  if (source.kind !== 'scalar') return source;
  if (source.value === null) return unsaidSource(source.location);
  // A later layer would replace it, and so hide that a whole file was not understood.
  throw faultAt(source.location!, 'syntax', 'expected "key: value" lines, got a single value');
}

function isPath(value: unknown): value is string | URL {
  return typeof value === 'string' || value instanceof URL;
}

function formatOf(name: string): 'yaml' | 'json' | 'dotenv' {
  if (/\.jsonc?$/.test(name)) return 'json';
  return !/\.ya?ml$/.test(name) && /\.env(\.|$)/.test(name) ? 'dotenv' : 'yaml';
}
