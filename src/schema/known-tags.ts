import type { Class } from '../../decorators/type-spec.js';
import type { TaggedType } from './type.js';

// An entity and its DTO each have variants of their own. One that has no field for its tag is known
// to the other's union only by the tag that its class has in its own.

const tagsByClass = new WeakMap<Class, Set<string>>();

/** Notes which tag each variant of a union has. */
export function withTagsNoted(type: TaggedType): TaggedType {
  for (const [tag, model] of type.variants)
    tagsByClass.set(model, (tagsByClass.get(model) ?? new Set<string>()).add(tag));
  return type;
}

/** The one tag of this union that an instance's class has in another. */
export function tagElsewhere(model: Class | undefined, type: TaggedType): string | undefined {
  const { fallback, variants } = type;
  if (!model || model === fallback || (fallback && model.prototype instanceof fallback))
    return undefined;
  const [tag, other] = [...(tagsByClass.get(model) ?? [])].filter((each) => variants.has(each));
  return other === undefined ? tag : undefined;
}
