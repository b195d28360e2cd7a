import type { Message, MessageDetails, MessageOptions } from '../../decorators/message.js';
import { shared } from '../../decorators/registry.js';
import type { Issue } from './issue.js';
import { MappingError } from './mapping-error.js';
import { originOf, withOrigin, type Origin } from './origin.js';
import { shortenIssue } from './shorten.js';

/** What `configure` was given. */
export const configured = shared<MessageOptions>('messages', () => ({}));

/** The issues that have left a call, each with that call's `message`, which need not be asked again. */
const passedOn = new WeakMap<Issue, Message | undefined>();

/** The issues as they leave a call: each in the words of its nearest `message`, and none twice. */
export function reword(issues: Issue[], message: Message | undefined): Issue[] {
  const worded = issues.map((issue) => rewordIssue(shortenIssue(issue), message));
  if (new Set(worded.map((issue) => issue.message)).size === worded.length) return worded;
  const seen = new Set<string>();
  return worded.filter((issue) => seen.size < seen.add(identityOf(issue)).size);
}

function identityOf(issue: Issue): string {
  const { code, path, message, constraint, location } = issue;
  // A field's one text stands for all that is wrong with its value.
  const isOneText = originOf(issue)?.field?.options.message === message;
  return JSON.stringify([path, message, location, isOneText || [code, constraint]]);
}

/** What to throw for an error that leaves a call. Only a `MappingError` can change. */
export function reworded<E>(error: E, message: Message | undefined): E | MappingError {
  if (!(error instanceof MappingError)) return error;
  const issues = reword(error.issues, message);
  return error.issues.every((issue, i) => issue === issues[i]) ? error : new MappingError(issues);
}

function rewordIssue(issue: Issue, message: Message | undefined): Issue {
  const origin = originOf(issue) ?? {};
  const isAsked = passedOn.has(issue) && (!message || message === passedOn.get(issue));
  const nearestFirst = [origin.field?.options.message, message, configured.message];
  if (origin.isFinal || isAsked || nearestFirst.every((ask) => ask === undefined)) return issue;
  const usual = origin.usual ?? issue.message;
  for (const [i, ask] of nearestFirst.entries()) {
    const text =
      typeof ask === 'function' ? ask({ ...issue, message: usual }, detailsOf(origin)) : ask;
    if (typeof text !== 'string') continue;
    issue = withOrigin({ ...issue, message: text }, { ...origin, usual, isFinal: i < 2 });
    break;
  }
  passedOn.set(issue, message);
  return issue;
}

/** An issue with no refusal is one that the user's own code made. */
function detailsOf({ refusal, field, constraintMessage }: Origin): MessageDetails {
  return {
    reason: refusal?.reason ?? 'custom',
    expected: refusal?.expected ?? 'value',
    params: { ...refusal?.params },
    field: field && { property: field.property, name: field.name, ...field.options },
    // A getter, so that the user's message function runs only if this is asked for.
    get constraintMessage() {
      return constraintMessage?.();
    },
  } as MessageDetails;
}
