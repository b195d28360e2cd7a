import { SchemaError } from '../../decorators/schema-error.js';
import type { Limits } from './issue.js';

export const DEFAULT_LIMITS: Readonly<Required<Limits>> = {
  depth: 256,
  formFields: 10_000,
  bytes: 10 * 1024 * 1024,
  issues: 100,
};

/** One limit of a call. */
export function limitOf(limits: Limits | undefined, name: keyof Limits): number {
  return checkedLimit(limits?.[name] ?? DEFAULT_LIMITS[name], name);
}

/** A value such as `NaN` would switch the limit off, so it is refused. */
export function checkedLimit(limit: number, name: keyof Limits): number {
  if (limit >= 1) return limit;
  throw new SchemaError(`limits.${name} must be a number, 1 or more`);
}

/** The size by which the limits on memory grow. A lower `bytes` does not lower those. */
export function bytesForMemory(limits: Limits | undefined): number {
  return Math.max(limitOf(limits, 'bytes'), DEFAULT_LIMITS.bytes);
}
