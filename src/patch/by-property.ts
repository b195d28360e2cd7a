import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Draft } from '../instance/draft.js';
import type { Field } from '../schema/field.js';
import { schemaOf } from '../schema/schema.js';
import { hasOwn, isPlain } from '../support/objects.js';

/** A row that has a field under another name would seem to lack it, and a save would reset what it holds. */
export function assertByProperty(field: Field, model: Class, { depth, target }: Draft): void {
  if (depth > 0 || !isPlain(target) || field.property in target) return;
  const other = outsideNamesOf(field).find(
    (key) => hasOwn(target, key) && !schemaOf(model).byProperty.has(key),
  );
  if (other === undefined) return;
  throw new SchemaError(
    `The row has "${other}", but ${model.name} reads it by property, under "${field.property}". Select the column under that name, or decode the row first`,
  );
}

function outsideNamesOf({ name, type, options }: Field): string[] {
  return options.flatten && type.kind === 'model'
    ? schemaOf(type.model).fields.flatMap(outsideNamesOf)
    : [name, ...Object.values(options.tags ?? {})];
}
