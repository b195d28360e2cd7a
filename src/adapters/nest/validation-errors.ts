import type { ValidationError, ValidationPipeOptions } from '@nestjs/common';
import type { Issue } from '../../errors/issue.js';
import { isObject, readKey } from '../../support/objects.js';
import { describeIssue } from './english.js';

/** Issues as the tree that class-validator gives, which Nest and users' exception factories expect. */
export function toValidationErrors(
  issues: readonly Issue[],
  argument: { name: string; value: unknown },
  { stopAtFirstError, validationError }: ValidationPipeOptions,
): ValidationError[] {
  const roots: ValidationError[] = [];
  for (const issue of issues) {
    const error = errorAt(issue.path.length > 0 ? issue.path : [argument.name], roots);
    if (stopAtFirstError && error.constraints) continue;
    const [name, message] = describeIssue(issue, error.property);
    error.constraints = { ...error.constraints, [name]: message };
    if (validationError?.value === false) continue;
    error.value = issue.path.reduce(
      (holder, key) => (isObject(holder) ? readKey(holder, key) : undefined),
      argument.value,
    );
  }
  return roots;
}

/** The node at a path, made if need be. */
function errorAt([key, ...rest]: Issue['path'], siblings: ValidationError[]): ValidationError {
  const property = String(key);
  let error = siblings.find((sibling) => sibling.property === property);
  if (!error) siblings.push((error = { property, children: [] }));
  return rest.length > 0 ? errorAt(rest, error.children!) : error;
}
