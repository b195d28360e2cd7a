import type { Validation } from '../../decorators/validator-registry.js';
import { allowedValues } from '../schema/constraint-hints.js';
import { isListType, isScalarOf, type Type } from '../schema/type.js';
import { isList, isObject, type Bag } from '../support/objects.js';
import { intConverter, numberConverter } from '../values/number.js';
import { stringConverter } from '../values/string.js';

type Translation = (first: unknown, second: unknown) => Bag | false;

const FOR_TEXT: Record<string, Translation> = {
  minLength: (minLength) => ({ minLength }),
  maxLength: (maxLength) => ({ maxLength }),
  isLength: (minLength, maxLength) => ({
    minLength,
    ...(maxLength !== undefined && { maxLength }),
  }),
  isNotEmpty: () => ({ minLength: 1 }),
  isEmail: (options) => options === undefined && { format: 'email' },
  isUuid: () => ({ format: 'uuid' }),
  contains: (part) => ({ pattern: String(part).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') }),
  matches: (pattern, modifiers) => {
    const { source, flags } = new RegExp(pattern as RegExp, modifiers as string | undefined);
    return /^u?$/.test(flags) && isUnicodePattern(source) && { pattern: source };
  },
};

const FOR_NUMBERS: Record<string, Translation> = {
  isInt: () => ({ type: 'integer' }),
  min: (minimum) => ({ minimum }),
  max: (maximum) => ({ maximum }),
  isPositive: () => ({ exclusiveMinimum: 0 }),
  isNegative: () => ({ exclusiveMaximum: 0 }),
  isDivisibleBy: (multipleOf) => Number.isInteger(multipleOf) && { multipleOf },
};

const FOR_LISTS: Record<string, Translation> = {
  arrayMinSize: (minItems) => ({ minItems }),
  arrayMaxSize: (maxItems) => ({ maxItems }),
  arrayNotEmpty: () => ({ minItems: 1 }),
};

const FOR_PRIMITIVES: Record<string, Translation> = {
  equals: (value) => !isObject(value) && { const: value },
  notEquals: (value) => !isObject(value) && { not: { const: value } },
  isNotIn: (values) => isList(values) && values.length > 0 && { not: { enum: [...values] } },
};

/** Validators compile patterns with the `u` flag, which refuses some escapes that are fine without. */
function isUnicodePattern(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode;
  } catch {
    return false;
  }
}

/** A constraint judges the value in the object, so it translates only where that is also the JSON. */
function isWrittenAsItIs(type: Type): boolean {
  return type.kind === 'scalar' && type.converter.guard !== undefined;
}

function keywordsFor(validation: Validation, type: Type): Bag | false | undefined {
  const { name = '', constraints = [] } = validation;
  if (name === 'arrayUnique') {
    return type.kind === 'list' && isWrittenAsItIs(type.item) && { uniqueItems: true };
  }
  const values = isWrittenAsItIs(type) && allowedValues(validation);
  if (values) return { enum: values };
  const translations = {
    ...(isWrittenAsItIs(type) && FOR_PRIMITIVES),
    ...(isScalarOf(type, stringConverter) && FOR_TEXT),
    ...((isScalarOf(type, numberConverter) || isScalarOf(type, intConverter)) && FOR_NUMBERS),
    ...(isListType(type) && FOR_LISTS),
  };
  return Object.hasOwn(translations, name) && translations[name]!(constraints[0], constraints[1]);
}

/** Adds to a schema what JSON Schema can say of these constraints. */
export function constrain(schema: Bag, type: Type, validations: readonly Validation[]): Bag {
  const result = { ...schema };
  for (const validation of validations) {
    for (const [keyword, value] of Object.entries(keywordsFor(validation, type) || {})) {
      const held = result[keyword];
      if (held === undefined || keyword === 'type') result[keyword] = value;
      else if (typeof held === 'number' && /^(min|max)/.test(keyword)) {
        result[keyword] = (keyword.startsWith('min') ? Math.max : Math.min)(held, value as number);
      } else result.allOf = [...((result.allOf as Bag[] | undefined) ?? []), { [keyword]: value }];
    }
  }
  return result;
}
