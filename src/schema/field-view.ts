import type { TextOptions } from '../../decorators/options.js';
import type { Class } from '../../decorators/type-spec.js';
import { entityTypeOf, entityTypeOfClass } from '../orm/entities.js';
import { modelOf } from './facts.js';
import type { Field } from './field.js';
import { modelOption } from './lineage.js';
import { assertTextOptions, overlay, textFlagsOf } from './text-rules.js';
import { ViewCache, type View } from './view.js';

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

const keepingTags = new ViewCache((_: View, view) => view.with({ keepsTags: true }));

/** The view of the values that a model's new instance gets. An ORM stores an entity's as they are. */
export function viewInside(model: Class, view: View): View {
  return entityTypeOfClass(model) ? keepingTags.get(view, view) : view;
}

/** The same for the values that an existing object gets, which may be a plain row. */
export function viewForTarget(target: object, view: View): View {
  return modelOf(target) && !entityTypeOf(target) ? view : keepingTags.get(view, view);
}
