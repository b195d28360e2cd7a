import { applyTransforms, transformsOf } from '../codec/transforms.js';
import { Context } from '../errors/context.js';
import type { Field } from '../schema/field.js';
import { TO_PLAIN } from '../schema/transformer-registry.js';
import { isMasked } from '../schema/transformer-rules.js';
import { isScalarOf } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { stringConverter } from '../values/string.js';

/** Whether a field is text that output may show only in part, as it does a card's number. */
export function isMaskedText({ type, transformer }: Field): boolean {
  return isScalarOf(type, stringConverter) && isMasked(transformer);
}

/** Whether `sent` is only the mask that output showed for the text that `holder` has. */
export function isMaskOf(
  sent: unknown,
  held: unknown,
  field: Field,
  holder: object,
  view: View,
): boolean {
  if (typeof sent !== 'string' || typeof held !== 'string' || !isMaskedText(field)) return false;
  const transforms = transformsOf(field, 'output', view);
  const context = new Context(undefined);
  return sent === applyTransforms(transforms, held, field, holder, TO_PLAIN, view, context);
}
