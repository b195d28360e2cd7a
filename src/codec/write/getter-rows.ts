import type { Class } from '../../../decorators/type-spec.js';
import { modelOf } from '../../schema/facts.js';
import type { Field } from '../../schema/field.js';
import { hasTypedValues } from '../../schema/guards/guarded-type.js';
import { isRestricted } from '../../schema/guards/restrictions.js';
import { fieldsWithin } from '../../schema/reachable.js';
import { schemaOf } from '../../schema/schema.js';
import { isMasked } from '../../schema/transformer-rules.js';
import { isBag, isList, isMap, isPlain, isSet } from '../../support/objects.js';
import { rowTypeOf } from '../peers/result-writer.js';

// A getter of no type may give a plain row that another field describes. Finding all the rows that
// an object holds is costly, so that waits until a result has a key that one of them may have.

/** The keys that a getter's result must be searched for. `undefined` if there are none. */
export function rowKeysFor(field: Field, model: Class): Set<string> | undefined {
  const { computed, type } = field;
  if (!computed || type.kind === 'scalar' || type.inJson || hasTypedValues(rowTypeOf(field)))
    return undefined;
  const keys = schemaOf(model)
    .fields.map(rowTypeOf)
    .filter((each) => isRestricted(each) || fieldsWithin(each).some((f) => isMasked(f.transformer)))
    .flatMap((each) => fieldsWithin(each).map(({ property }) => property));
  return keys.length > 0 ? new Set(keys) : undefined;
}

/** Whether some plain object in the data may have one of the keys. */
export function hasKeyAmong(keys: ReadonlySet<string>, data: unknown): boolean {
  const pending = new Set([data]);
  for (const value of pending) {
    const isCollection = isList(value) || isSet(value) || isMap(value);
    if (isPlain(value) && Object.keys(value).some((key) => keys.has(key))) return true;
    // Only its `toJSON` knows what another instance will show.
    if (isBag(value) && !isPlain(value) && !modelOf(value)) return true;
    const parts = isCollection ? value.values() : isPlain(value) ? Object.values(value) : [];
    for (const part of parts) if (typeof part === 'object') pending.add(part);
  }
  return false;
}
