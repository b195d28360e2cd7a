import { entriesShownBy, modelsOfSource } from '../instance/map-source.js';
import { schemaOf } from '../schema/schema.js';
import type { Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isBag, isEmpty, isObject } from '../support/objects.js';
import { isBlank } from '../values/string.js';

/** Data deeper than this may hold itself. */
const DEEPEST_BLANK = 8;

/** Whether a form shows a value as empty inputs, which its user cannot have emptied. */
export function looksBlank(value: unknown, type: Type, view: View, depth = 0): boolean {
  if (depth > 0 && value === false) return true;
  if (!isBag(value))
    return isObject(value) ? isEmpty(value) : (value ?? '') === '' || isBlank(value);
  const source = { value, type };
  // The form's class may show only some of what the held object has.
  const model = modelsOfSource(source).at(-1);
  const shown = model && schemaOf(model).byProperty;
  return (
    depth < DEEPEST_BLANK &&
    entriesShownBy(source, view.adjust({ trusted: false })).every(([key, part]) => {
      const field = shown?.get(String(key));
      return (
        (!!shown && !field) || looksBlank(part.value, field?.type ?? part.type, view, depth + 1)
      );
    })
  );
}
