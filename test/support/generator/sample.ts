import { classOf } from './declare.js';
import type { Field, Model, Sampling } from './description.js';
import type { Dice } from './dice.js';
import { isComputed, isEmpty, isRequired, isShown } from './rules.js';

/** An instance, made as an application would: by `new` and assignment. */
export function sampleModel(model: Model, dice: Dice, { id, ...sampling }: Sampling): any {
  const instance = new (classOf(model))();
  for (const field of model.fields) {
    if (isComputed(field) || sampling.leaves?.(field, sampling)) continue;
    const own = dice.at(field.property);
    const value = field.isId ? sampleId(field, own, id) : sampleField(field, own, sampling);
    if (value !== undefined) instance[field.property] = value;
  }
  return instance;
}

function sampleId({ type, options }: Field, dice: Dice, id: number | undefined) {
  // No patch may move an object to another key that is locked.
  id ??= options.readOnly ? 1 : 1 + dice.below(2);
  return type.text === 'String' ? `k${id}` : id;
}

function sampleField(field: Field, dice: Dice, outer: Sampling): unknown {
  const sampling = { ...outer, isReplaced: outer.isReplaced || field.hasTransform };
  if (!isShown(field, {}) && !sampling.isSecret) {
    dice = dice.at(sampling.secrets);
    sampling.isSecret = true;
    sampling.recursion = { left: Math.min(1, outer.recursion.left), isEager: false };
  }
  if (!sampling.recursion.isEager) {
    // What is inside a default would not have been asked whether it is to be left.
    const mayStay = field.initial ? !sampling.leaves || field.type.isLeaf : field.options.optional;
    if (mayStay && !dice.chance(0.75)) return undefined;
    if (field.options.nullable && dice.chance(0.25)) return null;
  }
  const value = field.type.sample(dice.at('value'), sampling);
  // Outside, an empty `rest` and an absent one are the same.
  return field.options.rest && !isRequired(field) && isEmpty(value) ? undefined : value;
}
