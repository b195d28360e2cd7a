import { instantiate } from '../../decorators/registry.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Validation } from '../../decorators/validator-registry.js';
import { factsOf } from '../schema/facts.js';
import { isWithheld, type Field } from '../schema/field.js';
import { reachableModels } from '../schema/reachable.js';
import { schemaOf } from '../schema/schema.js';
import { isMasked } from '../schema/transformer-rules.js';
import type { View } from '../schema/view.js';
import type { Bag } from '../support/objects.js';

// A schema is published, so it shows no value that the writers would keep back.

/** Whether output leaves a field out, or masks it with a `@Transform` that input does not have. */
export function isSecret(field: Field): boolean {
  return isWithheld(field) || isMasked(field.transformer);
}

/** A published document is for every reader, whatever groups a response may name. */
export function isSecretInDocument(field: Field): boolean {
  const { options, transformer } = field;
  return isSecret(field) || Boolean(options.groups?.length || transformer.expose?.groups?.length);
}

/** `@Equals(code)` would spell out the one value that a field can have. */
export function givesValueAway({ name }: Validation): boolean {
  return name === 'equals';
}

/** A field's default as a keyword, if it is plain data and the same in each instance. */
export function defaultOf({ property, hasDefault, type }: Field, model: Class): Bag | undefined {
  if (!hasDefault || type.kind !== 'scalar' || !type.converter.guard) return undefined;
  const [first, second] = [model, model].map((m) => (instantiate(m) as Bag)[property]);
  return first === second ? { default: first } : undefined;
}

/** Whether the schema of a model, or of one inside it, may hold a field's value. */
export function showsValues(model: Class, view: View, io: 'input' | 'output'): boolean {
  return reachableModels({ kind: 'model', model }, view, io).some((each) =>
    schemaOf(each).fields.some(
      (field) =>
        defaultOf(field, each) ??
        factsOf(each).get(field.property)!.validations.some(givesValueAway),
    ),
  );
}
