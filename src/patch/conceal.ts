import type { Class } from '../../decorators/type-spec.js';
import type { Draft } from '../instance/draft.js';
import { hides, showsTooMuch } from '../instance/hidden.js';
import { mayMaskSecret, type Owned } from '../instance/masks.js';
import { modelOf } from '../schema/facts.js';
import { schemaOf } from '../schema/schema.js';
import { isMasked } from '../schema/transformer-rules.js';
import type { Type } from '../schema/type.js';
import { isObject } from '../support/objects.js';
import type { FieldPlan } from './plan.js';

/** Marks the writes since `start` as secret where the field is, or where they would show a hidden part. */
export function conceal(plan: FieldPlan, { writes, target }: Draft, start: number): void {
  const { view } = plan.reading;
  const isSecret =
    isHiddenIn(target, plan) || masksOf(plan, target).some(({ field }) => mayMaskSecret(field));
  const own = ownFieldOf(plan, target);
  const types = own ? [...plan.shownAs, own.field.type] : plan.shownAs;
  for (let i = start; i < writes.length; i++) {
    const write = writes[i]!;
    if (isSecret) write.isHidden = true;
    if (write.isHidden !== undefined) continue;
    const { draft, from, to } = write;
    // A write below the field's own is to an item of its list or record.
    const isItem = draft.target !== target;
    const isTooMuch = (type: Type): boolean =>
      (isItem ? partsOf(type) : [type]).some(
        (part) => showsTooMuch(part, from, view) || showsTooMuch(part, to, view),
      );
    write.isHidden =
      (isObject(from) || isObject(to) || !!plan.type.inJson) && (() => types.some(isTooMuch));
  }
}

/** The types that stand inside a type, at any depth of lists and records. */
function partsOf(type: Type): Type[] {
  const parts = 'members' in type ? type.members : 'item' in type ? [type.item] : [];
  return parts.flatMap((part) => [part, ...partsOf(part)]);
}

/** Under `as`, the target's own class may have a field beside the governing one. */
export function ownFieldOf(plan: FieldPlan, target: object): Owned | undefined {
  const own = otherModelOf(plan, target);
  const ownField = own && schemaOf(own).byProperty.get(plan.field.property);
  return ownField && { field: ownField, model: own };
}

/** The fields that may mask the value. */
export function masksOf(plan: FieldPlan, target: object): readonly Owned[] {
  const own = ownFieldOf(plan, target);
  return own && isMasked(own.field.transformer) ? [...plan.masks, own] : plan.masks;
}

/** Whether any of the classes that describe the field hides it. */
export function isHiddenIn(target: object, plan: FieldPlan): boolean {
  const own = otherModelOf(plan, target);
  return plan.isHidden || (!!own && hides(own, plan.field.property, plan.reading.view));
}

function otherModelOf({ model }: FieldPlan, target: object): Class | undefined {
  return target.constructor === model ? undefined : modelOf(target);
}
