import type { Field, Model, Writing } from './description.js';
import { isEmpty, isSettable, isShown, placeOf } from './rules.js';
import { putAt, reversed } from './values.js';

function isWritten(field: Field, value: unknown, writing: Writing): boolean {
  if (value === undefined) return false;
  if (writing.side === 'forged') return true;
  // Input names an object by its id even where it may not set that.
  if (writing.side === 'input') return isSettable(field, writing) || !!field.isId;
  return isShown(field, writing) && !(field.options.omitEmpty && isEmpty(value));
}

export function writeField(field: Field, held: any, writing: Writing): unknown {
  if (held === null) return null;
  const isInput = writing.side !== 'output';
  const value = isInput && field.setter === 'hashes' ? held.slice(1) : held;
  const written = field.type.write(value, writing);
  const { separator } = field.options;
  if (separator && written.length > 0 && written.every(Number.isSafeInteger))
    if (field.type.item!.text === 't.int' && writing.dice?.chance(0.5))
      return written.join(separator);
  return field.hasTransform && field.type.text === 'String' ? reversed(written) : written;
}

/** The outside form of an instance. */
export function writeModel(model: Model, instance: any, writing: Writing, data = {}): any {
  // A parent's fields come first, which shows inside JSON text.
  for (const field of model.fields.toSorted((a, b) => Number(!a.parent) - Number(!b.parent))) {
    const { options, property, type } = field;
    const value = instance[property];
    if (!isWritten(field, value, writing)) continue;
    if (options.flatten) writeModel(type.model!, value, writing, data);
    else if (options.rest) Object.assign(data, type.write(value, writing));
    else putAt(data, spellingOf(field, model, writing), writeField(field, value, writing));
  }
  if (writing.side === 'forged')
    for (const field of model.derived?.dropped ?? []) putAt(data, [field.property], 'forged');
  return data;
}

function spellingOf(field: Field, model: Model, writing: Writing): (string | number)[] {
  const { dice, side } = writing;
  const own = placeOf(field, model, writing);
  const aliases = (field.options.aliases ?? []).map((alias) => [alias]);
  if (side !== 'forged' || isSettable(field, writing)) return dice?.pick([own, ...aliases]) ?? own;
  const others = [
    [field.property],
    [`_${field.property}`],
    own.map((key) => (typeof key === 'string' ? key.toUpperCase() : key)),
    ...['db', 'form', undefined].map((tag) => placeOf(field, model, { tag })),
  ];
  return dice?.pick([own, ...aliases, ...others]) ?? own;
}
