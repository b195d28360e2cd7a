import { variantFor } from '../codec/write/unions.js';
import { mayBeObject, pairsOf, type Type } from '../schema/type.js';
import { isBag, isMap, isPlain } from '../support/objects.js';

/**
 * The type as which a patch merges into this value, or `undefined` if a patch replaces it.
 * `diff` asks too, so that it never writes a partial object where a whole one is needed.
 */
export function mergedAs(type: Type, value: unknown): Type | undefined {
  switch (type.kind) {
    case 'model':
    case 'record':
      return isBag(value) ? type : undefined;
    case 'map':
      return isMap(value) && !pairsOf(type) ? type : undefined;
    case 'tagged':
      return variantFor(type, value) || (type.fallback && isBag(value)) ? type : undefined;
    case 'unknown':
      return isPlain(value) || isMap(value) ? type : undefined;
    case 'union': {
      // With two members that take an object, a partial one would not say which is meant.
      const [only, other] = type.members.filter(mayBeObject);
      return only && !other ? mergedAs(only, value) : undefined;
    }
    default:
      return undefined;
  }
}
