import fc from 'fast-check';
import { test } from 'vitest';
import { forgetClasses } from './declare.js';
import { anyDice } from './dice.js';
import { Scenario } from './scenario.js';
import type { Reach } from './scope.js';

export interface LawOptions extends Reach {
  /** The part of the usual number of runs that a costly law gets. */
  share?: number;
}

/** A transform gets a form's parts as plain data, which no longer says which were indexed or JSON. */
export const PLAIN_FORMS: LawOptions = { without: ['@Transform of a container'] };

/** Tests that something holds for random models. Each law meets other models than the rest. */
export function law(title: string, check: (s: Scenario) => void, options: LawOptions = {}): void {
  const holds = fc
    .property(anyDice, (dice) => void check(new Scenario(dice.at(title), options)))
    .afterEach(forgetClasses);
  test(title, () => fc.assert(holds, parametersOf(options)));
}

/** A {@link law} whose check awaits. */
export function asyncLaw(
  title: string,
  check: (s: Scenario) => Promise<void>,
  options: LawOptions = {},
): void {
  const holds = fc
    .asyncProperty(anyDice, (dice) => check(new Scenario(dice.at(title), options)))
    .afterEach(forgetClasses);
  test(title, () => fc.assert(holds, parametersOf(options)));
}

/** Each run declares its classes anew, so it costs more than a run on plain data. */
function parametersOf({ share = 1 }: LawOptions) {
  const numRuns = Math.ceil((fc.readConfigureGlobal().numRuns! / 3) * share);
  return { numRuns, includeErrorInReport: true };
}
