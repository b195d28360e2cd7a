import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { ROOT, run, scratch } from './project.js';

declare module 'vitest' {
  interface ProvidedContext {
    tarball: string;
  }
}

/** Packs once for all test files, as builds that overlap would empty each other's `dist`. */
export default function pack(project: TestProject) {
  const folder = scratch();
  const printed = run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder);
  project.provide('tarball', join(folder, printed.trim().split('\n').at(-1)!));
  return () => rmSync(folder, { recursive: true, force: true });
}
