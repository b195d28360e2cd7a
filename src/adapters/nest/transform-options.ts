import type { ClassTransformOptions } from 'class-transformer';
import type { Class } from '../../../decorators/type-spec.js';
import type { Settings } from '../../schema/view.js';
import { unappliedRules } from './involvement.js';

/** Refuses an option that would otherwise be ignored, and so change who sees or sets what. */
export function refuseOptions(
  options: object | undefined,
  names: readonly string[],
  model: Class,
): void {
  const name = names.find((each) => (options as Record<string, unknown> | undefined)?.[each]);
  if (name) throw unappliedRules(model, `the option ${name}`);
}

/** class-transformer's rule for undecorated properties. */
export function strategyOf(options: ClassTransformOptions | undefined): Settings['strategy'] {
  if (options?.strategy === 'excludeAll') return 'excludeAll';
  return options?.excludeExtraneousValues ? 'excludeExtraneous' : 'exposeAll';
}
