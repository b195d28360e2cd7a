import type { Class } from '../../../../decorators/type-spec.js';
import type { Validation } from '../../../../decorators/validator-registry.js';
import { isModel } from '../../../schema/facts.js';
import type { Field } from '../../../schema/field.js';
import { layoutOf, type Layout } from '../../../schema/layout.js';
import type { RefType, TaggedType, Type } from '../../../schema/type.js';
import type { View } from '../../../schema/view.js';
import { KeyTree } from '../../../schema/key-tree.js';
import { toOpenApi } from '../../../standard/openapi.js';
import { SchemaBuilder } from '../../../standard/schema-builder.js';
import { isSecretInDocument } from '../../../standard/shown-values.js';
import type { Bag } from '../../../support/objects.js';
import { hasFieldRules } from '../involvement.js';
import { byKey, type Member } from './members.js';
import { componentName, isDocumented } from './metadata.js';

/** How many models deep a schema is spelled out where it cannot refer to a component. */
const MOST_INLINED = 4;

/**
 * The OpenAPI schema of the members under one key. The components that it refers to are added to
 * `referenced`; without that, models are spelled out.
 */
export function schemaOfKey(
  members: readonly Member[],
  view: View,
  referenced?: Set<Class>,
  level = 1,
): Bag {
  const { field, owner, holders, place, directions } = members[0]!;
  if (place.length === level) {
    const builder = new ApiSchemaBuilder(view, directions, referenced);
    return { ...toOpenApi(builder.schemaOf(field, owner, holders)), ...accessOf(members, view) };
  }
  if (typeof place[level] === 'number')
    return { type: 'array', items: {}, ...accessOf(members, view) };
  const groups = [...byKey(members, level)];
  const required = groups.filter(([, group]) => group.some((member) => member.isRequired));
  return {
    type: 'object',
    properties: Object.fromEntries(
      groups.map(([key, group]) => [key, schemaOfKey(group, view, referenced, level + 1)]),
    ),
    ...(required.length > 0 && { required: required.map(([key]) => key) }),
    ...accessOf(members, view),
  };
}

function accessOf(members: readonly Member[], view: View): Bag | undefined {
  if (view.settings.source !== 'json') return undefined;
  const directions = new Set(members.flatMap((member) => member.directions));
  if (directions.size > 1) return undefined;
  return directions.has('input') ? { writeOnly: true } : { readOnly: true };
}

export function pathOf(model: Class): string {
  return `#/components/schemas/${componentName(model)}`;
}

/** Describes a value as it is written, which is how a client should send it too. */
class ApiSchemaBuilder extends SchemaBuilder {
  protected override readonly isSecret = isSecretInDocument;

  private readonly inlining: Class[] = [];

  constructor(
    view: View,
    private readonly directions: Member['directions'],
    private readonly referenced: Set<Class> | undefined,
  ) {
    super(view, directions[0]!);
  }

  /** Swagger UI would offer the least safe integer as its example. */
  override ofType(type: Type, validations?: readonly Validation[]): Bag {
    const schema = super.ofType(type, validations);
    if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum;
    if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum;
    return schema;
  }

  protected override get showsSpellings(): boolean {
    return false;
  }

  /** Most `@Transform`s only tidy a value. One that changes its type needs an `@ApiProperty`. */
  protected override ofValue(field: Field, owner: Layout): Bag {
    return this.asDeclared(field, owner);
  }

  protected override referTo(model: Class): Bag {
    const hasComponent = hasFieldRules(model) || isDocumented(model);
    if (this.referenced && hasComponent && !this.redacts(model)) {
      this.referenced.add(model);
      return { $ref: pathOf(model) };
    }
    const isCut = this.inlining.includes(model) || this.inlining.length >= MOST_INLINED;
    if (isCut || !isModel(model)) return { type: 'object' };
    this.inlining.push(model);
    const schema = this.ofModel(model);
    this.inlining.pop();
    return schema;
  }

  /** Where one schema serves both ways, the whole object is marked as being for responses. */
  protected override ofRef(type: RefType): Bag {
    const schema = super.ofRef(type);
    if (this.directions.length === 1 || !isModel(type.model)) return schema;
    const keys = (schema.anyOf as Bag[] | undefined) ?? [schema];
    return { anyOf: [...keys, { ...this.referTo(type.model), readOnly: true }] };
  }

  protected override ofTagged({ key, variants, fallback }: TaggedType): Bag {
    const members = [...variants].map(([tag, model]) => ({
      tag,
      model,
      schema: this.referTo(model),
    }));
    const withTag = (schema: Bag, tag: Bag, required: string[]): Bag => ({
      allOf: [schema, { type: 'object', properties: { [key]: tag }, required }],
    });
    const oneOf = members.map(({ tag, model, schema }) => {
      const values = String(Number(tag)) === tag ? [tag, Number(tag)] : [tag];
      const isOwn = !fallback && this.tagsIn(model, key)?.map(String).join() === tag;
      return isOwn ? schema : withTag(schema, { enum: values }, [key]);
    });
    if (fallback) {
      const other = { not: { enum: [...variants.keys()] } };
      return { oneOf: [...oneOf, withTag(this.referTo(fallback), other, [])] };
    }
    if (members.some(({ schema }) => !schema.$ref)) return { oneOf };
    const mapping = Object.fromEntries(members.map(({ tag, schema }) => [tag, schema.$ref]));
    return { oneOf, discriminator: { propertyName: key, mapping } };
  }

  /** The values that a variant's own field allows for the tag. */
  private tagsIn(model: Class, key: string): unknown[] | undefined {
    const field = layoutOf(model, this.view, this.io).keys.entries.get(key)?.target;
    if (!field || field instanceof KeyTree || field.type.kind !== 'scalar') return undefined;
    return field.type.converter.jsonSchema.enum as unknown[] | undefined;
  }
}
