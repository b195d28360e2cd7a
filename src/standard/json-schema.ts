import { instantiate } from '../../decorators/registry.js';
import type { Class, TypeSpec } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import type { Options } from '../options.js';
import type { Field } from '../schema/field.js';
import { layoutOf, writesUndeclared, type Layout } from '../schema/layout.js';
import { effectOfNull } from '../schema/null-rule.js';
import { resolveType } from '../schema/resolve-type.js';
import { includes, isListType, pairsOf } from '../schema/type.js';
import type { DictionaryType, TaggedType, Type } from '../schema/type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';
import { checkPlanOf, type FieldChecks } from '../validate/plan.js';
import { constrain } from './constraint-keywords.js';
import { Definitions } from './definitions.js';
import { objectSchema, type FieldSchemas } from './object-schema.js';

/** The options of {@link toJsonSchema}. */
export interface JsonSchemaOptions extends Pick<
  Options,
  'tag' | 'groups' | 'unknown' | 'trusted' | 'validate'
> {
  /** Describe what `decode` takes (`'input'`, the default) or what `encode` gives. */
  io?: 'input' | 'output';
}

/** Constraints that a missing value meets. */
const MET_BY_NOTHING = new Set(['isEmpty', 'notEquals', 'isNotIn']);

/**
 * A type as JSON Schema, draft 2020-12, with the constraints that JSON Schema can express.
 *
 * @example
 * toJsonSchema(Order, { io: 'output' });
 */
export function toJsonSchema(type: TypeSpec, options?: JsonSchemaOptions): Record<string, unknown> {
  return buildJsonSchema(type, DEFAULT_VIEW.adjust(options), options?.io ?? 'input', false);
}

export function buildJsonSchema(
  spec: TypeSpec,
  view: View,
  io: 'input' | 'output',
  isDraft7: boolean,
): Bag {
  const builder = new Builder(view, io, isDraft7);
  const root = builder.ofType(resolveType(spec, 'toJsonSchema'));
  return {
    $schema: isDraft7
      ? 'http://json-schema.org/draft-07/schema#'
      : 'https://json-schema.org/draft/2020-12/schema',
    ...builder.definitions.finish(root, isDraft7 ? 'definitions' : '$defs'),
  };
}

class Builder implements FieldSchemas {
  readonly definitions = new Definitions();

  constructor(
    private readonly view: View,
    private readonly io: 'input' | 'output',
    private readonly isDraft7: boolean,
  ) {}

  ofType(type: Type, validations: readonly Validation[] = []): Bag {
    const isContainer = 'item' in type;
    const own = validations.filter(({ each }) => !each || !isContainer);
    const ofItems = validations.filter(({ each }) => each).map((v) => ({ ...v, each: false }));
    const schema = constrain(this.shapeOf(type, ofItems), type, own);
    const takesText = this.io === 'input' && isListType(type) && type.separator !== undefined;
    return takesText ? { anyOf: [schema, { type: 'string' }] } : schema;
  }

  private shapeOf(type: Type, ofItems: readonly Validation[]): Bag {
    switch (type.kind) {
      case 'scalar':
        return (this.io === 'input' && type.converter.inputJsonSchema) || type.converter.jsonSchema;
      case 'list':
      case 'set':
        return { type: 'array', items: this.ofType(type.item, ofItems) };
      case 'tuple': {
        const members = type.members.map((member) => this.ofType(member));
        const items = members.length > 0 && { [this.isDraft7 ? 'items' : 'prefixItems']: members };
        return { type: 'array', ...items, minItems: members.length, maxItems: members.length };
      }
      case 'record':
      case 'map':
        return this.ofDictionary(type, type.kind === 'map' ? ofItems : []);
      case 'union':
        return { anyOf: type.members.map((member) => this.ofType(member)) };
      case 'tagged':
        return this.ofTagged(type);
      case 'model':
        return this.definitions.refer(type.model, '', () => this.ofModel(type.model));
      default:
        return {};
    }
  }

