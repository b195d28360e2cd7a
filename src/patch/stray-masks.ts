import type { Context } from '../errors/context.js';
import * as say from '../errors/english.js';
import type { Draft, Write } from '../instance/draft.js';
import { leadsToMask, maskingTextsIn, masksShownFor } from '../instance/masks.js';
import { ownFieldOf } from './conceal.js';
import type { FieldPlan } from './plan.js';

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
  const owners = own && leadsToMask(own.field) ? [...plan.leadToMasks, own] : plan.leadToMasks;
  if (owners.length === 0) return;
  const writes = draft.writes.slice(start).filter(isUnchecked);
  const sent = maskingTextsIn(writes.map(({ to }) => to));
  if (sent.size === 0) return;
  const held = new Set(Array.from(maskingTextsIn(draft.read(plan.field.property)), unformatted));
  const shown = maskingTextsIn(
    owners.map((each) => masksShownFor(each, draft.target, plan.reading.view)),
  );
  // The rest of a text may have been edited, as the host in a connection string.
  const masks = [...shown].filter((text) => !held.has(unformatted(text)));
  const [whole, runs] = [new Set(masks), new Set(masks.flatMap(runsIn))];
  const isStray = (text: string): boolean =>
    whole.has(text) || runsIn(text).some((run) => runs.has(run));
  if ([...sent].some(isStray)) context.report(say.maskSentBack);
}

/** A field below has judged its own write, unless that is to a new object, which showed nothing. */
function isUnchecked({ kind, isHidden, draft }: Write): boolean {
  return kind !== 'back' && (isHidden === undefined || draft.isNew);
}

/** The masked parts inside a text, each with the characters around it, such as `:****@`. */
function runsIn(text: string): string[] {
  return text.match(/[^*•●][*•●]{3,}[^*•●]/g) ?? [];
}

/** A text that is only trimmed, or in another letter case, hides nothing. */
function unformatted(text: string): string {
  return text.trim().toLowerCase();
}
