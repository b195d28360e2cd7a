import type { ValidationError } from '@nestjs/common';
import type { Issue } from '../../errors/issue.js';

/** Issues as the tree that class-validator gives, which Nest and users' exception factories expect. */
export function toValidationErrors(
  issues: readonly Issue[],
  rootName: string,
  stopAtFirstError: boolean,
): ValidationError[] {
  const roots: ValidationError[] = [];
  for (const issue of issues) {
    let siblings = roots;
    let error!: ValidationError;
    for (const key of issue.path.length > 0 ? issue.path : [rootName]) {
      const property = String(key);
      error = siblings.find((sibling) => sibling.property === property) ?? {
        property,
        children: [],
      };
      if (!siblings.includes(error)) siblings.push(error);
      siblings = error.children!;
    }
    if (stopAtFirstError && error.constraints) continue;
    const [name, message] = describe(issue, error.property);
    error.constraints = { ...error.constraints, [name]: message };
  }
  return roots;
}

function describe({ code, constraint, message }: Issue, property: string): [string, string] {
  if (constraint !== undefined) return [constraint, message];
  if (code === 'unknown_key')
    return ['whitelistValidation', `property ${property} should not exist`];
  return [code, `${property}${message.startsWith('is ') ? '' : ':'} ${message}`];
}
