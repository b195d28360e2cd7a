import { ancestry, ownFields } from '../../../../decorators/registry.js';
import type { Class } from '../../../../decorators/type-spec.js';
import type { Field } from '../../../schema/field.js';
import { sourcesOf } from '../../../schema/lineage.js';
import type { Bag } from '../../../support/objects.js';
import { decoratorData, hasHideDecorator, pluginData } from './metadata.js';

/** What only describes a property, and so holds whatever its type and name turn out to be. */
const PROSE = /^(description|examples?|deprecated|title|externalDocs|x-(?!enumNames).*)$/;

/** The `type` functions that were published here, which a later subclass or mapped type copies. */
export const publishedTypes = new WeakSet<object>();

/** What the user has told Swagger about a field. */
export interface Annotations {
  /** Options of `@ApiProperty`. They have no `name`, and a `type` only if the user wrote one. */
  readonly options: Bag;
  readonly isDecorated: boolean;
}

/** Gathers `@ApiProperty` and the CLI plugin's prose from a class, its parents and its sources. */
export function annotationsOf(model: Class, field: Field): Annotations {
  const options: Bag = {};
  let isDecorated = false;
  for (const owner of lineageOf(model)) {
    const plugin = pluginData(owner)?.[field.property];
    const decorator = decoratorData(owner, field.property);
    Object.assign(options, proseOf(plugin));
    if (!decorator) continue;
    // Swagger's mapped types file the plugin's guesses as if the user had written them.
    const isCopy =
      field.hasFieldDecorator && ancestry(owner).length === 1 && sourcesOf(owner).length > 0;
    isDecorated ||= !isCopy;
    Object.assign(
      options,
      isCopy ? proseOf(decorator) : writtenIn(decorator, plugin, owner, field),
    );
  }
  return { options, isDecorated };
}

/** Whether a field has `@ApiHideProperty`. In Swagger 11, only the plugin's silence shows that. */
export function isHidden(
  model: Class,
  { property, computed, hasSetter, transformer }: Field,
): boolean {
  const owner = lineageOf(model).findLast(
    (each) => hasHideDecorator(each, property) || ownFields(each).some(([own]) => own === property),
  );
  if (!owner) return false;
  if (hasHideDecorator(owner, property)) return true;
  const plugin = pluginData(owner);
  const isOverlooked =
    computed ?? (hasSetter || transformer.input.excluded || transformer.output.excluded);
  return (
    plugin !== undefined && !isOverlooked && !plugin[property] && !decoratorData(owner, property)
  );
}

/** A class and all that it takes properties from, the furthest first. */
function lineageOf(model: Class): Class[] {
  return [...sourcesOf(model).flatMap(lineageOf), ...ancestry(model)];
}

function proseOf(options: Bag = {}): Bag {
  return Object.fromEntries(Object.entries(options).filter(([key]) => PROSE.test(key)));
}

/** `@ApiProperty` fills in a missing `type` from the plugin or the compiler, who know less. */
function writtenIn(decorator: Bag, plugin: Bag | undefined, owner: Class, field: Field): Bag {
  const { type, isArray, ...options } = decorator;
  delete options.name;
  const isGuess =
    type === Reflect.getMetadata('design:type', owner.prototype as object, field.property) ||
    (typeof type === 'function' && String(type) === String(plugin?.type));
  const isKnown = field.hasFieldDecorator || field.type.kind !== 'unknown';
  const isWritten =
    type !== undefined && !publishedTypes.has(type as object) && !(isGuess && isKnown);
  return { ...options, ...(isWritten && { type, isArray }) };
}
