import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import {
  validatorRegistry,
  type ConstraintClass,
  type Validation,
  type Validator,
} from '../../decorators/validator-registry.js';
import { factsOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { validationsOf, type Selection } from '../schema/lineage.js';
import { schemaOf, type Schema } from '../schema/schema.js';
import { isLenient, ViewCache, type View } from '../schema/view.js';
import { withQuickTest } from './built-in.js';

/** One constraint on one field. */
export interface Check {
  readonly name: string;
  readonly validation: Validation;
  readonly constraintClass: ConstraintClass;
  /** Its validator, unless the user's container must be asked for it each time. */
  readonly validator: Validator | undefined;
  readonly targetName: string;
  readonly dismissesDefaultMessage: boolean;
}

/** The constraints of one field that take part in a view. */
export interface FieldChecks {
  readonly field: Field;
  readonly targetName: string;
  /** `@IsOptional` and `@ValidateIf`: all must hold for anything else to run. */
  readonly conditions: readonly Validation[];
  /** `@IsDefined`, which runs even where a missing value skips the others. */
  readonly presence: readonly Check[];
  readonly checks: readonly Check[];
  readonly nested: Validation | undefined;
  /** It has a `@ValidateNested`, but for other groups. */
  readonly skipsNested: boolean;
  readonly skipsUndefined: boolean;
  readonly skipsNull: boolean;
}

/** The checks of every field, in the order their issues are listed. Empty when there is none to run. */
export type CheckPlan = readonly FieldChecks[];

const plans = new ViewCache(buildPlan);

export function checkPlanOf(model: Class, view: View): CheckPlan {
  return plans.get(model, view);
}

/** The view in which a field's value is read. */
export function viewForField(model: Class, field: Field, view: View): View {
  const skips = checkPlanOf(model, view).some(
    (entry) => entry.field === field && entry.skipsNested,
  );
  return skips ? view.with({ validate: false }) : view;
}

function buildPlan(model: Class, view: View): CheckPlan {
  const facts = factsOf(model);
  if (!view.settings.validate || ![...facts.values()].some((f) => f.validations.length > 0)) {
    return [];
  }
  const schema = schemaOf(model);
  const active = validationsOf(model, selectionFor(schema, view));
  const { skipUndefined = false, skipNull = false } = view.settings.validator ?? {};
  const targetName = model.name;

  const plan = schema.fields.map((field): FieldChecks => {
    const ofType = (type: string): Validation[] =>
      active.filter((entry) => entry.propertyName === field.property && entry.type === type);
    const checksOf = (type: string): Check[] =>
      ofType(type).flatMap((validation) => planChecks(validation, targetName, view));
    const [nested] = ofType('nestedValidation');
    const everNested = facts.get(field.property)!.validations.some(isNesting);
    return {
      field,
      targetName,
      conditions: ofType('conditionalValidation'),
      presence: checksOf('isDefined'),
      checks: checksOf('customValidation'),
      nested,
      skipsNested: everNested && !nested,
      skipsUndefined: skipUndefined || (field.hasFieldDecorator && !field.conditional),
      skipsNull: skipNull || (field.nullable && !field.conditional),
    };
  });
  if (schema.usesFieldDecorator) return plan;
  const order = active.map(({ propertyName }) => propertyName);
  return plan.sort((a, b) => order.indexOf(a.field.property) - order.indexOf(b.field.property));
}

function isNesting({ type }: Validation): boolean {
  return type === 'nestedValidation';
}

/**
 * In class-validator, naming a group switches the ungrouped constraints off. That holds here too,
 * except when the groups can only be meant for fields: showing `role` must not stop checking `email`.
 */
function selectionFor(schema: Schema, view: View): Selection {
  const { groups, validator } = view.settings;
  if (validator) return validator;
  const named = (list: readonly string[] | undefined): boolean =>
    list?.some((group) => groups.includes(group)) ?? false;
  const forFields =
    groups.length > 0 &&
    !validationsOf(schema.model).some((validation) => named(validation.groups)) &&
    (schema.usesFieldDecorator ||
      schema.fields.some((field) => named(field.transformer.expose?.groups)));
  return forFields ? { strictGroups: true } : { groups };
}

function planChecks(validation: Validation, targetName: string, view: View): Check[] {
  const classes = validatorRegistry()!.getTargetValidatorConstraints(validation.constraintCls);
  if (classes.length === 0 && !isLenient(view)) {
    throw new SchemaError(
      `${targetName}.${validation.propertyName}: the constraint ${validation.constraintCls?.name} would never run. Put @ValidatorConstraint() on its class`,
    );
  }
  return classes.map((constraintClass) => ({
    name: constraintClass.name || validation.type,
    validation,
    constraintClass,
    // class-validator wraps a validator given as an object in this class, which has no dependencies.
    validator:
      constraintClass.target.name === 'CustomConstraint'
        ? withQuickTest(constraintClass.instance, constraintClass.name, validation.constraints)
        : undefined,
    targetName,
    dismissesDefaultMessage: view.settings.validator?.dismissDefaultMessages === true,
  }));
}
