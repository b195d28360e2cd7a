import { ownEntry } from '../../../../decorators/registry.js';
import type { Class } from '../../../../decorators/type-spec.js';
import type { Bag } from '../../../support/objects.js';

// Where `@nestjs/swagger` 11 and 12 keep what they know of a class.

/** The static that Swagger calls before it describes a class. Its CLI plugin writes one too. */
export const FACTORY = '_OPENAPI_METADATA_FACTORY';
const KEYS = 'swagger/apiModelPropertiesArray';
const SCHEMA = 'swagger/apiSchema';
const PROPERTY = 'swagger/apiModelProperties';

/** The options of `@ApiProperty`, by property. */
export type Properties = Record<string, Bag>;

/** The factories of the CLI plugin, for the classes whose static now leads here. */
export const pluginFactories = new WeakMap<Class, (() => Properties) | undefined>();

/** What `@ApiProperty` had said of the properties that {@link publish} has overwritten. */
const overwritten = new WeakMap<Class, Map<string, Bag | undefined>>();

/** What the CLI plugin found on this very class, if it ran. */
export function pluginData(model: Class): Properties | undefined {
  if (pluginFactories.has(model)) return pluginFactories.get(model)?.();
  return Object.hasOwn(model, FACTORY)
    ? (model as unknown as Record<string, () => Properties>)[FACTORY]!()
    : undefined;
}

/** What `@ApiProperty` says on this very class. */
export function decoratorData(model: Class, property: string): Bag | undefined {
  const kept = overwritten.get(model);
  if (kept?.has(property)) return kept.get(property);
  return Reflect.getOwnMetadata(PROPERTY, model.prototype as object, property) as Bag | undefined;
}

export function hasHideDecorator(model: Class, property: string): boolean {
  return Reflect.hasOwnMetadata(
    'swagger/apiModelPropertyHidden',
    model.prototype as object,
    property,
  );
}

/** Whether Swagger has anything of its own to say about a class. */
export function isDocumented(model: Class): boolean {
  return FACTORY in model || Reflect.hasMetadata(KEYS, model.prototype as object);
}

/** The name of a class's component. Two picks from one class must not share one. */
export function componentName(model: Class): string {
  const given = (Reflect.getOwnMetadata(SCHEMA, model) as Bag[] | undefined)?.at(-1)?.name;
  const derivation = ownEntry(model)?.derivation;
  if (given !== undefined || !derivation) return (given as string | undefined) ?? model.name;
  const { how, source, properties, itemKey = '' } = derivation;
  const words = [how, componentName(source), ...properties, itemKey];
  return words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('')
    .replace(/[^\w.-]/g, '_');
}

/** Tells Swagger of that name, as `@ApiSchema` would. */
export function nameComponent(model: Class): void {
  if (Reflect.hasOwnMetadata(SCHEMA, model) || !ownEntry(model)?.derivation) return;
  Reflect.defineMetadata(SCHEMA, [{ name: componentName(model) }], model);
}

/** Makes these the properties of a class. */
export function publish(model: Class, properties: Properties): void {
  const kept = overwritten.get(model) ?? new Map<string, Bag | undefined>();
  for (const [key, options] of Object.entries(properties)) {
    kept.set(key, decoratorData(model, key));
    Reflect.defineMetadata(PROPERTY, options, model.prototype as object, key);
  }
  overwritten.set(model, kept);
  blockPluginKeys(
    model,
    Object.keys(properties).map((key) => `:${key}`),
  );
}

/** What Swagger holds for a property now, with whatever it has merged in from a parent. */
export function published(model: Class, key: string): Bag {
  return Reflect.getMetadata(PROPERTY, model.prototype as object, key) as Bag;
}

/**
 * Swagger adds each property that a parent's or a subclass's plugin data names, unless the list
 * includes it. Those that are no fields must stay out, so this list claims to include everything.
 */
export function blockPluginKeys(
  model: Class,
  keys = (Reflect.getMetadata(KEYS, model.prototype as object) ?? []) as string[],
): void {
  const closed = Object.assign([...keys], { includes: () => true });
  Reflect.defineMetadata(KEYS, closed, model.prototype as object);
}
