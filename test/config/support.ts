import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll } from 'vitest';
import { issuesOf } from '../support/issues.js';

export const folder = mkdtempSync(join(tmpdir(), 'fieldtag-config-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Saves a file in a folder of its own, and returns its path. */
export function save(name: string, content: string | Uint8Array): string {
  const path = join(mkdtempSync(join(folder, 'case-')), name);
  writeFileSync(path, content);
  return path;
}

/** Saves files by name, and returns their paths in order. */
export function saveAll(files: Record<string, string | Uint8Array>): string[] {
  return Object.entries(files).map(([name, content]) => save(name, content));
}

/** The issues of `action` with their locations, as in `['invalid_type port @ a.yaml:1:7']`. */
export function placesOf(action: () => unknown): string[] {
  return issuesOf(action).map(({ code, path, location }) => {
    const { variable, file, line, column } = location!;
    const place = variable ?? [file && basename(file), line, column].filter(Boolean).join(':');
    return [code, path.join('.'), '@', place].filter(Boolean).join(' ');
  });
}
