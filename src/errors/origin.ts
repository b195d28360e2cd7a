import type { FieldOptions } from '../../decorators/options.js';
import { shared } from '../../decorators/registry.js';
import type { Issue, IssueLocation } from './issue.js';
import type { Refusal } from './refusal.js';

/** The part of a field that wording needs. */
export interface NamedField {
  readonly property: string;
  readonly name: string;
  readonly options: FieldOptions;
}

/** What an issue was made from. It is kept beside the issue, whose shape is public. */
export interface Origin {
  readonly refusal?: Refusal;
  readonly field?: NamedField | undefined;
  readonly constraintMessage?: () => string | undefined;
  /** Its text before it was reworded, for a nearer `message` that has yet to be asked. */
  readonly usual?: string;
  /** A field or a call has worded it, and nothing further out may. */
  readonly isFinal?: boolean;
}

export const origins = shared('origins', () => new WeakMap<Issue, Origin>());

export function withOrigin(issue: Issue, origin: Origin | undefined): Issue {
  if (origin) origins.set(issue, origin);
  return issue;
}

export function isReworded(issue: Issue): boolean {
  return origins.get(issue)?.usual !== undefined;
}

/** Gives a refusal its place. */
export function issueOf(
  refusal: Refusal,
  path: Issue['path'] = [],
  location?: IssueLocation,
): Issue {
  const { code, message, extra } = refusal;
  return withOrigin({ code, path, message, ...extra, ...(location && { location }) }, { refusal });
}

/** A changed copy of an issue. A plain spread would lose what it was made from. */
export function copyIssue(issue: Issue, changes: Partial<Issue>): Issue {
  return withOrigin({ ...issue, ...changes }, origins.get(issue));
}
