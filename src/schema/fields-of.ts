import type { FieldOptions } from '../../decorators/options.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Field } from './field.js';
import { layoutOf } from './layout.js';
import { DEFAULT_VIEW } from './view.js';

/** One field, as {@link fieldsOf} describes it: its declared options, and the following. */
export interface FieldInfo<Property extends string = string> extends Readonly<FieldOptions> {
  /** Its name in the class. */
  readonly property: Property;
  /** Its name outside, in formats that `tags` does not list. */
  readonly name: string;
  /** Its names in particular formats. */
  readonly tags: Readonly<Record<string, string>>;
  /** Whether it may be absent. */
  readonly optional: boolean;
  /** Whether it may be `null`. */
  readonly nullable: boolean;
  /** Whether it has an initializer. */
  readonly hasDefault: boolean;
}

/**
 * Lists a model's fields in order, inherited ones first. The list and its items are frozen.
 *
 * @example
 * const columns = fieldsOf(User).map((field) => field.tags.db ?? field.name);
 */
export function fieldsOf<T extends object>(
  model: Class<T>,
): readonly FieldInfo<keyof T & string>[] {
  const { schema } = layoutOf(model, DEFAULT_VIEW, 'input');
  return Object.freeze(schema.fields.map(describe)) as FieldInfo<keyof T & string>[];
}

function describe({ property, name, options, optional, takesNull, hasDefault }: Field): FieldInfo {
  const { tags, aliases, groups } = options;
  return Object.freeze({
    property,
    name,
    ...options,
    tags: Object.freeze({ ...tags }),
    ...(aliases && { aliases: Object.freeze([...aliases]) }),
    ...(groups && { groups: Object.freeze([...groups]) }),
    optional,
    nullable: takesNull,
    hasDefault,
  });
}
