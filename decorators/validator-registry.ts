import type { Declaration } from './registry.js';
import type { Class } from './type-spec.js';

/** What class-validator hands a constraint. */
export interface ValidationArguments {
  targetName: string;
  property: string;
  object: object;
  value: unknown;
  constraints: unknown[] | undefined;
}

/** One class-validator decorator on one property. */
export interface Validation {
  type: string;
  name?: string;
  target: unknown;
  propertyName: string;
  constraintCls?: Class;
  constraints?: unknown[];
  message?: string | ((args: ValidationArguments) => string);
  groups?: string[];
  each?: boolean;
  validateIf?: (object: object, value: unknown) => unknown;
  /** Set on the entries that {@link shareWithValidator} adds. */
  fieldtag?: { declaration: Declaration; owner: Class };
}

/** The object that decides a constraint. */
export interface Validator {
  validate(value: unknown, args: ValidationArguments): unknown;
  defaultMessage?(args: ValidationArguments): string;
}

/** A registered constraint class. Reading `instance` asks the user's container. */
export interface ConstraintClass {
  readonly target: Class;
  readonly name: string | undefined;
  readonly async: boolean;
  readonly instance: Validator;
}

interface ValidatorRegistry {
  addValidationMetadata(validation: Validation): void;
  getTargetValidatorConstraints(constraintClass: Class | undefined): ConstraintClass[];
  getTargetValidationMetadatas(
    target: Class,
    schemaName: undefined,
    always: boolean,
    strictGroups: boolean,
    groups?: readonly string[],
  ): Validation[];
}

/** class-validator keeps its registry in a global, so it is reached without loading the library. */
export function validatorRegistry(): ValidatorRegistry | undefined {
  return (globalThis as { classValidatorMetadataStorage?: ValidatorRegistry })
    .classValidatorMetadataStorage;
}

/**
 * Files a `@field` as an `@Allow()`. `PartialType` and its kin copy only what is in this registry,
 * and would otherwise lose the field's name, type and `readOnly`.
 */
export function shareWithValidator(
  owner: Class,
  propertyName: string,
  declaration: Declaration,
): void {
  validatorRegistry()?.addValidationMetadata({
    type: 'whitelistValidation',
    target: owner,
    propertyName,
    fieldtag: { declaration, owner },
  });
}
