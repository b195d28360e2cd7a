import { SchemaError } from '../../decorators/schema-error.js';
import * as say from './english.js';
import type { Issue, Limits } from './issue.js';
import { issueOf } from './origin.js';

export const DEFAULT_LIMITS: Readonly<Required<Limits>> = {
  depth: 256,
  formFields: 10_000,
  bytes: 10 * 1024 * 1024,
  issues: 100,
};

const EXCESSES = {
  depth: say.tooDeep,
  formFields: say.manyFields,
  bytes: say.manyBytes,
  issues: say.manyIssues,
};

/** One limit of a call. A value such as `NaN` would switch the limit off, so it is refused. */
export function limitOf(limits: Limits | undefined, name: keyof Limits): number {
  const limit = limits?.[name] ?? DEFAULT_LIMITS[name];
  if (limit >= 1) return limit;
  throw new SchemaError(`limits.${name} must be a number, 1 or more`);
}

export function limitIssue(name: keyof Limits, limit: number, path: Issue['path'] = []): Issue {
  return issueOf(EXCESSES[name](limit), path);
}

export function cycleIssue(path: Issue['path']): Issue {
  return issueOf(say.cycle, path);
}
