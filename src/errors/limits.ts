import { SchemaError } from '../../decorators/schema-error.js';
import type { Issue, Limits } from './issue.js';

export const DEFAULT_LIMITS: Readonly<Required<Limits>> = {
  depth: 256,
  formFields: 10_000,
  bytes: 10 * 1024 * 1024,
  issues: 100,
};

const UNITS: Record<keyof Limits, string> = {
  depth: 'levels of nesting',
  formFields: 'form fields',
  bytes: 'bytes',
  issues: 'issues; the rest of the input was not checked',
};

/** One limit of a call. A value such as `NaN` would switch the limit off, so it is refused. */
export function limitOf(limits: Limits | undefined, name: keyof Limits): number {
  const limit = limits?.[name] ?? DEFAULT_LIMITS[name];
  if (limit >= 1) return limit;
  throw new SchemaError(`limits.${name} must be a number, 1 or more`);
}

export function limitIssue(name: keyof Limits, limit: number, path: Issue['path'] = []): Issue {
  return { code: 'limit', path, message: `expected at most ${limit} ${UNITS[name]}`, limit: name };
}

/** The number of objects and lists in JSON text is bounded in proportion to `limits.bytes`. */
export function containersIssue(limit: number): Issue {
  const message = `expected at most ${limit} objects and lists`;
  return { code: 'limit', path: [], message, limit: 'bytes' };
}

export function cycleIssue(path: Issue['path']): Issue {
  return { code: 'cycle', path, message: 'expected data that does not contain itself' };
}
