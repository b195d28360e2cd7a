import type { Class } from '../../decorators/type-spec.js';
import { dataProperties } from '../copy/data-properties.js';
import { entityTypeOf, isWrapper, readProperty, unwrap } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { schemaOf } from '../schema/schema.js';
import { UNKNOWN } from '../schema/type.js';
import { DEFAULT_VIEW } from '../schema/view.js';
import {
  hasToJson,
  isBag,
  isList,
  isMap,
  isObject,
  isSet,
  writeKey,
  type Bag,
} from '../support/objects.js';
import { hides, isHidden } from './hidden.js';
import { childOf, itemOf, modelsOfSource, type Source } from './map-source.js';
import { mayMaskSecret } from './masks.js';

/**
 * What `JSON.stringify` would write, less the properties that models hide and the ways back up a
 * cycle. A set or a map is a list. `source` is what the data stands for, since a `toJSON` above may have made it plain.
 */
export function withoutHidden(
  data: unknown,
  source: Source = { value: data, type: UNKNOWN },
  above: unknown[] = [],
): unknown {
  if (isWrapper(data)) return withoutHidden(unwrap(data), source, above);
  if (!isObject(data)) return data;
  source = { ...source, value: unwrap(source.value) ?? data };
  if (above.includes(data)) return undefined;
  const json = hasToJson(data) ? data.toJSON() : data;
  const inner = (key: string | number, item: unknown): unknown =>
    withoutHidden(item, childOf(source, key, DEFAULT_VIEW), [...above, data]);
  const part = (item: unknown): unknown =>
    withoutHidden(item, itemOf(source, 0, item), [...above, data]);
  if (isList(json)) return json.map((item, i) => inner(i, item));
  if (isSet(json)) return [...json].map((item) => part(item));
  if (isMap(json)) {
    const valueAt = (key: unknown, item: unknown): unknown =>
      typeof key === 'string' && isMap(source.value) ? inner(key, item) : part(item);
    return [...json].map(([key, item]) => [withoutHidden(key), valueAt(key, item)]);
  }
  if (!isBag(json)) return json;
  const own = modelOf(json);
  const models = [...modelsOfSource(source), ...(own ? [own] : [])];
  const secrets = (json === data ? [] : dataProperties(data))
    .filter((key) => models.some((model) => hides(model, key, DEFAULT_VIEW)))
    .map((key) => readProperty(data, key));
  const entity = entityTypeOf(source.value);
  const shown: Bag = {};
  for (const [key, item] of Object.entries(json)) {
    const property = entity?.propertyInJson(key) ?? key;
    // A `toJSON` may give keys of its own making, which may be a secret's other name.
    const isMadeUp = json !== data && !(property in data) && !secrets.includes(item);
    if (isMadeUp || !models.some((model) => isSecret(model, property)))
      writeKey(shown, key, inner(property, item));
  }
  return shown;
}

/** A class with a `@field` shows only its fields. In another, a hidden field's setter may store anywhere. */
function isSecret(model: Class, property: string): boolean {
  if (hides(model, property, DEFAULT_VIEW)) return true;
  const { fields, byProperty, usesFieldDecorator } = schemaOf(model);
  const own = byProperty.get(property);
  if (own) return mayMaskSecret(own);
  const isBacked = (field: Field): boolean =>
    field.hasSetter && isHidden(field, model, DEFAULT_VIEW);
  return usesFieldDecorator || fields.some(isBacked);
}
