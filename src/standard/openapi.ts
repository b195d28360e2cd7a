import { isEmpty, isList, isObject, type Bag } from '../support/objects.js';

/** What OpenAPI 3.0 has no way to say. Without them, a schema only takes more. */
const UNSUPPORTED = ['if', 'then', 'propertyNames'];

/** A JSON Schema of draft 2020-12 in the older dialect of OpenAPI 3.0. */
export function toOpenApi(source: Bag | boolean): Bag {
  if (typeof source === 'boolean') return source ? {} : { not: {} };
  const { anyOf, ...beside } = source as { anyOf?: Bag[] };
  const members = anyOf?.filter(({ type }) => type !== 'null') ?? [];
  if (anyOf && members.length < anyOf.length) {
    return orNull(
      toOpenApi({ ...(members.length > 1 ? { anyOf: members } : members[0]), ...beside }),
    );
  }
  const schema = withPartsConverted(source);
  for (const keyword of UNSUPPORTED) delete schema[keyword];
  for (const respell of [respellValues, respellBounds, respellTuple, respellContent])
    respell(schema);
  if (isEmpty(schema.required)) delete schema.required;
  if (isList(schema.type)) return orNull({ ...schema, type: schema.type[0] });
  const { $ref, ...siblings } = schema;
  // Whatever stands beside a reference is ignored.
  return typeof $ref === 'string' && !isEmpty(siblings)
    ? { ...siblings, allOf: [{ $ref }] }
    : schema;
}

function withPartsConverted(source: Bag): Bag {
  const schema = { ...source };
  for (const keyword of ['items', 'additionalProperties', 'not']) {
    if (isObject(schema[keyword])) schema[keyword] = toOpenApi(schema[keyword] as Bag);
  }
  for (const keyword of ['allOf', 'anyOf', 'oneOf', 'prefixItems']) {
    if (schema[keyword]) schema[keyword] = (schema[keyword] as Bag[]).map(toOpenApi);
  }
  for (const keyword of ['properties', 'definitions']) {
    if (!schema[keyword]) continue;
    const parts = Object.entries(schema[keyword] as Record<string, Bag>);
    schema[keyword] = Object.fromEntries(parts.map(([name, part]) => [name, toOpenApi(part)]));
  }
  const allOf = (schema.allOf as Bag[] | undefined)?.filter((part) => !isEmpty(part));
  if (allOf?.length) schema.allOf = allOf;
  else delete schema.allOf;
  return schema;
}

/** `nullable` counts only beside a `type`, and an `enum` must list `null` as well. */
function orNull(schema: Bag): Bag {
  const {
    $ref,
    anyOf,
    enum: values,
  } = schema as { $ref?: string; anyOf?: Bag[]; enum?: unknown[] };
  if (anyOf && !schema.type) return { ...schema, anyOf: anyOf.map(orNull) };
  if ($ref) return orNull({ allOf: [schema] });
  const type = schema.type ?? ((schema.allOf ?? schema.oneOf) && !values ? 'object' : undefined);
  return {
    ...schema,
    ...(type !== undefined && { type, nullable: true }),
    ...(values && { enum: [...new Set([...values, null])] }),
  };
}

/** Client generators go by `type`, so a list of values gets one if it can. */
function respellValues(schema: Bag): void {
  if ('const' in schema) schema.enum = [schema.const];
  delete schema.const;
  const values = schema.enum;
  if (!isList(values) || schema.type) return;
  const present = values.filter((value) => value !== null);
  const types = new Set(present.map((value) => typeof value));
  if (types.size !== 1) return;
  schema.type = present.every(Number.isInteger) ? 'integer' : [...types][0];
  if (present.length < values.length) schema.nullable = true;
}

function respellBounds(schema: Bag): void {
  for (const [bound, exclusive, sign] of [
    ['minimum', 'exclusiveMinimum', 1],
    ['maximum', 'exclusiveMaximum', -1],
  ] as const) {
    const limit = schema[exclusive];
    if (typeof limit !== 'number') continue;
    if (sign * (schema[bound] as number) > sign * limit) delete schema[exclusive];
    else Object.assign(schema, { [bound]: limit, [exclusive]: true });
  }
}

function respellTuple(schema: Bag): void {
  if (schema.type === 'array')
    schema.items ??= schema.prefixItems ? { anyOf: schema.prefixItems } : {};
  delete schema.prefixItems;
}

function respellContent(schema: Bag): void {
  if (schema.contentEncoding) schema.format = 'byte';
  if (schema.contentMediaType) schema.format = schema.contentSchema ? 'json' : 'binary';
  delete schema.contentSchema;
  delete schema.contentEncoding;
  delete schema.contentMediaType;
}
