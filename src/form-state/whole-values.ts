import { notesFor } from '../copy/input-notes.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { isRead, isShown } from '../schema/layout.js';
import { schemaOf } from '../schema/schema.js';
import type { View } from '../schema/view.js';
import { isList, isMap, isPlain } from '../support/objects.js';
import { shownView } from './places.js';

/**
 * Notes that the records, the untyped objects and the JSON of a bound form are whole. A browser sends nothing
 * for an entry that was emptied, so a patch that merged them would never remove one.
 */
export function noteWholeValues(
  value: unknown,
  view: View,
  isJson = false,
  seen = new Set<unknown>(),
): void {
  const model = modelOf(value);
  const isDictionary = isPlain(value) || isMap(value);
  if (!(model || isDictionary || isList(value)) || seen.size === seen.add(value).size) return;
  if (isDictionary || (model && isJson))
    notesFor(value as object).sentWhole = isJson ? 'as JSON' : 'as inputs';
  if (!model) {
    const parts = isMap(value) ? value.values() : Object.values(value as object);
    for (const part of parts) noteWholeValues(part, view, isJson, seen);
    return;
  }
  for (const field of schemaOf(model).fields) {
    const { property, type, partial, options } = field;
    if (type.kind === 'scalar' || options.ref || options.rest || partial) continue;
    if (isRead(field, model, view) && isShown(field, model, shownView(view)))
      noteWholeValues(readProperty(value as object, property), view, isJson || !!type.inJson, seen);
  }
}
