import { SchemaError } from '../../decorators/schema-error.js';
import { untickedInput } from '../codec/read/unticked.js';
import { isStored } from '../copy/object-key.js';
import { entityTypeOf, readProperty } from '../orm/entities.js';
import { classOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import type { View } from '../schema/view.js';

/**
 * What a form shows for a field with no value: the foreign key, if it is a `ref` that is not loaded.
 *
 * @throws {SchemaError} for another relation or a column that is not loaded, if saving its blank would empty it.
 */
export function standInForUnloaded(source: object, field: Field, view: View): unknown {
  const { property, type, nullable, options } = field;
  const entity = entityTypeOf(source);
  const relation = entity?.relations.get(property);
  const isLoaded = relation
    ? entity!.isLoaded(source, property)
    : (entity?.isSelected?.(source, property) ?? true);
  if (isLoaded || !isStored(source)) return undefined;
  const foreignKey = relation?.foreignKey;
  const key = type.kind === 'ref' && foreignKey ? readProperty(source, foreignKey) : undefined;
  const isEmptied =
    !options.readOnly &&
    (nullable || (!relation && field.hasDefault) || untickedInput(field, view) !== undefined);
  if (key !== undefined || !isEmptied) return key;
  throw new SchemaError(
    `${classOf(source)?.name}.${property} is not loaded, so its form would show it empty, and a save would empty it. Load it, or leave it out of the form's class`,
  );
}
