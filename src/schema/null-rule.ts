import type { Field } from './field.js';

/** What `null` does to a field of an existing object. */
export function effectOfNull(field: Field): 'set' | 'clear' | 'refuse' {
  if (field.nullAs && (field.takesNull || field.optional)) return effectOfNull(field.nullAs);
  // Under `@ValidateIf` alone, it is for the condition and the constraints to judge.
  if (field.takesNull || (!field.hasFieldDecorator && field.conditional)) return 'set';
  return field.optional ? 'clear' : 'refuse';
}
