import { plainToInstance, type ClassTransformOptions } from 'class-transformer';
import { instantiate } from '../../../decorators/registry.js';
import type { Class } from '../../../decorators/type-spec.js';
import { schemaOf } from '../../schema/schema.js';
import type { Type } from '../../schema/type.js';
import { isBag, isList, isReserved, writeKey } from '../../support/objects.js';

/** A row as an instance, so that the getters and defaults of `@SerializeOptions({ type })` apply. */
export function asInstance(row: object, model: Class, options: ClassTransformOptions): object {
  if (row instanceof model) return row;
  const { declared, byProperty } = schemaOf(model);
  // Nest reads the row by the class's input rules first, and existing classes count on that.
  if (!declared) return plainToInstance(model as new () => object, row, options);

  const convert = (value: unknown, type: Type | undefined): unknown => {
    if (type?.kind === 'list' && isList(value)) return value.map((v) => convert(v, type.item));
    return type?.kind === 'model' && isBag(value) ? asInstance(value, type.model, options) : value;
  };
  const instance = instantiate(model);
  for (const [key, value] of Object.entries(row)) {
    if (isReserved(instance, key)) continue;
    writeKey(instance, key, convert(value, byProperty.get(key)?.type));
  }
  return instance;
}
