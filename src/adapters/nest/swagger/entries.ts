import type { Class } from '../../../../decorators/type-spec.js';
import { isList, type Bag } from '../../../support/objects.js';
import { publishedTypes } from './annotations.js';

// Swagger keeps one entry for each property of a class, for bodies and queries alike. It calls an
// entry's `type` function as a method of the property or the parameter that it is about to
// describe. That is the one moment when the two can be told apart, so entries are filled in then.

export const COMBINATORS = ['oneOf', 'anyOf', 'allOf'];

/** What OpenAPI keeps beside a parameter's schema, or Swagger itself moves into it. */
const BESIDE_SCHEMA = /^(description|examples|deprecated|style|explode|enumName|enumSchema|x-.*)$/;

/** One key of a class's written form. */
export interface Description {
  readonly name: string;
  readonly required: boolean;
  /** A finished OpenAPI schema, or else the options of an `@ApiProperty` that gives the type. */
  readonly keywords: Bag;
  readonly isTypedByUser?: boolean;
  /** The class that the value, or each of its items, is. */
  readonly direct?: Class | undefined;
}

/** The entry of a key. `stored` gives it back, with whatever Swagger has merged in from a parent. */
export function entryOf(
  property: Description,
  parameter: () => Description | undefined,
  stored: () => Bag,
): Bag {
  const { name, required, keywords } = property;
  const type = typeFunction((target) => {
    if (!('in' in target)) return fillProperty(target, property);
    const description = parameter();
    return description ? fillParameter(target, description, stored()) : dropParameter(target);
  });
  return { name, required, type, link: keywords.link };
}

/**
 * Swagger makes a component only for a class that is some property's whole type. This is such a
 * property. It takes the name of the real one, which comes later and so replaces it.
 */
export function componentPlaceholder(model: Class, key: string, realName: string): Bag {
  const type = typeFunction((target) => {
    if ('in' in target) return dropParameter(target);
    target.name = realName;
    return model;
  });
  return { name: key, required: false, type };
}

/** Swagger knows such a function by its name. */
function typeFunction(fill: (target: Bag) => unknown): () => unknown {
  const { type } = {
    type(this: Bag | void): unknown {
      return this ? fill(this) : undefined;
    },
  };
  publishedTypes.add(type);
  return type;
}

/** Returns the `type` under which Swagger leaves the keywords as they are. */
function fillProperty(target: Bag, { keywords, direct, isTypedByUser }: Description): unknown {
  const { name, required } = target;
  refill(target, { name, required, ...without(keywords, direct ? ['$ref', 'allOf'] : []) });
  if (isList(keywords.required)) target.selfRequired = required;
  if (direct) return keywords.items ? [direct] : direct;
  if (keywords.type) return isTypedByUser ? typeIn(keywords) : keywords.type;
  // Swagger gives every schema a type, but for an `Array` that has a combinator.
  if (!COMBINATORS.some((keyword) => keyword in keywords)) target.anyOf = [{}];
  return Array;
}

/** What is on the parameter but not in the stored entry comes from the route, and stands. */
function fillParameter(
  target: Bag,
  { name, keywords, isTypedByUser }: Description,
  stored: Bag,
): unknown {
  const ofRoute = without(target, Object.keys(without(stored, ['required'])));
  const own = without(keywords, ['readOnly', 'writeOnly']);
  if (isTypedByUser) {
    refill(target, { name, ...own, ...ofRoute });
    return typeIn(own);
  }
  const schema = without(
    own,
    Object.keys(own).filter((keyword) => BESIDE_SCHEMA.test(keyword)),
  );
  const nesting = schema.type === 'object' && { style: 'deepObject', explode: true };
  refill(target, { name, schema, ...nesting, ...without(own, Object.keys(schema)), ...ofRoute });
  return 'string';
}

/** A parameter with no name is replaced by the properties of its class, and this one has none. */
function dropParameter(target: Bag): unknown {
  delete target.name;
  return class {};
}

function typeIn({ type, isArray }: Bag): unknown {
  const given =
    typeof type === 'function' && type.name === 'type' ? (type as () => unknown)() : type;
  return isArray && !isList(given) ? [given] : given;
}

function refill(target: Bag, keywords: Bag): void {
  for (const keyword of Object.keys(target)) delete target[keyword];
  Object.assign(target, without(keywords, ['link', 'isArray']));
}

export function without(options: Bag, keywords: readonly string[]): Bag {
  return Object.fromEntries(Object.entries(options).filter(([key]) => !keywords.includes(key)));
}
