import { brand } from '../../decorators/brand.js';
import { writeKey } from '../support/objects.js';
import { formatPath } from '../support/path-syntax.js';
import type { Issue, IssueLocation } from './issue.js';
import { issueOf } from './origin.js';
import type { Refusal } from './refusal.js';
import { shortenIssue } from './shorten.js';

const ISSUES_IN_MESSAGE = 10;
const LONGEST_PATH_IN_MESSAGE = 200;

/** Bad input. It holds every issue that was found, not only the first. */
export class MappingError extends Error {
  /** The faults, each with its code, path and message. An overlong key or message is cut short. */
  readonly issues: Issue[];

  constructor(issues: Issue[]) {
    const shortened = issues.map(shortenIssue);
    super(summarize(shortened));
    this.issues = shortened;
  }

  /** The messages by path, as in `{ 'items[0].qty': ['…'] }`. The whole input's are under `''`. */
  byField(): Record<string, string[]> {
    const fields: Record<string, string[]> = {};
    for (const { path, message } of this.issues) {
      const name = formatPath(path);
      if (!Object.hasOwn(fields, name)) writeKey(fields, name, [message]);
      else if (!fields[name]!.includes(message)) fields[name]!.push(message);
    }
    return fields;
  }
}

brand(MappingError, 'MappingError');

/** An error with a single issue. Its entry point has yet to reword it. */
export function errorOf(
  refusal: Refusal,
  path?: Issue['path'],
  location?: IssueLocation,
): MappingError {
  return new MappingError([issueOf(refusal, path, location)]);
}

function summarize(issues: Issue[]): string {
  if (issues.length === 1) return describe(issues[0]!);
  const lines = issues.slice(0, ISSUES_IN_MESSAGE).map(describe);
  if (issues.length > lines.length) lines.push(`and ${issues.length - lines.length} more`);
  return `${issues.length} issues\n  ${lines.join('\n  ')}`;
}

function describe({ path, message, location }: Issue): string {
  let name = formatPath(path);
  if (name.length > LONGEST_PATH_IN_MESSAGE) name = `${name.slice(0, LONGEST_PATH_IN_MESSAGE)}…`;
  const text = name === '' ? message : `${name}: ${message}`;
  if (!location) return text;
  const { variable, file, line, column } = location;
  return `${text} (${variable ?? [file, line, column].filter(Boolean).join(':')})`;
}
