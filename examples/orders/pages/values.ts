import { toForm } from 'fieldtag';
import type { Order } from '../order.js';

/** The text of the inputs: from a stored order, or as it was just typed. */
export type Values = FormData | URLSearchParams;

const ITEM_INDEX = /^items\[(\d+)\]/;

export function formValues(order: Order): Values {
  const values = toForm(order);
  // A date input takes no time of day.
  values.set('deliverOn', dayOf(order.deliverOn));
  return values;
}

export function dayOf(date: Date | null): string {
  return date?.toISOString().slice(0, 10) ?? '';
}

/** The indexes of the item rows that show any text. Their ids are hidden. */
export function filledRows(values: Values): number[] {
  const rows = [...values].map(([name, value]) =>
    value === '' || name.endsWith('[id]') ? undefined : rowOf(name),
  );
  return [...new Set(rows)].filter((row) => row !== undefined);
}

/** The page always has a spare row, and emptying a row removes its item. */
export function withoutBlankItems(form: FormData): FormData {
  const filled = new Set(filledRows(form));
  const kept = new FormData();
  for (const [name, value] of form) {
    const row = rowOf(name);
    if (row === undefined || filled.has(row)) kept.append(name, value);
  }
  return kept;
}

function rowOf(name: string): number | undefined {
  const index = ITEM_INDEX.exec(name)?.[1];
  return index === undefined ? undefined : Number(index);
}
