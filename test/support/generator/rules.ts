import type { Field, Model, View } from './description.js';

// What the docs say of a field, restated so that no law has to ask the library.

function takesPart({ options: { groups, tags } }: Field, view: View): boolean {
  const isInGroup = !groups || groups.some((group) => view.groups?.includes(group));
  return isInGroup && tags?.[view.tag!] !== '-';
}

export function isShown(field: Field, view: View): boolean {
  if (field.exclude && !field.exclude.toClassOnly) return false;
  return takesPart(field, view) && (!field.options.writeOnly || !!view.trusted);
}

export function isSettable(field: Field, view: View): boolean {
  if (isComputed(field) || (field.exclude && !field.exclude.toPlainOnly)) return false;
  return takesPart(field, view) && (!field.options.readOnly || !!view.trusted);
}

export const isComputed = (field: Field) => field.storage === 'computed getter';

export const isRequired = (field: Field) => !field.options.optional && !field.initial;

export const idOf = (model: Model) => model.fields.find((field) => field.isId);

const capitalized = (word: string) => word[0]!.toUpperCase() + word.slice(1);

export const NAMINGS: Record<string, (words: string[]) => string> = {
  snake_case: (words) => words.join('_'),
  'kebab-case': (words) => words.join('-'),
  camelCase: ([first, ...others]) => first + others.map(capitalized).join(''),
  PascalCase: (words) => words.map(capitalized).join(''),
  SCREAMING_SNAKE_CASE: (words) => words.join('_').toUpperCase(),
};

/** The keys that lead to a field's value outside. */
export function placeOf(field: Field, { options: { naming } }: Model, view: View) {
  const tagged = field.options.tags?.[view.tag!];
  if (tagged !== undefined && tagged !== '-') return [tagged];
  if (field.path) return field.path;
  if (field.name !== undefined || !naming) return [field.name ?? field.property];
  if (typeof naming === 'function') return [naming(field.property)];
  return [NAMINGS[naming]!(field.property.split(/(?=[A-Z])/).map((word) => word.toLowerCase()))];
}

export function isEmpty(value: any): boolean {
  if (value instanceof Map || value instanceof Set) return value.size === 0;
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length === 0;
  if (value && Object.getPrototypeOf(value) === Object.prototype)
    return Object.keys(value).length === 0;
  return !value;
}
