import type { Class } from '../../../../decorators/type-spec.js';
import { modelsIn } from '../../../schema/type.js';
import { isSecretInDocument } from '../../../standard/shown-values.js';
import type { Bag } from '../../../support/objects.js';
import { annotationsOf } from './annotations.js';
import {
  COMBINATORS,
  entryOf,
  componentPlaceholder,
  without,
  type Description,
} from './entries.js';
import { BODY_VIEW, byKey, membersOf, PARAMETER_VIEW, type Member } from './members.js';
import { published, type Properties } from './metadata.js';
import { pathOf, schemaOfKey } from './schemas.js';

/** Starts the keys that are no property of the class. */
const EXTRA_KEY = 'fieldtag:';

/** The keywords that say what kind of value it is. */
const SHAPE = [
  'type',
  '$ref',
  'items',
  'enum',
  'properties',
  'required',
  'additionalProperties',
  'discriminator',
  ...COMBINATORS,
];
const OF_ANY_SHAPE = ['description', 'nullable', 'readOnly', 'writeOnly'];

/** A class as the options of `@ApiProperty`, with the classes that they refer to. */
export function describeModel(model: Class): { properties: Properties; referenced: Class[] } {
  const properties: Properties = {};
  const all: Class[] = [];
  for (const members of byKey(membersOf(model, BODY_VIEW, ['input', 'output']), 0).values()) {
    const { field, holders, place } = members[0]!;
    const referenced = new Set<Class>();
    const property = describe(members, schemaOfKey(members, BODY_VIEW, referenced));
    const { name, keywords } = property;
    const direct = [...referenced].find((each) => isDirectReference(keywords, each));
    for (const nested of referenced) {
      const extra = `${EXTRA_KEY}${name}:${all.push(nested)}`;
      if (nested !== direct) properties[extra] = componentPlaceholder(nested, extra, name);
    }
    const key = holders.length === 0 && place.length === 1 ? field.property : EXTRA_KEY + name;
    properties[key] = entryOf(
      { ...property, direct },
      () => describeParameter(model, members[0]!),
      () => published(model, key),
    );
  }
  return { properties, referenced: all };
}

/** The member as a query has it, under its name there, unless input cannot set it. */
function describeParameter(model: Class, { field }: Member): Description | undefined {
  const members = [...byKey(membersOf(model, PARAMETER_VIEW, ['input']), 0).values()].find(
    (group) => group.some((member) => member.field === field),
  );
  return members && describe(members, schemaOfKey(members, PARAMETER_VIEW));
}

/** The schema of the members under one key, with what the user has told Swagger on top. */
function describe(members: readonly Member[], schema: Bag): Description {
  const { field, owner, holders, place } = members[0]!;
  const given = place.length === 1 ? annotationsOf(owner.schema.model, field).options : {};
  const options = without(given, [
    'required',
    ...([field, ...holders].some(isSecretInDocument) ? ['default'] : []),
  ]);
  const name = String(place[0]);
  // The user may call a required field optional, or one with a default required.
  const required =
    typeof given.required === 'boolean'
      ? given.required && !field.optional
      : members.some((member) => member.isRequired);

  // The user's own type stands, except for a model, which a derived class may have replaced.
  const { input, output } = field.transformer;
  const isTransformed = input.transforms.length + output.transforms.length > 0;
  const isTypedByUser =
    ['type', ...COMBINATORS].some((keyword) => keyword in options) &&
    (isTransformed || (modelsIn(field.type).length === 0 && !field.options.ref));
  if (!isTypedByUser)
    return { name, required, keywords: { ...schema, ...without(options, SHAPE) } };
  const outdated = isTransformed ? Object.keys(without(schema, OF_ANY_SHAPE)) : SHAPE;
  return { name, required, keywords: { ...without(schema, outdated), ...options }, isTypedByUser };
}

function isDirectReference(schema: Bag, model: Class): boolean {
  const [only, second] = (schema.allOf ?? [schema.items ?? schema]) as Bag[];
  return !second && only?.$ref === pathOf(model);
}
