import type { Class } from '../../../decorators/type-spec.js';
import { dataProperties } from '../../copy/data-properties.js';
import { isUnsentDefault, notesOf } from '../../copy/input-notes.js';
import { setterInputOf } from '../../copy/state.js';
import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { readProperty } from '../../orm/entities.js';
import { modelOf } from '../../schema/facts.js';
import type { Field } from '../../schema/field.js';
import { isRead, isSettable } from '../../schema/layout.js';
import { schemaOf } from '../../schema/schema.js';
import type { Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { nearest } from '../../support/nearest.js';
import { writeKey, type Bag } from '../../support/objects.js';

/**
 * Where a value that is not input comes from. An `'instance'` gives what input could have set. So
 * does a `'dto'` of another type, whose text a `t.custom` has yet to read. A `'copy'` gives all.
 */
export type Origin = 'instance' | 'dto' | 'copy';

/** The values that an instance was given, by property. What input could not set is none of them. */
export function givenValues(source: object, view: View): Bag {
  const model = modelOf(source);
  const values: Bag = {};
  if (!model) {
    for (const key of dataProperties(source)) writeKey(values, key, readProperty(source, key));
    return values;
  }
  const overwritten = notesOf(source)?.overwritten;
  for (const field of schemaOf(model).fields) {
    if (!isSettable(field, view)) continue;
    const { property } = field;
    let value = readProperty(source, property);
    const noted = overwritten?.get(property);
    if (noted && Object.is(noted.shown, value)) value = noted.input;
    if (value === undefined && field.hasSetter) value = setterInputOf(source, property);
    if (value !== undefined && !isUnsentDefault(source, property, value)) values[property] = value;
  }
  return values;
}

/** Whether an instance's input could have set a field, in whichever format it came. If not, its absence says nothing. */
export function wasSendable(field: Field, model: Class, view: View): boolean {
  if (!isRead(field, model, view)) return false;
  return !!view.settings.wasReadAlike || !Object.values(field.options.tags ?? {}).includes('-');
}

/** The origin of a value that an instance held under this type. */
export function originOf(type: Type): Origin {
  return hasCustom(type) ? 'instance' : 'dto';
}

function hasCustom(type: Type): boolean {
  if ('members' in type) return type.members.some(hasCustom);
  if (type.kind === 'map' && hasCustom(type.key)) return true;
  return 'item' in type ? hasCustom(type.item) : type.kind === 'custom';
}

/** Reports the values for which the target has no field that may be set. */
export function reportUnknownProperties(
  values: Bag,
  known: readonly string[],
  context: Context,
): void {
  const mark = context.count;
  for (const [key, value] of Object.entries(values)) {
    if (value === undefined || known.includes(key)) continue;
    context.reportAt(key, say.unknownKey(nearest(key, known)));
  }
  context.assign(mark, undefined);
}
