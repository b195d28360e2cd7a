import type { Class } from '../../../decorators/type-spec.js';
import type { Field } from '../../schema/field.js';
import { hasTypedValues } from '../../schema/guards/guarded-type.js';
import { hidesProperty } from '../../schema/layout.js';
import { typesWithin } from '../../schema/reachable.js';
import { schemaOf } from '../../schema/schema.js';
import { modelsOf } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isList, isMap, isPlain, isSet } from '../../support/objects.js';
import { rowTypeOf } from '../peers/result-writer.js';

// A getter of no type may give a plain row that another field describes. Finding all the rows that
// an object holds is costly, so that waits until a result has a key that one of them hides.

/** The keys that a getter's result must be searched for. `undefined` if there are none. */
export function secretsOfRows(field: Field, model: Class, view: View): Set<string> | undefined {
  const { computed, type } = field;
  if (!computed || type.kind === 'scalar' || type.inJson || hasTypedValues(rowTypeOf(field)))
    return undefined;
  const secrets = schemaOf(model)
    .fields.flatMap((other) => [...typesWithin(rowTypeOf(other))].flatMap(modelsOf))
    .flatMap((owner) =>
      [...schemaOf(owner).byProperty.keys()].filter((key) => hidesProperty(owner, key, view)),
    );
  return secrets.length > 0 ? new Set(secrets) : undefined;
}

/** Whether some plain object in the data has one of the keys. */
export function hasKeyAmong(keys: ReadonlySet<string>, data: unknown): boolean {
  const pending = new Set([data]);
  for (const value of pending) {
    const isCollection = isList(value) || isSet(value) || isMap(value);
    if (isPlain(value) && Object.keys(value).some((key) => keys.has(key))) return true;
    const parts = isCollection ? value.values() : isPlain(value) ? Object.values(value) : [];
    for (const part of parts) if (typeof part === 'object') pending.add(part);
  }
  return false;
}
