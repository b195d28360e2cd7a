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
  /** Set on an entry that stands for a `@field`. */
  fieldtag?: { declaration: Declaration; owner: Class };
  /** Set on an entry that was copied into this class by `pick`, `omit` or `partial`. */
  derivedIn?: Class;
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

/** The part of class-validator's `MetadataStorage` that is used here. */
export interface ValidatorRegistry {
  /** The entries of each class, without those that it inherits. */
  readonly validationMetadatas: ReadonlyMap<unknown, readonly Validation[]>;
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

/** class-validator keeps its registry in this global, so it is reached without loading the library. */
export const REGISTRY_NAME = 'classValidatorMetadataStorage';

/** The registry, once class-validator has made it. */
export function validatorRegistry(): ValidatorRegistry | undefined {
  return (globalThis as { [REGISTRY_NAME]?: ValidatorRegistry })[REGISTRY_NAME];
}
