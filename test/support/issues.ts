import { attempt, type Issue } from 'fieldtag';

/** The issues that `action` is refused with. It fails the test if the action succeeds. */
export function issuesOf(action: () => unknown): Issue[] {
  const result = attempt(action);
  if (result.success) throw new Error('Expected a MappingError, but the call succeeded');
  return result.error.issues;
}

/** The issues of `action` in short, as in `['required items.0.qty']`. */
export function faultsOf(action: () => unknown): string[] {
  return issuesOf(action).map(({ code, path }) => `${code} ${path.join('.')}`.trim());
}
