import { SchemaError } from '../../decorators/schema-error.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import { isList, isMap, isSet } from '../support/objects.js';
import { converterOfClass, converterOfValue } from '../values/scalars.js';
import { stringConverter } from '../values/string.js';
import { impliedEnum, impliedType, impliesList, impliesListOfLists } from './constraint-hints.js';
import { isModel, modelOf, type Facts } from './facts.js';
import { listOf, resolveType } from './resolve-type.js';
import type { TypeRule } from './transformer-registry.js';
import { scalar, UNKNOWN, type Type } from './type.js';

/**
 * The type of a property that was given none: from `@Type`, `design:type`, its initial value or its
 * constraints, in that order. `undefined` when none of them settles it.
 */
export function inferType(facts: Facts, initial: unknown, where: string): Type | undefined {
  const { transformer, validations } = facts;
  const designType = facts.designType ?? transformer.type?.reflectedType;
  const named = transformer.type && typeOfRule(transformer.type, where);
  const known = typeOfClass(designType) ?? typeOfValue(initial);
  const ofValue = validations.filter(({ each }) => !each);
  const ofItems = validations.filter(({ each, type }) => each && type !== 'nestedValidation');

  // class-validator accepts what has no type, so only a bare `@field()` must find one.
  const isNested = validations.some(({ type }) => type === 'nestedValidation');
  const anything = facts.declaration || isNested ? undefined : UNKNOWN;

  const listOfNamed = (item: Type): Type => {
    const isCast = item.kind === 'scalar' && !facts.declaration;
    return isCast || impliesListOfLists(validations)
      ? { kind: 'list', item, nests: true }
      : listOf(item);
  };

  const container = containerOf(designType, initial, validations);
  if (container ?? (!known && ofItems.length > 0)) {
    const knownItem = known?.kind === 'list' ? known.item : undefined;
    const item =
      (named === ANY_MAP && container === Map ? UNKNOWN : named) ??
      knownItem ??
      hintedType(ofItems) ??
      anything;
    if (!item) return undefined;
    if (container === Map) return { kind: 'map', key: scalar(stringConverter), item };
    return container === Set ? { kind: 'set', item } : named ? listOfNamed(item) : listOf(item);
  }

  if (named) {
    const isSingle = known ?? hintedType(ofValue);
    // class-transformer applies `@Type` to a value and to a list of them alike.
    return isSingle || named === UNKNOWN
      ? named
      : { kind: 'union', members: [named, listOfNamed(named)] };
  }
  // `@IsDateString() day: Date` holds text under class-validator; as a `Date` it could never pass.
  const implied = known?.kind === 'scalar' ? impliedType([...ofValue, ...ofItems]) : undefined;
  return implied ?? known ?? hintedType(ofValue) ?? anything;
}

function hintedType(validations: readonly Validation[]): Type | undefined {
  return impliedType(validations) ?? impliedEnum(validations);
}

function containerOf(
  designType: unknown,
  initial: unknown,
  validations: readonly Validation[],
): unknown {
  if (designType === Array || isList(initial)) return Array;
  if (designType === Set || isSet(initial)) return Set;
  if (designType === Map || isMap(initial)) return Map;
  return impliesList(validations) ? Array : undefined;
}

function typeOfClass(type: unknown): Type | undefined {
  if (typeof type !== 'function' || !type.prototype) return undefined;
  const converter = converterOfClass(type);
  if (converter) return scalar(converter);
  return isModel(type as Class) ? { kind: 'model', model: type as Class } : undefined;
}

function typeOfValue(value: unknown): Type | undefined {
  if (isList(value)) {
    const classes = new Set(value.map((item) => (item as object | null)?.constructor));
    const item = classes.size === 1 ? typeOfClass([...classes][0]) : undefined;
    return item && listOf(item);
  }
  const converter = converterOfValue(value);
  return converter ? scalar(converter) : typeOfClass(modelOf(value));
}

/** The class that a `@Type` names, whatever the input. */
export function classNamedBy({ typeFunction }: TypeRule, where: string): unknown {
  const refuse = (): never => {
    throw new SchemaError(
      `${where}: this @Type picks its class from the input, which cannot be planned. Use a discriminator or t.tagged`,
    );
  };
  return typeFunction?.(new Proxy({}, { get: refuse }));
}

const ANY_MAP: Type = { kind: 'map', key: scalar(stringConverter), item: UNKNOWN };

function typeOfRule(rule: TypeRule, where: string): Type | undefined {
  const { typeFunction, options } = rule;
  if (!typeFunction) return undefined;
  const named = classNamedBy(rule, where);
  if (named === Map) return ANY_MAP;
  const isOpaque = named === Object || named === Array || named === Set || isBuffer(named);
  const base = isOpaque ? UNKNOWN : resolveType(named, where);
  if (!options?.discriminator) return base;
  const { property, subTypes } = options.discriminator;
  return {
    kind: 'tagged',
    key: property,
    variants: new Map(subTypes.map(({ name, value }) => [String(name), value as Class])),
    fallback: base.kind === 'model' && isModel(base.model) ? base.model : undefined,
    keepsKey: options.keepDiscriminatorProperty === true,
    needsTag: false,
  };
}

/** Node's `Buffer`, which the core cannot name. */
export function isBuffer(type: unknown): type is { from(text: string): unknown } {
  return typeof type === 'function' && type.name === 'Buffer' && 'from' in type;
}
