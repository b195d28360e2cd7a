import { SchemaError } from '../../decorators/schema-error.js';
import { suggest } from './nearest.js';
import { isPlain } from './objects.js';

/** Refuses a misspelled option, which a compiler that checks no types would let through. For calls made once. */
export function assertKnownOptions(
  options: unknown,
  names: readonly string[],
  owner: string,
  hint?: string,
): void {
  const known = `It takes ${names.join(', ')}${hint ? `. ${hint}` : ''}`;
  if (!isPlain(options)) throw new SchemaError(`${owner} expects an object. ${known}`);
  const stray = Object.keys(options).find((name) => !names.includes(name));
  if (stray === undefined) return;
  throw new SchemaError(
    `${owner} has no option "${stray}"${suggest(stray, names) || `. ${known}`}`,
  );
}
