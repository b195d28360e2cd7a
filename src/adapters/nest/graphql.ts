import type { ExecutionContext } from '@nestjs/common';
import { isObject } from '../../support/objects.js';

// A GraphQL schema gives the outside names itself, and its scalars parse and write the values.
// So a resolver's arguments and results go by property, and keep their dates.

const resolverArguments = new WeakSet<object>();

export function isGraphql(context: ExecutionContext): boolean {
  return context.getType<string>() === 'graphql';
}

/** Notes a resolver's arguments, since a pipe is not told where its value comes from. */
export function noteArguments(context: ExecutionContext): void {
  const args: unknown = context.getArgByIndex(1);
  if (!isObject(args)) return;
  for (const value of [args, ...(Object.values(args) as unknown[])]) {
    if (isObject(value)) resolverArguments.add(value);
  }
}

export function isResolverArgument(value: object): boolean {
  return resolverArguments.has(value);
}
