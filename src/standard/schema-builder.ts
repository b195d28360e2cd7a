import type { Class } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import { nameOfPart } from '../codec/read/ref.js';
import { isModel } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { keyPartsOf } from '../schema/key.js';
import { layoutOf, writesUndeclared, type Layout } from '../schema/layout.js';
import { effectOfNull } from '../schema/null-rule.js';
import { includes, isListType, outOfJson, pairsOf } from '../schema/type.js';
import type { DictionaryType, RefType, TaggedType, Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';
import { checkPlanOf, type FieldChecks } from '../validate/plan.js';
import { constrain } from './constraint-keywords.js';
import { Definitions } from './definitions.js';
import { objectSchema, type FieldSchemas } from './object-schema.js';
import { defaultOf, givesValueAway, isSecret, showsValues } from './shown-values.js';

/** Constraints that a missing value meets. */
const MET_BY_NOTHING = new Set(['isEmpty', 'notEquals', 'isNotIn']);

/** Describes the types and fields of one view, in one direction. */
export class SchemaBuilder implements FieldSchemas {
  protected readonly isSecret = isSecret;
  /** Whether what is being described stands inside a hidden field. */
  private inSecret = false;

  constructor(
    protected readonly view: View,
    protected readonly io: 'input' | 'output',
    private readonly definitions = new Definitions(),
    private readonly tupleKeyword: 'items' | 'prefixItems' = 'prefixItems',
  ) {}

  ofType(type: Type, validations: readonly Validation[] = []): Bag {
    if (type.inJson) return this.ofJsonText(outOfJson(type), validations);
    const isContainer = 'item' in type;
    const own = validations.filter(({ each }) => !each || !isContainer);
    const ofItems = validations.filter(({ each }) => each).map((v) => ({ ...v, each: false }));
    const schema = constrain(this.shapeOf(type, ofItems), type, own);
    const takesText = this.showsSpellings && isListType(type) && type.separator !== undefined;
    return takesText ? { anyOf: [schema, { type: 'string' }] } : schema;
  }

  /** Input may also be parsed already, unless it is text. */
  private ofJsonText(inside: Type, validations: readonly Validation[]): Bag {
    const contentSchema = this.ofType(inside, validations);
    const text = { type: 'string', contentMediaType: 'application/json', contentSchema };
    if (!this.showsSpellings) return text;
    return { anyOf: [text, { allOf: [contentSchema], not: { type: 'string' } }] };
  }

  private shapeOf(type: Type, ofItems: readonly Validation[]): Bag {
    switch (type.kind) {
      case 'scalar':
        return (this.showsSpellings && type.converter.inputJsonSchema) || type.converter.jsonSchema;
      case 'list':
      case 'set':
        return { type: 'array', items: this.ofType(type.item, ofItems) };
      case 'tuple': {
        const members = type.members.map((member) => this.ofType(member));
        const items = members.length > 0 && { [this.tupleKeyword]: members };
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
        return this.referTo(type.model);
      case 'ref':
        return this.ofRef(type);
      case 'custom':
      case 'unknown':
        return {};
    }
  }

  protected referTo(model: Class): Bag {
    return this.define(model, '', () => this.ofModel(model));
  }

  /** A model with values to hide is described anew inside a hidden field. */
  private define(model: Class, variant: string, build: () => Bag): Bag {
    return this.definitions.refer(
      model,
      this.redacts(model) ? `hidden ${variant}` : variant,
      build,
    );
  }

  protected redacts(model: Class): boolean {
    return this.inSecret && showsValues(model, this.view, this.io);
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

  /** Input names the object by its key. Output has the object, or only its key if it is not loaded. */
  protected ofRef(type: RefType): Bag {
    const parts = keyPartsOf(type).map((part): [string, Bag] => {
      const checks = part.field ? this.certainChecks(part.field, type.model) : [];
      return [nameOfPart(part, this.view), this.ofType(part.type, checks)];
    });
    const isClosed = this.io === 'output' || this.view.settings.unknown === 'error';
    const key = {
      type: 'object',
      properties: Object.fromEntries(parts),
      required: parts.map(([name]) => name),
      ...(isClosed && { additionalProperties: false }),
    };
    if (this.io === 'input') return parts.length === 1 ? { anyOf: [parts[0]![1], key] } : key;
    return isModel(type.model) ? { anyOf: [this.referTo(type.model), key] } : key;
  }

  protected ofTagged({ key, variants, fallback }: TaggedType): Bag {
    const tagged = (model: Class, tag: Bag, isRequired: boolean): Bag =>
      this.define(model, JSON.stringify([key, tag]), () => {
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

  protected ofModel(model: Class): Bag {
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

  schemaOf(field: Field, owner: Layout, holders: readonly Field[]): Bag {
    const wasInSecret = this.inSecret;
    this.inSecret ||= [field, ...holders].some(this.isSecret);
    const { description } = field.options;
    const schema = {
      ...this.ofValue(field, owner),
      ...(description !== undefined && { description }),
      ...(this.io === 'input' && !this.inSecret && defaultOf(field, owner.schema.model)),
    };
    this.inSecret = wasInSecret;
    return schema;
  }

  /** Whether to describe the other spellings that input may use for a value, too. */
  protected get showsSpellings(): boolean {
    return this.io === 'input';
  }

  /** A `@Transform` may take or give anything. */
  protected ofValue(field: Field, owner: Layout): Bag {
    return field.transformer[this.io].transforms.length > 0 ? {} : this.asDeclared(field, owner);
  }

  protected asDeclared(field: Field, owner: Layout): Bag {
    const checks = this.certainChecks(field, owner.schema.model).filter(
      (check) => !this.inSecret || !givesValueAway(check),
    );
    const schema = this.ofType(field.type, checks);
    const addsNull =
      effectOfNull(field) === 'set' && (field.type.inJson || !includes(field.type, null));
    return addsNull ? { anyOf: [schema, { type: 'null' }] } : schema;
  }

  isRequired(field: Field, owner: Layout): boolean {
    if (field.optional || field.conditional) return false;
    if (this.io === 'output') return !field.options.omitEmpty && !field.computed;
    if (field.hasDefault) return false;
    const checks = this.certainChecks(field, owner.schema.model);
    return field.hasFieldDecorator || checks.some(({ name = '' }) => !MET_BY_NOTHING.has(name));
  }

  /** The constraints that apply to every value, as opposed to those under a `@ValidateIf`. */
  private certainChecks(field: Field, model: Class): Validation[] {
    const entry: FieldChecks | undefined = checkPlanOf(model, this.view).find(
      (candidate) => candidate.field === field,
    );
    if (!entry?.conditions.every(({ name }) => name === 'isOptional')) return [];
    return [...entry.presence, ...entry.checks]
      .map(({ validation }) => validation)
      .filter(({ validateIf }) => !validateIf);
  }
}
