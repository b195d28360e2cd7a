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
  if (field.conditional || parents.includes(field)) return undefined;
  if (type.kind !== 'model') {
    if (field.optional) return undefined;
    return isScalarOf(type, booleanConverter) ? false : isListType(type) ? [] : undefined;
  }
  // An edit form has shown the boxes of such a section too, so they must not go back to their defaults.
  const isStated =
    view.settings.isFormState && !field.partial && (field.nullable || field.hasDefault);
  if ((field.optional || field.nullable) && !isStated) return undefined;
  const fields = layoutOf(type.model, view, 'input').slots.map((slot) => slot.field);
  const others = fields.filter((f) => untickedInput(f, view, [...parents, field]) === undefined);
  const isComplete = others.every(({ optional, hasDefault }) => optional || hasDefault);
  // Any other input is always sent, so with none the page has not shown the section.
  if ((field.optional || field.nullable) && others.length > 0) return undefined;
  if (!isComplete || others.length === fields.length) return undefined;
  return field.nullable ? null : {};
}
