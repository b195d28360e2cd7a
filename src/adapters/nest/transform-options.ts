import type { ClassTransformOptions } from 'class-transformer';
import { SchemaError } from '../../../decorators/schema-error.js';
import type { Settings } from '../../schema/view.js';

/** Refuses an option that would otherwise be ignored, and so change who sees or sets what. */
export function refuseOptions(
  options: object | undefined,
  names: readonly string[],
  owner: string,
): void {
  for (const name of names) {
    if (!(options as Record<string, unknown> | undefined)?.[name]) continue;
    throw new SchemaError(
      `${owner} cannot honour the option ${name}; see docs/migrating.md in the fieldtag package`,
    );
  }
}

/** class-transformer's rule for undecorated properties. */
export function strategyOf(
  options: ClassTransformOptions | undefined,
  owner: string,
): Settings['strategy'] {
  refuseOptions(options, ['version', 'ignoreDecorators', 'targetMaps'], owner);
  if (options?.strategy === 'excludeAll') return 'excludeAll';
  return options?.excludeExtraneousValues ? 'excludeExtraneous' : 'exposeAll';
}
