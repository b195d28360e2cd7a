import type { FieldOptions } from '../../decorators/options.js';
import type { Issue, IssueLocation } from './issue.js';
import type { Refusal } from './refusal.js';

/** The part of a field that wording needs. */
export interface NamedField {
  readonly property: string;
  readonly name: string;
  readonly options: FieldOptions;
}

/** What an issue was made from. It is not enumerable, as an issue's shape is public. */
export interface Origin {
  readonly refusal?: Refusal;
  readonly field?: NamedField | undefined;
  readonly constraintMessage?: () => string | undefined;
  /** Its text before it was reworded, for a nearer `message` that has yet to be asked. */
  readonly usual?: string;
  /** A field or a call has worded it, and nothing further out may. */
  readonly isFinal?: boolean;
}

/** The same in each loaded copy of the package. A `WeakMap` in its place makes errors much slower. */
const ORIGIN = Symbol.for('fieldtag.origin');

export function originOf(issue: Issue): Origin | undefined {
  return (issue as { [ORIGIN]?: Origin })[ORIGIN];
}

export function withOrigin(issue: Issue, origin: Origin | undefined): Issue {
  return Object.defineProperty(issue, ORIGIN, { value: origin, writable: true });
}

export function isReworded(issue: Issue): boolean {
  return originOf(issue)?.usual !== undefined;
}

/** An issue with no origin on record, which is cheaper for one that a union's trial may yet drop. */
export function bareIssue({ code, message, extra }: Refusal, path: Issue['path']): Issue {
  const issue = { code, path, message };
  return extra ? Object.assign(issue, extra) : issue;
}

/** Gives a refusal its place. */
export function issueOf(
  refusal: Refusal,
  path: Issue['path'] = [],
  location?: IssueLocation,
): Issue {
  const issue = bareIssue(refusal, path);
  if (location) issue.location = location;
  return withOrigin(issue, { refusal });
}

/** A changed copy of an issue. A plain spread would lose what it was made from. */
export function copyIssue(issue: Issue, changes: Partial<Issue>): Issue {
  return withOrigin({ ...issue, ...changes }, originOf(issue));
}
