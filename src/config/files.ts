import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../errors/attempt.js';
import type { Limits } from '../errors/issue.js';
import { limitOf } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { parseDotenv } from './dotenv-source.js';
import { readText } from './read-text.js';
import { faultAt, mapSource, type Source } from './source.js';
import { parseSource } from './yaml-source.js';

/** A YAML, JSON or `.env` file. A relative path starts from the working directory. */
export type ConfigFile = string | URL | { path: string | URL; optional?: boolean };

/** One file that was found. */
export interface Layer {
  readonly source: Source;
  /** Its keys are variable names. */
  readonly isDotenv: boolean;
}

/** Reads files in order. The error names the fault of each one that cannot be read. */
export function readLayers(files: readonly ConfigFile[], limits: Limits | undefined): Layer[] {
  const results = files.map((file) => attempt(() => readLayer(file, limits)));
  const issues = results.flatMap(({ error }) => error?.issues ?? []);
  if (issues.length > 0) throw new MappingError(issues);
  return results.flatMap(({ data }) => data ?? []);
}

function readLayer(entry: ConfigFile, limits: Limits | undefined): Layer | undefined {
  const { path, optional = false } =
    typeof entry === 'string' || entry instanceof URL ? { path: entry } : entry;
  const file = typeof path === 'string' ? path : fileURLToPath(path);
  const text = readText(path, file, limitOf(limits, 'bytes'));
  if (text === undefined) {
    if (optional) return undefined;
    throw faultAt({ file }, 'required', 'expected a file, but it was not found');
  }
  const format = formatOf(basename(file).toLowerCase());
  if (format === 'dotenv') return { source: parseDotenv(text, file), isDotenv: true };
  const source = parseSource(text, file, format === 'json', limitOf(limits, 'depth'));
  return { source: source ?? mapSource({ file, line: 1, column: 1 }), isDotenv: false };
}

function formatOf(name: string): 'yaml' | 'json' | 'dotenv' {
  if (/\.jsonc?$/.test(name)) return 'json';
  return !/\.ya?ml$/.test(name) && /\.env(\.|$)/.test(name) ? 'dotenv' : 'yaml';
}
