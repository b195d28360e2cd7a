import type { ValidationArguments } from '../../decorators/validator-registry.js';
import { isList } from '../support/objects.js';
import type { Check, FieldChecks } from './plan.js';

/** A field's constraints as a test of its value alone. It says nothing of why a value fails. */
export interface ValueTest {
  /** For a value that is neither missing nor `null`. */
  readonly passes: (value: unknown) => boolean;
  readonly passesNull: boolean;
  /** No constraint judges the value itself. */
  readonly isEmpty: boolean;
  /** It has a `@ValidateNested`. */
  readonly isNested: boolean;
}

/** The usual constraints of class-validator. They read no other field, and running them twice does no harm. */
const BUILT_IN =
  /^(is(Defined|String|Number|Int|Boolean|Date|Array|Enum|In|NotIn|NotEmpty|Positive|Negative|Length|Email|Uuid|Url|DateString|Iso8601|NumberString|Alpha|Alphanumeric|MongoId|HexColor|Decimal|Ip)|(min|max)(Length|Date)?|matches|contains|equals|array(MinSize|MaxSize|NotEmpty|Unique))$/;

/** `undefined` if a constraint needs the whole object, or is the user's own. */
export function valueTestOf(entry: FieldChecks | undefined): ValueTest | undefined {
  const checks = entry ? [...entry.presence, ...entry.checks] : [];
  const conditions = entry?.conditions ?? [];
  if (conditions.some(({ name }) => name !== 'isOptional')) return undefined;
  if (!checks.every(isOfValueAlone)) return undefined;
  const tests = checks.map(testOf);
  const isNested = entry?.nested !== undefined;
  return {
    passes(value) {
      try {
        for (const test of tests) if (!test(value)) return false;
        return true;
      } catch {
        return false;
      }
    },
    passesNull:
      conditions.length > 0 ||
      (checks.length === 0 && !isNested) ||
      (entry!.skipsNull && entry!.presence.length === 0),
    isEmpty: checks.length === 0,
    isNested,
  };
}

function isOfValueAlone({ name, validator, validation, constraintClass }: Check): boolean {
  const takesFunction = validation.constraints?.some((argument) => typeof argument === 'function');
  return (
    BUILT_IN.test(name) &&
    !!validator &&
    !validation.validateIf &&
    !constraintClass.async &&
    !takesFunction
  );
}

function testOf({ validator, validation, targetName }: Check): (value: unknown) => boolean {
  const { propertyName: property, constraints, each } = validation;
  const args = { targetName, property, constraints } as ValidationArguments;
  const passes = (value: unknown): boolean => validator!.validate(value, args) === true;
  return each
    ? (value) => (isList(value) ? value.every(passes) : typeof value !== 'object' && passes(value))
    : passes;
}
