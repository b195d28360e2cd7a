import type { TextOptions } from '../../decorators/options.js';
import type { Class } from '../../decorators/type-spec.js';
import type { Field } from './field.js';
import { modelOption } from './lineage.js';
import { assertTextOptions, overlay, textFlagsOf } from './text-rules.js';
import type { View } from './view.js';

/**
 * The view of a field's value, as the text options of the field and its model change it. They hold
 * for all that is inside the value, where the field's take the place of the call's.
 */
export function textViewOf(field: Field, model: Class, view: View): View {
  const ofModel: TextOptions = {
    blank: modelOption(model, 'blank'),
    repeated: modelOption(model, 'repeated'),
    lineBreaks: modelOption(model, 'lineBreaks'),
  };
  if (textFlagsOf(ofModel) === 0 && textFlagsOf(field.options) === 0) return view;
  assertTextOptions(ofModel, `${model.name}: the @model option`);
  const { text, textDefaults } = view.settings;
  return view.with({
    text: overlay(text, field.options),
    textDefaults: overlay(textDefaults, ofModel),
  });
}
