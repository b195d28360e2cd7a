import type { EnumValue } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import { allowedValues } from '../schema/constraint-hints.js';
import { hasOwnCondition } from '../schema/field.js';
import { isListType } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isDate, isObject, readKey } from '../support/objects.js';
import { checkPlanOf } from '../validate/plan.js';
import { formatWallTime, wallTimeOf } from './local-time.js';
import { patternOf } from './pattern.js';
import type { Place } from './places.js';

/** The attributes by which a browser checks an input before it sends the form. */
export interface BrowserChecks {
  /** A number, or the text of a day or a time. */
  min?: number | string;
  max?: number | string;
  step?: number | 'any';
  minLength?: number;
  maxLength?: number;
  pattern?: string;
}

/** The constraints that hold for a place whatever else the form says, in a browser's terms. */
export class Checks {
  private readonly validations: readonly Validation[];

  /** `ofItems`: those on each item of the list at this place. */
  constructor(place: Place, view: View, ofItems = false) {
    const { parent } = place;
    const isItem = !place.declared && parent !== undefined && isListType(parent.type);
    const { field, model } = (isItem ? parent : place).declared ?? {};
    const plan = field && !hasOwnCondition(field) ? checkPlanOf(model!, view) : [];
    const own = plan.find((entry) => entry.field === field);
    this.validations = [...(own?.presence ?? []), ...(own?.checks ?? [])]
      .map(({ validation }) => validation)
      .filter(({ each }) => Boolean(each) === (isItem || ofItems));
  }

  has(name: string): boolean {
    return this.validations.some((validation) => validation.name === name);
  }

  get exist(): boolean {
    return this.validations.length > 0;
  }

  /** Whether empty text, or an empty list, is sure to be refused. */
  get refuseEmpty(): boolean {
    const { minLength = 0, pattern } = this.ofText();
    return (
      ['isNotEmpty', 'isEmail', 'isUrl', 'arrayNotEmpty'].some((name) => this.has(name)) ||
      Math.max(minLength, ...this.numbers('arrayMinSize')) > 0 ||
      (pattern !== undefined && !new RegExp(`^(?:${pattern})$`, 'v').test(''))
    );
  }

  /** What an `@IsIn` or `@IsEnum` allows. */
  get choices(): EnumValue[] | undefined {
    return this.validations.map(allowedValues).find(Boolean);
  }

  ofText(): BrowserChecks {
    const expressions = this.arguments('matches').map(
      ([pattern, flags]) =>
        new RegExp(
          pattern as RegExp,
          typeof pattern === 'string' ? (flags as string | undefined) : undefined,
        ),
    );
    return {
      minLength: greatest([...this.numbers('minLength'), ...this.numbers('isLength')]),
      maxLength: least([...this.numbers('maxLength'), ...this.numbers('isLength', 1)]),
      pattern: patternOf(expressions),
    };
  }

  ofNumber(isInteger: boolean): BrowserChecks {
    const [divisor] = this.numbers('isDivisibleBy').filter(Number.isInteger);
    const places = this.arguments('isNumber')
      .map(([options]) => isObject(options) && readKey(options, 'maxDecimalPlaces'))
      .find((count) => typeof count === 'number');
    const fraction = places === undefined ? undefined : Number(`1e-${places}`);
    const step = divisor ?? (isInteger || this.has('isInt') ? 1 : fraction);
    const min = greatest([...this.numbers('min'), ...(this.has('isPositive') ? [step ?? 0] : [])]);
    const max = least([
      ...this.numbers('max'),
      ...(this.has('isNegative') ? [0 - (step ?? 0)] : []),
    ]);
    // A browser counts its steps from `min`.
    return { min: step && min !== undefined ? roundUp(min, step) : min, max, step: step ?? 'any' };
  }

  /** `precision` is the input's step, in milliseconds. */
  ofMoment(precision: number, timeZone: string | undefined): BrowserChecks {
    const bounds = (name: string): number[] =>
      this.arguments(name)
        .map(([date]) => (typeof date === 'function' ? (date as () => unknown)() : date))
        .filter(isDate)
        .map((date) => wallTimeOf(date.getTime(), timeZone) / precision);
    const text = (steps: number | undefined): string | undefined =>
      steps === undefined ? undefined : formatWallTime(steps * precision);
    return {
      min: text(greatest(bounds('minDate').map(Math.ceil))),
      max: text(least(bounds('maxDate').map(Math.floor))),
      step: precision < 60_000 ? precision / 1000 : undefined,
    };
  }

  private arguments(name: string): (readonly unknown[])[] {
    return this.validations
      .filter((each) => each.name === name)
      .map(({ constraints }) => constraints ?? []);
  }

  private numbers(name: string, at = 0): number[] {
    return this.arguments(name)
      .map((list) => list[at])
      .filter((value): value is number => Number.isFinite(value));
  }
}

function greatest(numbers: number[]): number | undefined {
  return numbers.length > 0 ? Math.max(...numbers) : undefined;
}

function least(numbers: number[]): number | undefined {
  return numbers.length > 0 ? Math.min(...numbers) : undefined;
}

function roundUp(value: number, step: number): number {
  if (Number.isInteger(step)) return Math.ceil(value / step) * step + 0;
  // 0.07 / 0.01 is not quite 7.
  const exact = (number: number): number => Number(number.toPrecision(15));
  return exact(Math.ceil(exact(value / step)) * step);
}
