import { isList } from '../../support/objects.js';

/** A form's values by field name. A repeated field holds a list. */
type FormEntries = Map<string, unknown>;

/** Adds values to a form's entries, without touching a list that a body parser made. */
export function withEntries(base: object, added: Iterable<[string, unknown]>): FormEntries {
  const values = new Map<string, unknown[]>();
  const form: FormEntries = new Map(Object.entries(base));
  for (const [name, value] of added) {
    if (!values.has(name)) values.set(name, form.has(name) ? listOf(form.get(name)) : []);
    values.get(name)!.push(value);
  }
  for (const [name, list] of values) form.set(name, list.length === 1 ? list[0] : list);
  return form;
}

/** A field's one or many values, as a new list. */
export function listOf(value: unknown): unknown[] {
  return isList(value) ? [...value] : [value];
}
