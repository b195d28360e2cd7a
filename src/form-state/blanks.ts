import { isBlankRow } from '../codec/read/blank-rows.js';
import { Verbatim } from '../codec/read/input.js';
import { Context } from '../errors/context.js';
import { textViewOf } from '../schema/field-view.js';
import type { View } from '../schema/view.js';
import type { Form } from './control.js';
import type { Place } from './places.js';
import type { Cell } from './sheet.js';

/** Remembers {@link isDropped}, since each control of a row asks it about the whole row. */
const dropped = new WeakMap<Cell, boolean>();

/** The view in which a place is read, with the text options of the fields on the way to it. */
export function viewAt({ parent, declared }: Place, view: View): View {
  const outer = parent ? viewAt(parent, view) : view;
  return declared ? textViewOf(declared.field, declared.model, outer) : outer;
}

/** Whether binding would pass over this row or section, as the form has it now. */
export function isDropped(place: Place, { sheet, view }: Form): boolean {
  const cell = sheet.at(place.keys);
  if (!cell) return true;
  if (!dropped.has(cell)) {
    const own = viewAt(place, view);
    const isBlank =
      cell.children.size === 0
        ? !cell.isFilled && own.textRules.blank === 'absent'
        : isBlankRow(place.type, inputOf(cell), own, new Context(undefined), 0);
    dropped.set(cell, isBlank);
  }
  return dropped.get(cell)!;
}

/** Whether nobody has filled in this row or section. */
export function isUnused(place: Place, form: Form): boolean {
  return !form.sheet.at(place.keys)?.isFilled || isDropped(place, form);
}

/** A cell as the readers would get it. Of a secret, it only says whether there was one. */
function inputOf({ children, texts, isFilled }: Cell): unknown {
  if (children.size > 0)
    return Object.fromEntries([...children].map(([key, child]) => [key, inputOf(child)]));
  if (texts.length > 0) return texts.length === 1 ? texts[0] : texts;
  return isFilled ? new Verbatim(true) : '';
}
