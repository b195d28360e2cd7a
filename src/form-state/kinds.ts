import type { EnumValue } from '../../decorators/type-spec.js';
import { untickedInput } from '../codec/read/unticked.js';
import { type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { booleanConverter } from '../values/boolean.js';
import { dateConverter } from '../values/date.js';
import type { Place } from './places.js';

/** Whether a value of the type is a moment, which a page shows on the user's clock. */
export function isMoment(type: Type): boolean {
  return type.kind === 'scalar' && (type.converter.editedAs ?? type.converter) === dateConverter;
}

/** An unticked box sends nothing, so it suits only a `Boolean` for which that means `false`. */
export function isCheckbox({ declared }: Place, view: View): boolean {
  return !!declared && !declared.field.nullable && untickedInput(declared.field, view) === false;
}

/** All the values of a type that has few. */
export function choicesOf(type: Type): readonly EnumValue[] | undefined {
  if (type.kind !== 'scalar') return undefined;
  if (type.converter === booleanConverter) return [true, false];
  return type.converter.jsonSchema.enum as EnumValue[] | undefined;
}
