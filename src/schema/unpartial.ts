import type { Class } from '../../decorators/type-spec.js';
import { ClassCache } from './class-cache.js';
import type { Field } from './field.js';
import { wholeOf } from './members.js';
import { aliasOf, schemaOf } from './schema.js';

const unpartialed = new ClassCache((model): Class => {
  const whole = wholeOf(model);
  if (whole === model) return model;
  return aliasOf(model, (field): Field => {
    const source = field.partial && schemaOf(whole).byProperty.get(field.property);
    if (!source) return field;
    return { ...field, type: source.type, optional: source.optional, partial: false };
  });
});

/**
 * A class as it governs an object that exists. A patch is partial anyway, so `partial` would only
 * let it clear what is required, and add incomplete objects.
 */
export function withoutPartial(model: Class): Class {
  return unpartialed.get(model);
}
