import { keeps } from '../../decorators/derive.js';
import type { ModelOptions } from '../../decorators/options.js';
import { ancestry, ownEntry, type Derivation } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import { validatorRegistry, type Validation } from '../../decorators/validator-registry.js';
import { withOptionalNamed } from './optional-rule.js';

/** Which of class-validator's decorators take part, in that library's own terms. */
export interface Selection {
  readonly groups?: readonly string[] | undefined;
  readonly always?: boolean | undefined;
  readonly strictGroups?: boolean | undefined;
}

/** How the class, or the ancestor it extends, was made by `pick`, `omit` or `partial`. */
export function derivationOf(model: Class): Derivation | undefined {
  return ownEntry(ancestry(model)[0]!)?.derivation;
}

/** The nearest `@model` that sets this option, through parents and then the derived-from class. */
export function modelOption<K extends Exclude<keyof ModelOptions, 'create'>>(
  model: Class,
  option: K,
): ModelOptions[K] {
  const values = ancestry(model).map((ancestor) => ownEntry(ancestor)?.options?.[option]);
  const nearest = values.findLast((value) => value !== undefined);
  if (nearest !== undefined) return nearest;
  const inherited = new Set(sourcesOf(model).map((source) => modelOption(source, option)));
  // Each part of an intersection names its own fields.
  if (option === 'naming' && inherited.size > 1) return undefined;
  return [...inherited].find((value) => value !== undefined);
}

/** The classes that this one was derived from, or that `@nestjs/mapped-types` copied into it. */
export function sourcesOf(model: Class): Class[] {
  const derivation = derivationOf(model);
  if (derivation) return [derivation.source];
  const root = ancestry(model)[0]!;
  const entries = validatorRegistry()?.validationMetadatas.get(root) ?? [];
  const owners = new Map(entries.filter((v) => v.fieldtag).map((v) => [v.propertyName, v]));
  const sources = new Set([...owners.values()].map(({ fieldtag }) => fieldtag!.owner));
  return [...sources].filter((source) => source !== root);
}

/** class-validator's decorators for a class. A derived class inherits them as a subclass would. */
export function validationsOf(model: Class, selection: Selection = {}): Validation[] {
  const { groups, always = false, strictGroups = false } = selection;
  const own =
    validatorRegistry()
      ?.getTargetValidationMetadatas(model, undefined, always, strictGroups, groups)
      .map(withOptionalNamed) ?? [];
  const derivation = derivationOf(model);
  if (!derivation) return own;
  const inherited = validationsOf(derivation.source, selection).filter(
    ({ propertyName, type }) =>
      keeps(derivation, propertyName) &&
      !own.some((other) => other.propertyName === propertyName && other.type === type),
  );
  return [...own, ...inherited];
}
