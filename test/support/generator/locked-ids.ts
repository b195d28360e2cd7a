import { attempt, type Issue } from 'fieldtag';
import type { View } from './description.js';
import { isSettable } from './rules.js';
import type { Scenario } from './scenario.js';

/** A locked id can only name an object that is there, and input may have one that is not. */
const isAboutId = ({ message }: Issue) => message.startsWith('expected the key of');

/** Runs a patch with valid input. It may be refused for a locked id, and for nothing else. */
export function isAccepted(s: Scenario, action: () => unknown, view: View): boolean {
  const { error } = attempt(action);
  const hasLockedId = s.fields.some((field) => field.isId && !isSettable(field, view));
  if (error && !(hasLockedId && error.issues.every(isAboutId))) throw error;
  return !error;
}
