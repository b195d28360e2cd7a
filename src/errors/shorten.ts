import type { Issue } from './issue.js';
import { copyIssue } from './origin.js';

// Input chooses the keys of a path, and a message may quote it. Each of a hundred issues can repeat
// both, so without these bounds an error could be a hundred times the size of its request.

const LONGEST_MESSAGE = 2000;
const LONGEST_PATH = 1000;
/** A key of this length stays whole, however deep its path. */
const SHORT_KEY = 16;

/** The issue itself or, if its path or message is overlong, a copy with those cut short. */
export function shortenIssue(issue: Issue): Issue {
  const path = shortenPath(issue.path);
  const message = shortenMessage(issue.message);
  return path === issue.path && message === issue.message
    ? issue
    : copyIssue(issue, { path, message });
}

export function shortenMessage(message: string): string {
  return shorten(message, LONGEST_MESSAGE);
}

function shortenPath(path: Issue['path']): Issue['path'] {
  let length = 0;
  for (const key of path) if (typeof key === 'string') length += key.length;
  if (length <= LONGEST_PATH) return path;
  const share = Math.max(SHORT_KEY, Math.floor(LONGEST_PATH / path.length));
  return path.map((key) => (typeof key === 'string' ? shorten(key, share) : key));
}

/** Text of at most `length` characters. What was cut ends in `…`. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const start = text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '');
  // A slice keeps the whole text that it was cut from alive; this copy does not.
  return [...start, '…'].join('');
}
