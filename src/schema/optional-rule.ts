import type { Validation } from '../../decorators/validator-registry.js';

/** Source that only compares `object[name]` with nothing, however it was minified. It is safe to call. */
const COMPARES_ONLY =
  /^(?:function ?)?\([\w$, ]*\)[\s=>{]*(?:return\b)?(?:[\s!=&;}]|null\b|undefined\b|void 0|[\w$]+\[[\w$]+\])+$/;

/** Before class-validator 0.14.2, `@IsOptional` has no name. It is then known by its condition. */
export function withOptionalNamed(validation: Validation): Validation {
  const { type, name, constraints, propertyName } = validation;
  if (type !== 'conditionalValidation' || name !== undefined) return validation;
  const condition = constraints?.[0] as (object: object) => unknown;
  if (!COMPARES_ONLY.test(String(condition))) return validation;
  const holdsFor = (value: unknown): unknown => condition({ [propertyName]: value });
  const isOptional = holdsFor(0) === true && !holdsFor(null) && !holdsFor(undefined);
  return isOptional ? { ...validation, name: 'isOptional' } : validation;
}
