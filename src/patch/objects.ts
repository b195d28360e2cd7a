import { instantiate } from '../../decorators/registry.js';
import { asBag } from '../codec/read/locate.js';
import { givenValues } from '../codec/transfer/given.js';
import { equal } from '../copy/equal.js';
import { notesOf } from '../copy/input-notes.js';
import { keyText, keyValuesOf } from '../copy/object-key.js';
import * as say from '../errors/english.js';
import type { Draft } from '../instance/draft.js';
import { foreignKeyFor } from '../orm/foreign-keys.js';
import { classOf, modelOf } from '../schema/facts.js';
import { wholeOf } from '../schema/members.js';
import { schemaOf } from '../schema/schema.js';
import { isMap, type Bag } from '../support/objects.js';
import { givenKeyOf, hasKey, type GivenKey } from './given-key.js';
import { patchFields, type Purpose } from './models.js';
import type { PatchState } from './patch-state.js';
import { patchPlain } from './plain.js';
import { inputPlanOf, instancePlanOf } from './plan.js';
import type { Subject } from './subject.js';

/** Plans the changes to an object that is held. It is never edited under another's key. */
export function patchHeld(
  state: PatchState,
  subject: Subject,
  draft: Draft,
  changes: object,
  purpose: Purpose,
  depth: number,
  given = subject.key.length > 0
    ? givenKeyOf(changes, subject.key, subject, state.context)
    : undefined,
): void {
  if (!keyValuesOf(draft.target, subject.key)) {
    return patchObject(state, subject, draft, changes, purpose, depth);
  }
  if (given && !given.mayBeDefault && !hasKey(draft.target, given)) return refuseKey(state, given);
  const settled = [...purpose.settled, ...subject.key];
  patchObject(state, subject, draft, changes, { ...purpose, settled }, depth);
}

export function refuseKey({ context }: PatchState, { place }: Pick<GivenKey, 'place'>): void {
  const mark = context.count;
  context.report(say.otherKey);
  context.nestPath(mark, place);
}

/** The subject's own fields decide what may change; else the DTO's; else RFC 7396. */
export function patchObject(
  state: PatchState,
  { model, locked, reading }: Subject,
  draft: Draft,
  changes: object,
  aim: Purpose,
  depth: number,
): void {
  const { view } = reading;
  const purpose = locked.length > 0 ? { ...aim, settled: [...aim.settled, ...locked] } : aim;
  const start = draft.size;
  const isInstance = changes.constructor !== Object && !isMap(changes) && classOf(changes);
  const dto = isInstance ? modelOf(changes) : undefined;
  if (!isInstance && !reading.origin && model) {
    patchFields(state, inputPlanOf(model, view), draft, asBag(changes)!, undefined, purpose, depth);
  } else {
    const values = isInstance ? givenValues(changes, view) : changes;
    if (dto && purpose.kind === 'point') dropDefaults(changes, values as Bag);
    if (model ?? (dto && !isMap(draft.target))) {
      // A new or reset object must be complete, and a `partial` does not say what that takes.
      const isWhole = purpose.kind === 'fill' || purpose.kind === 'reset';
      const plan = instancePlanOf(
        model,
        isWhole && !model ? wholeOf(dto!) : dto,
        view,
        state.hasAs,
      );
      patchFields(state, plan, draft, asBag(values)!, changes, purpose, depth);
    } else patchPlain(state, draft, values, reading, purpose, depth);
  }
  if (draft.entity && draft.size - start > 1) checkForeignKeys(state, draft, start);
}

/**
 * A DTO's defaults would overwrite the row that it names. Only a class with a key notes which
 * fields input left out; for another, a value counts only if it cannot be the default.
 */
function dropDefaults(dto: object, values: Bag): void {
  const model = modelOf(dto)!;
  const noted = notesOf(dto)?.defaulted;
  const [first, second] = (noted ? [] : [instantiate(model), instantiate(model)]) as Bag[];
  for (const { property, hasDefault } of schemaOf(model).fields) {
    const mayBeDefault = (): boolean =>
      equal(values[property], first![property]) || !equal(first![property], second![property]);
    if (noted ? noted.has(property) : hasDefault && mayBeDefault()) delete values[property];
  }
}

/** A change to a relation and one to its foreign key must agree, since only one can be stored. */
function checkForeignKeys({ context }: PatchState, draft: Draft, start: number): void {
  for (const [property, relation] of draft.entity!.relations) {
    if (relation.foreignKey === undefined) continue;
    const own = draft.writes.slice(start).filter((write) => write.draft === draft);
    const column = own.find(({ key }) => key === relation.foreignKey);
    const related = own.find(({ key }) => key === property);
    // An edit of the held object says that it is to stay.
    if (!column || !(related ?? draft.isEditedAt(property, start))) continue;
    const wanted = foreignKeyFor(
      relation,
      draft.target,
      related ? related.to : draft.read(property),
    );
    if (keyText({ wanted }) === keyText({ given: column.to })) continue;
    context.reportAt(property, say.foreignKeyDiffers(relation.foreignKey));
  }
}