  private ofDictionary(type: DictionaryType, ofItems: readonly Validation[]): Bag {
    const pairs = pairsOf(type);
    if (pairs) return this.ofType(pairs);
    const key = this.ofType(type.key);
    let propertyNames: Bag | undefined;
    if (key.enum) propertyNames = { enum: (key.enum as unknown[]).map(String) };
    else if (key.type === 'integer') propertyNames = { pattern: '^[+-]?\\d+$' };
    else if (key.type === 'number') propertyNames = { pattern: '^[+-]?[\\d.]+([eE][+-]?\\d+)?$' };
    else if (key.pattern ?? key.format) propertyNames = key;
    const additionalProperties = this.ofType(type.item, ofItems);
    return { type: 'object', ...(propertyNames && { propertyNames }), additionalProperties };
  }

  private ofTagged({ key, variants, fallback }: TaggedType): Bag {
    const tagged = (model: Class, tag: Bag, isRequired: boolean): Bag =>
      this.definitions.refer(model, JSON.stringify([key, tag]), () => {
        const { properties, required = [], ...schema } = this.ofModel(model);
        const names = new Set([...(isRequired ? [key] : []), ...(required as string[])]);
        return {
          ...schema,
          properties: { ...(properties as Bag), [key]: tag },
          required: [...names],
        };
      });
    const oneOf = [...variants].map(([tag, model]) =>
      tagged(
        model,
        String(Number(tag)) === tag ? { enum: [tag, Number(tag)] } : { const: tag },
        true,
      ),
    );
    if (fallback) oneOf.push(tagged(fallback, { not: { enum: [...variants.keys()] } }, false));
    return { oneOf };
  }

  private ofModel(model: Class): Bag {
    const layout = layoutOf(model, this.view, this.io);
    const isClosed =
      this.io === 'input' ? layout.refusesUnknown : !writesUndeclared(layout.schema, this.view);
    const schema = objectSchema(layout, this, isClosed);
    if (!layout.rest) return schema;
    const hidden = [...layout.reserved].filter((name) => !layout.keys.entries.has(name));
    const unread = Object.fromEntries(hidden.map((name) => [name, !isClosed]));
    return {
      ...schema,
      properties: { ...(schema.properties as Bag), ...unread },
      additionalProperties: this.ofType((layout.rest.type as DictionaryType).item),
    };
  }

  schemaOf(field: Field, owner: Layout): Bag {
    const { type, options, transformer } = field;
    const isTransformed = transformer[this.io].transforms.length > 0;
    let schema = isTransformed ? {} : this.ofType(type, this.certainChecks(field, owner));
    if (effectOfNull(field) === 'set' && !isTransformed && !includes(type, null)) {
      schema = { anyOf: [schema, { type: 'null' }] };
    }
    return {
      ...schema,
      ...(options.description !== undefined && { description: options.description }),
      ...(this.io === 'input' && defaultOf(field, owner.schema.model)),
    };
  }

  isRequired(field: Field, owner: Layout): boolean {
    if (field.optional || field.conditional) return false;
    if (this.io === 'output') return !field.options.omitEmpty && !field.computed;
    if (field.hasDefault) return false;
    const checks = this.certainChecks(field, owner);
    return field.declared || checks.some(({ name = '' }) => !MET_BY_NOTHING.has(name));
  }

  /** The constraints that apply to every value, as opposed to those under a `@ValidateIf`. */
  private certainChecks(field: Field, { schema }: Layout): Validation[] {
    const entry: FieldChecks | undefined = checkPlanOf(schema.model, this.view).find(
      (candidate) => candidate.field === field,
    );
    if (!entry?.conditions.every(({ name }) => name === 'isOptional')) return [];
    return [...entry.presence, ...entry.checks]
      .map(({ validation }) => validation)
      .filter(({ validateIf }) => !validateIf);
  }
}

/** Only a default that is the same in each instance, and no secret, is shown. */
function defaultOf({ property, hasDefault, options, type }: Field, model: Class): Bag | undefined {
  if (!hasDefault || options.writeOnly || type.kind !== 'scalar' || !type.converter.guard)
    return undefined;
  const [first, second] = [model, model].map((m) => (instantiate(m) as Bag)[property]);
  return first === second ? { default: first } : undefined;
}
