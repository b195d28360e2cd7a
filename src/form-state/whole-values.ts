import { notesFor } from '../copy/input-notes.js';
import { itemOf, type Source } from '../instance/map-source.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { isRead, isShown } from '../schema/layout.js';
import { schemaOf } from '../schema/schema.js';
import { takesFiles } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isList, isMap, isPlain } from '../support/objects.js';
import { shownView } from './places.js';

/**
 * Notes that the records, the untyped objects and the JSON of a bound form are whole. A browser sends nothing
 * for an entry that was emptied, so a patch that merged them would never remove one.
 */
export function noteWholeValues(
  source: Source,
  view: View,
  isJson = false,
  seen = new Set<unknown>(),
): void {
  const { value, type } = source;
  const model = modelOf(value);
  const isDictionary = isPlain(value) || isMap(value);
  if (!(model || isDictionary || isList(value)) || seen.size === seen.add(value).size) return;
  // No page shows a stored file.
  if ('item' in type && takesFiles(type.item)) return;
  if (isDictionary || (model && isJson)) {
    const { type: item } = itemOf(source, '', undefined);
    notesFor(value as object).sentWhole = { isJson, item };
  }
  if (!model) {
    const parts = isMap(value) ? [...value.values()] : Object.values(value as object);
    parts.forEach((part, i) =>
      noteWholeValues(itemOf(source, isList(value) ? i : '', part), view, isJson, seen),
    );
    return;
  }
  for (const field of schemaOf(model).fields) {
    const { property, type: inside, partial, options } = field;
    if (inside.kind === 'scalar' || options.ref || options.rest || partial) continue;
    if (!isRead(field, model, view) || !isShown(field, model, shownView(view))) continue;
    const part = { value: readProperty(value as object, property), type: inside };
    if (part.value === null && inside.kind === 'model' && !isJson && !inside.inJson) {
      const notes = notesFor(value as object);
      notes.blankSections = new Map(notes.blankSections).set(property, inside);
    }
    noteWholeValues(part, view, isJson || !!inside.inJson, seen);
  }
}
