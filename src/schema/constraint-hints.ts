import { enumValues } from '../../decorators/t.js';
import type { EnumValue } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import { isList, isObject } from '../support/objects.js';
import { booleanConverter } from '../values/boolean.js';
import type { Converter } from '../values/converter.js';
import { dateConverter } from '../values/date.js';
import { enumConverter } from '../values/enum.js';
import { numberConverter } from '../values/number.js';
import { stringConverter } from '../values/string.js';
import { scalar, type ScalarType } from './type.js';

/** Constraints that only one type can meet. */
const IMPLIED: [RegExp, Converter][] = [
  [/^(isBoolean)$/, booleanConverter],
  [/^(isInt|isNumber|min|max|isPositive|isNegative|isDivisibleBy)$/, numberConverter],
  [/^(isDate|minDate|maxDate)$/, dateConverter],
  [
    /^(is(Date|Number|Boolean)?String|(is|min|max)Length|matches|contains|is(Email|Url|Uuid|Iso8601|RFC3339|Decimal|Json|Jwt|Base64|Alpha|Alphanumeric|PhoneNumber|MobilePhone|MongoId|Ip|Port|HexColor|StrongPassword))$/,
    stringConverter,
  ],
];
const LIST_ONLY = /^(isArray|array(MinSize|MaxSize|NotEmpty|Unique|Contains|NotContains))$/;

/** The type that constraints such as `@IsString` demand, if they agree on one. */
export function impliedType(validations: readonly Validation[]): ScalarType | undefined {
  const implied = IMPLIED.filter(([names]) =>
    validations.some(({ name = '' }) => names.test(name)),
  );
  return implied.length === 1 ? scalar(implied[0]![1]) : undefined;
}

/** The values that an `@IsEnum` or `@IsIn` allows, if all are primitive. */
export function allowedValues({ name, constraints }: Validation): EnumValue[] | undefined {
  const source = constraints?.[0];
  const applies = name === 'isEnum' ? isObject(source) : name === 'isIn' && isList(source);
  const values = applies ? enumValues(source as object) : undefined;
  const isPrimitive = (value: unknown): boolean =>
    value === null || ['string', 'number', 'boolean'].includes(typeof value);
  return values?.every(isPrimitive) ? values : undefined;
}

export function impliedEnum(validations: readonly Validation[]): ScalarType | undefined {
  const values = validations.map(allowedValues).find(Boolean);
  return values && scalar(enumConverter(values));
}

/** Whether constraints on each item say that the items are lists. */
export function impliesListOfLists(validations: readonly Validation[]): boolean {
  return validations.some(({ name = '', each }) => each && LIST_ONLY.test(name));
}

export function impliesList(validations: readonly Validation[]): boolean {
  return validations.some(({ name = '', each }) => !each && LIST_ONLY.test(name));
}
