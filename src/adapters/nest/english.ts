import type { Issue } from '../../../decorators/issue.js';
import { isReworded } from '../../errors/origin.js';

/** The name and the message of an issue, as class-validator would give them. The user's own words stay as they are. */
export function describeIssue(issue: Issue, property: string): [string, string] {
  const { code, constraint, message } = issue;
  const name = constraint ?? (code === 'unknown_key' ? 'whitelistValidation' : code);
  if (constraint !== undefined || isReworded(issue)) return [name, message];
  if (code === 'unknown_key') return [name, `property ${property} should not exist`];
  return [name, `${property}${message.startsWith('is ') ? '' : ':'} ${message}`];
}
