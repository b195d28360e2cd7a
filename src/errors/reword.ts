import type { Message, MessageDetails, MessageOptions } from '../../decorators/message.js';
import { shared } from '../../decorators/registry.js';
import type { Issue } from './issue.js';
import { MappingError } from './mapping-error.js';
import { origins, withOrigin, type Origin } from './origin.js';
import { shortenIssue } from './shorten.js';

/** What `configure` was given. */
export const configured = shared<MessageOptions>('messages', () => ({}));

/** The issues that have left a call, each with that call's `message`, which need not be asked again. */
const passedOn = new WeakMap<Issue, Message | undefined>();

/** The issues as they leave a call: each in the words of its nearest `message`, and none twice. */
export function reword(issues: Issue[], message: Message | undefined): Issue[] {
  const distinct = new Map<string, Issue>();
  for (const raw of issues) {
    const issue = rewordIssue(shortenIssue(raw), message);
    // A field's one text stands for all that is wrong with its value.
    const isOneText = origins.get(issue)?.field?.options.message === issue.message;
    const kind = isOneText || [issue.code, issue.constraint];
    const key = JSON.stringify([issue.path, issue.message, issue.location, kind]);
    if (!distinct.has(key)) distinct.set(key, issue);
  }
  return [...distinct.values()];
}

/** What to throw for an error that leaves a call. Only a `MappingError` can change. */
export function reworded<E>(error: E, message: Message | undefined): E | MappingError {
  if (!(error instanceof MappingError)) return error;
  const issues = reword(error.issues, message);
  return error.issues.every((issue, i) => issue === issues[i]) ? error : new MappingError(issues);
}

function rewordIssue(issue: Issue, message: Message | undefined): Issue {
  const origin = origins.get(issue) ?? {};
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
    // It may run a function of the user's, which only a caller that asks for it expects.
    get constraintMessage() {
      return constraintMessage?.();
    },
  } as MessageDetails;
}
