import type { Field } from '../../schema/field.js';
import { layoutOf } from '../../schema/layout.js';
import { isListType, isScalarOf } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { booleanConverter } from '../../values/boolean.js';

/**
 * The input that a field's absence from a whole form stands for. A browser sends nothing for an
 * unticked box or an empty selection, nor for a nested model that has only those.
 */
export function untickedInput(field: Field, view: View, parents: Field[] = []): unknown {
  const { type } = field;
  if (field.optional || field.conditional || parents.includes(field)) return undefined;
  if (isScalarOf(type, booleanConverter)) return false;
  if (isListType(type)) return [];
  if (type.kind !== 'model' || field.nullable) return undefined;
  const fields = layoutOf(type.model, view, 'input').slots.map((slot) => slot.field);
  const others = fields.filter((f) => untickedInput(f, view, [...parents, field]) === undefined);
  const isComplete = others.every(({ optional, hasDefault }) => optional || hasDefault);
  return isComplete && others.length < fields.length ? {} : undefined;
}
