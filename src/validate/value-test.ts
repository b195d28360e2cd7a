import type { ValidationArguments } from '../../decorators/validator-registry.js';
import { isList } from '../support/objects.js';
import { looksBuiltIn } from './built-in.js';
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

/** `undefined` if a constraint needs the whole object, or is the user's own. */
export function valueTestOf(entry: FieldChecks | undefined): ValueTest | undefined {
  const checks = entry ? [...entry.presence, ...entry.checks] : [];
  const conditions = entry?.conditions ?? [];
  if (conditions.some(({ name }) => name !== 'isOptional')) return undefined;
  if (!checks.every(looksBuiltIn)) return undefined;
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

function testOf({ validator, validation, targetName }: Check): (value: unknown) => boolean {
  const { propertyName: property, constraints, each } = validation;
  // A user's lookalike may ask for more than the value. It then fails here, and is run in full.
  let isOfValueAlone = true;
  const withheld = {
    get(): void {
      isOfValueAlone = false;
    },
  };
  const args = Object.defineProperties(
    { targetName, property, constraints },
    { object: withheld, value: withheld },
  ) as ValidationArguments;
  const passes = (value: unknown): boolean => {
    const answer = isOfValueAlone && validator!.validate(value, args);
    if (answer instanceof Promise) answer.catch(() => undefined);
    return answer === true && isOfValueAlone;
  };
  return each
    ? (value) => (isList(value) ? value.every(passes) : typeof value !== 'object' && passes(value))
    : passes;
}
