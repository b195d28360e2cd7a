import { dataProperties } from '../copy/data-properties.js';
import { notesOf } from '../copy/input-notes.js';
import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import type { Draft } from '../instance/draft.js';
import { leadsToMask, maskOf, type Owned } from '../instance/masks.js';
import { entityTypeOf, readProperty } from '../orm/entities.js';
import { isBag, isList, isMap, isSet } from '../support/objects.js';
import { ownFieldOf } from './conceal.js';
import type { FieldPlan } from './plan.js';

/** What tells a mask from a text that a `@Transform` only formats, and that is fine to store. */
const MASKING = /[*•●]|xxx|redacted/i;

/**
 * Refuses the writes since `start` if they would store a mask that the field was shown with. In an
 * edited row or a part of a value, nothing says which stored value that stands for.
 */
export function refuseStrayMasks(
  plan: FieldPlan,
  draft: Draft,
  start: number,
  context: Context,
): void {
  const own = ownFieldOf(plan, draft.target);
  const owners: Owned[] = [...plan.leadToMasks, ...(own && leadsToMask(own.field) ? [own] : [])];
  if (owners.length === 0) return;
  const writes = draft.writes.slice(start).filter(({ kind }) => kind !== 'back');
  const sent = maskingTextsIn(writes.map(({ to }) => to));
  if (sent.size === 0) return;
  const held = maskingTextsIn(draft.read(plan.field.property));
  const shown = maskingTextsIn(owners.map((each) => maskOf(each, draft.target, plan.reading.view)));
  if ([...sent].some((text) => shown.has(text) && !held.has(text)))
    context.report(say.maskSentBack);
}

/** With what input said before a setter or a `@Transform` changed it. */
function maskingTextsIn(data: unknown): Set<string> {
  const texts = new Set<string>();
  const pending = new Set([data]);
  for (const value of pending) {
    if (typeof value === 'string' && MASKING.test(value)) texts.add(value);
    else if (isList(value) || isSet(value) || isMap(value))
      for (const item of value.values()) pending.add(item);
    else if (isBag(value)) {
      const relations = entityTypeOf(value)?.relations;
      for (const key of dataProperties(value)) {
        if (relations?.get(key)?.kind !== 'one') pending.add(readProperty(value, key));
      }
      const { setterInputs = [], maskedInputs = [] } = notesOf(value) ?? {};
      for (const [, { input }] of [...setterInputs, ...maskedInputs]) pending.add(input);
    }
  }
  return texts;
}
