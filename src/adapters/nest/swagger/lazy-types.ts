import type { Class } from '../../../../decorators/type-spec.js';
import { isList, type Bag } from '../../../support/objects.js';
import { publishedTypes } from './annotations.js';
import { byKey, membersOf, PARAMETER_VIEW, type Member } from './members.js';
import { published } from './metadata.js';
import { schemaOfKey } from './schemas.js';

export const COMBINATORS = ['oneOf', 'anyOf', 'allOf'];
/** The keywords that say what kind of value it is. */
export const SHAPE = [
  'type',
  '$ref',
  'items',
  'enum',
  'properties',
  'additionalProperties',
  'discriminator',
  ...COMBINATORS,
];
/** What OpenAPI keeps beside a parameter's schema, and Swagger moves there if it must. */
const OF_PARAMETER = /^(description|examples?|deprecated|style|explode|enumName|enumSchema|x-.*)$/;

/**
 * Swagger calls a function named `type` as a method of the property or the parameter that it is
 * about to describe. That is the one moment when the two can be told apart.
 */
export function lazily(
  name: string,
  required: boolean,
  ofProperty: (property: Bag) => unknown,
  ofParameter: (parameter: Bag) => unknown,
): Bag {
  const options = {
    name,
    required,
    type(this: Bag | undefined): unknown {
      if (!this) return undefined;
      return 'in' in this ? ofParameter(this) : ofProperty(this);
    },
  };
  publishedTypes.add(options.type);
  return options;
}

/**
 * Swagger makes a component only for a class that is some property's whole type. This is such a
 * property. It takes the name of the real one, which comes later and so replaces it.
 */
export function mentioning(model: Class, key: string, realName: string): Bag {
  const ofProperty = (property: Bag): Class => {
    property.name = realName;
    return model;
  };
  return lazily(key, false, ofProperty, dropParameter);
}

/** Fills in a property, and returns the `type` under which Swagger leaves it as it is. */
export function asProperty(property: Bag, schema: Bag, direct: Class | undefined): unknown {
  const { name, required } = property;
  for (const keyword of Object.keys(property)) delete property[keyword];
  Object.assign(property, { name, required }, direct ? without(schema, ['$ref', 'allOf']) : schema);
  if (isList(schema.required)) property.selfRequired = required;
  if (direct) return schema.items ? [direct] : direct;
  if (schema.type) return schema.type;
  // Swagger gives every schema a type, but for an `Array` that has a combinator.
  if (!COMBINATORS.some((keyword) => keyword in schema)) property.anyOf = [{}];
  return Array;
}

/** Fills in a query or route parameter. What an `@ApiQuery` says of it stands. */
export function asParameter(
  parameter: Bag,
  model: Class,
  key: string,
  { field }: Member,
  options: Bag,
): unknown {
  const [name, members] =
    [...byKey(membersOf(model, PARAMETER_VIEW, ['input']), 0)].find(([, group]) =>
      group.some((member) => member.field === field),
    ) ?? [];
  if (!members) return dropParameter(parameter);
  const all = { ...schemaOfKey(members, PARAMETER_VIEW), ...without(options, SHAPE) };
  const outer = Object.keys(all).filter((keyword) => OF_PARAMETER.test(keyword));
  const schema = without(all, [...outer, 'readOnly', 'writeOnly']);
  const stated = without(
    parameter,
    Object.keys(published(model, key)).filter((k) => k !== 'required'),
  );
  for (const keyword of Object.keys(parameter)) delete parameter[keyword];
  const nesting = schema.type === 'object' && { style: 'deepObject', explode: true };
  const beside = Object.fromEntries(outer.map((keyword) => [keyword, all[keyword]]));
  Object.assign(parameter, { name, schema, ...nesting, ...beside, ...stated });
  return 'string';
}

/** A parameter with no name is replaced by the properties of its class, and this one has none. */
function dropParameter(parameter: Bag): unknown {
  delete parameter.name;
  return class {};
}

export function without(options: Bag, keywords: readonly string[]): Bag {
  return Object.fromEntries(Object.entries(options).filter(([key]) => !keywords.includes(key)));
}
