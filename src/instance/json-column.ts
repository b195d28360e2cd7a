import { SchemaError } from '../../decorators/schema-error.js';
import { privateFields } from '../copy/state.js';
import { classOf } from '../schema/facts.js';
import { hasToJson, isMap, isObject, isSet, type Bag, type Key } from '../support/objects.js';
import { formatPath } from '../support/path-syntax.js';

/** Throws if `JSON.stringify`, by which an ORM stores a JSON column, would lose a part of the value. */
export function assertStorable(value: unknown, pathTo: () => Key[]): void {
  const pending = new Set([value]);
  for (const part of pending) {
    if (!isObject(part) || hasToJson(part)) continue;
    const lost = lostOf(part);
    if (lost) {
      throw new SchemaError(
        `${formatPath(pathTo())} is in a JSON column, whose save would lose ${lost}. Use lists, records and ordinary properties there, or have the column convert its value`,
      );
    }
    for (const inner of Object.values(part)) if (isObject(inner)) pending.add(inner);
  }
}

function lostOf(value: object): string | undefined {
  if (isSet(value)) return value.size > 0 ? 'the items of a Set' : undefined;
  if (isMap(value)) return value.size > 0 ? 'the entries of a Map' : undefined;
  const property = privateFields(value).find((key) => (value as Bag)[key] !== undefined);
  return property && `the accessor ${classOf(value)!.name}.${property}`;
}
