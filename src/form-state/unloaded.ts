import { SchemaError } from '../../decorators/schema-error.js';
import { untickedInput } from '../codec/read/unticked.js';
import { isStored, keyValuesOf } from '../copy/object-key.js';
import { entityTypeOf, isUnselectedInGroup, readProperty } from '../orm/entities.js';
import { qualifiedName } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { keyOf } from '../schema/key.js';
import type { View } from '../schema/view.js';
import { isObject } from '../support/objects.js';

/**
 * What a form shows for a field: the value that it holds, or a `ref`'s foreign key where that does not say it.
 *
 * @throws {SchemaError} for another relation or a column that is not loaded, if saving its blank would empty it.
 */
export function loadedValue(source: object, field: Field, view: View): unknown {
  const { property, type, nullable, options } = field;
  const value = readProperty(source, property);
  const entity = entityTypeOf(source);
  const relation = entity?.relations.get(property);
  const foreignKey = type.kind === 'ref' ? relation?.foreignKey : undefined;
  const key = foreignKey === undefined ? undefined : readProperty(source, foreignKey);
  const lacksKey = type.kind === 'ref' && !keyValuesOf(value, keyOf(type.model));
  if (lacksKey && key !== undefined) return key;

  const isLoaded = relation
    ? entity!.isLoaded(source, property)
    : (entity?.isSelected?.(source, property) ?? !isUnselectedInGroup(source, property));
  const isMissing = value === undefined ? !isLoaded : lacksKey && isObject(value) && !!relation;
  const isEmptied =
    !options.readOnly &&
    (nullable || (!relation && field.hasDefault) || untickedInput(field, view) !== undefined);
  if (!isMissing || !isEmptied || (entity && !isStored(source))) return value;
  throw new SchemaError(
    `${qualifiedName(source, property)} is not loaded, so its form would show it empty, and a save would empty it. Load it, or leave it out of the form's class`,
  );
}
