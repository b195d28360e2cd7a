import type { Class } from '../../../../decorators/type-spec.js';
import { modelsIn } from '../../../schema/reachable.js';
import { isSecret } from '../../../standard/shown-values.js';
import type { Bag } from '../../../support/objects.js';
import { annotationsOf } from './annotations.js';
import {
  asParameter,
  asProperty,
  COMBINATORS,
  lazily,
  mentioning,
  SHAPE,
  without,
} from './lazy-types.js';
import { BODY_VIEW, byKey, membersOf, type Member } from './members.js';
import type { Properties } from './metadata.js';
import { pathOf, schemaOfKey } from './schemas.js';

/** Starts the keys that are no property of the class. */
const EXTRA_KEY = 'fieldtag:';

const OF_ANY_TYPE = ['description', 'nullable', 'readOnly', 'writeOnly'];

/** A class as the options of `@ApiProperty`, with the classes that they refer to. */
export function describeModel(model: Class): { properties: Properties; referenced: Class[] } {
  const properties: Properties = {};
  const all: Class[] = [];
  for (const [outsideKey, members] of byKey(membersOf(model, BODY_VIEW, ['input', 'output']), 0)) {
    const name = String(outsideKey);
    const { field, owner, holders, place } = members[0]!;
    const key = holders.length === 0 && place.length === 1 ? field.property : EXTRA_KEY + name;
    const referenced = new Set<Class>();
    const schema = schemaOfKey(members, BODY_VIEW, referenced);
    const given = place.length === 1 ? annotationsOf(owner.schema.model, field).options : {};
    const required = isRequired(members, given);
    const options = optionsFor(members[0]!, given);
    all.push(...referenced);

    if (hasOwnShape(members[0]!, options)) {
      const isTransformed = field.transformer.output.transforms.length > 0;
      const outdated = isTransformed ? Object.keys(without(schema, OF_ANY_TYPE)) : SHAPE;
      properties[key] = { ...without(schema, outdated), ...options, name, required };
      continue;
    }
    const described = { ...schema, ...without(options, SHAPE) };
    const direct = [...referenced].find((each) => isDirectReference(schema, each));
    [...referenced].forEach((nested, index) => {
      const extra = `${EXTRA_KEY}${name}:${index}`;
      if (nested !== direct) properties[extra] = mentioning(nested, extra, name);
    });
    properties[key] = lazily(
      name,
      required,
      (property) => asProperty(property, described, direct),
      (parameter) => asParameter(parameter, model, key, members[0]!, options),
    );
  }
  return { properties, referenced: all };
}

/** The user may call a required field optional, or one with a default required. */
function isRequired(members: readonly Member[], { required }: Bag): boolean {
  if (typeof required === 'boolean') return required && !members[0]!.field.optional;
  return members.some((member) => member.isRequired);
}

function optionsFor({ field, holders }: Member, given: Bag): Bag {
  const hidesValue = [field, ...holders].some(isSecret);
  return without(given, hidesValue ? ['required', 'default'] : ['required']);
}

/** The user's own type stands, except for a model, which a derived class may have replaced. */
function hasOwnShape({ field }: Member, options: Bag): boolean {
  if (!['type', ...COMBINATORS].some((keyword) => keyword in options)) return false;
  const { input, output } = field.transformer;
  return (
    (modelsIn(field.type).length === 0 && !field.options.ref) ||
    input.transforms.length + output.transforms.length > 0
  );
}

function isDirectReference(schema: Bag, model: Class): boolean {
  const [only, second] = (schema.allOf ?? [schema.items ?? schema]) as Bag[];
  return !second && only!.$ref === pathOf(model);
}
