import { instantiate } from '../../decorators/registry.js';
import { keepsBlank } from '../codec/read/text-rules.js';
import { readProperty } from '../orm/entities.js';
import { isListType } from '../schema/type.js';
import { isUnused, viewAt } from './blanks.js';
import { Checks } from './checks.js';
import type { Form } from './control.js';
import type { Place } from './places.js';

/** Whether a browser should refuse to send the form while this input is blank. */
export function isRequired(place: Place, form: Form): boolean {
  const { declared, type } = place;
  if (isInUnusedPart(place, form)) return false;
  if (!declared) return isTag(place);
  const { field, model } = declared;
  if (field.optional || field.nullable || field.conditional) return false;
  const checks = new Checks(place, form.view);
  if (isListType(type) || (type.kind !== 'unknown' && keepsBlank(type, viewAt(place, form.view))))
    return checks.refuseEmpty;
  if (!field.hasDefault) return field.hasFieldDecorator || checks.exist;
  return checks.refuseEmpty && readProperty(instantiate(model), field.property) === '';
}

/** Whether a blank is one of the answers that a select should offer. */
export function mayBeBlank(place: Place, form: Form): boolean {
  const field = place.declared?.field;
  return (
    isInUnusedPart(place, form) ||
    (!!field && (field.optional || field.nullable || field.conditional))
  );
}

function isTag({ parent, keys }: Place): boolean {
  return parent?.type.kind === 'tagged' && parent.type.key === keys.at(-1);
}

/** A spare row, an optional section with nothing in it, or a variant that is not chosen. */
function isInUnusedPart(place: Place, form: Form): boolean {
  for (let part = place.parent; part?.parent; part = part.parent) {
    const field = part.declared?.field;
    const mayBeLeftOut = field
      ? field.optional || field.nullable || field.conditional
      : part.parent.type.kind !== 'tuple';
    if (mayBeLeftOut && (field?.options.flatten || isUnused(part, form))) return true;
  }
  return place.isDormant;
}
