import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOfClass } from '../orm/entities.js';
import type { EntityType } from '../orm/entity-type.js';
import { isTypegooseClass } from '../orm/mongoose.js';
import { isNestSchemaClass } from '../orm/nest-mongoose.js';
import { intConverter } from '../values/number.js';
import { converterOfClass } from '../values/scalars.js';
import { stringConverter } from '../values/string.js';
import { ClassCache } from './class-cache.js';
import { factsOf } from './facts.js';
import type { Field } from './field.js';
import { derivationOf, modelOption } from './lineage.js';
import { schemaOf } from './schema.js';
import { scalar, type RefType, type Type } from './type.js';

const NO_KEY: readonly string[] = [];

const declared = new ClassCache((model) => {
  const key = modelOption(model, 'key');
  return {
    key: key === undefined ? undefined : [key],
    describesDocuments: isTypegooseClass(model) || isNestSchemaClass(model),
    source: derivationOf(model)?.source,
  };
});

/**
 * The properties that say which object this is: the one that `@model` names, else the ORM's primary
 * key. `model` has the fields, and `entity` is the ORM's class where that is another.
 */
export function keyOf(model: Class | undefined, entity?: EntityType): readonly string[] {
  const named =
    (model && declared.get(model).key) ?? (entity && declared.get(entity.entityClass).key);
  if (named) return named;
  const key = entity?.key ?? (model ? primaryKeyOf(model) : NO_KEY);
  // A document also shows its `_id` as `id`, and many classes declare only that.
  const facts = key[0] === '_id' && model ? factsOf(model) : undefined;
  return facts?.has('id') && !facts.has('_id') ? ['id'] : key;
}

function primaryKeyOf(model: Class): readonly string[] {
  const { describesDocuments, source } = declared.get(model);
  if (describesDocuments) return ['_id'];
  return entityTypeOfClass(model)?.key ?? (source ? primaryKeyOf(source) : NO_KEY);
}

/** One property of a key. A class may have no field for it. */
export interface KeyPart {
  readonly property: string;
  readonly field: Field | undefined;
  readonly type: Type;
}

const NUMBER_OR_TEXT: Type = {
  kind: 'union',
  members: [scalar(intConverter), scalar(stringConverter)],
};

/** The key by which a `ref` field names its object. */
export function keyPartsOf({ model }: RefType): KeyPart[] {
  const key = keyOf(model);
  if (key.length === 0) {
    throw new SchemaError(
      `ref needs the key of ${model.name}. Give it @model({ key: 'id' }), or start its ORM first`,
    );
  }
  return key.map((property) => {
    const field = schemaOf(model).byProperty.get(property);
    if (field && field.type.kind !== 'unknown') return { property, field, type: field.type };
    const design: unknown = Reflect.getMetadata('design:type', model.prototype as object, property);
    const converter = typeof design === 'function' ? converterOfClass(design) : undefined;
    return { property, field: undefined, type: converter ? scalar(converter) : NUMBER_OR_TEXT };
  });
}
