import type { Context, Finding } from '../errors/context.js';
import type { Field } from '../schema/field.js';
import type { Bag, Key } from '../support/objects.js';
import type { CheckPlan, FieldChecks } from './plan.js';
import { asyncError, checkNesting, messageForMissing, runCheck } from './run-check.js';

/** Where a field stands in the input, or `undefined` to leave its constraints out. */
export type PlaceOf = (field: Field) => readonly Key[] | undefined;

/**
 * Runs a model's constraints on an object. The findings since `mark` came from reading that object:
 * a condition may waive them, and a constraint may put them in its own words.
 */
export function checkModel(
  plan: CheckPlan,
  object: object,
  mark: number,
  context: Context,
  placeOf: PlaceOf,
): void {
  if (context.stopped) return;
  const earlier = new Map<string | undefined, Finding[]>();
  let tainted = false;
  for (const finding of context.take(mark)) {
    const list = earlier.get(finding.property);
    if (list) list.push(finding);
    else earlier.set(finding.property, [finding]);
    tainted ||= finding.property !== '' && !finding.verdict;
  }
  earlier.get('')?.forEach((finding) => context.restore(finding));
  earlier.delete('');

  for (const entry of plan) {
    const { field } = entry;
    let found = earlier.get(field.property) ?? [];
    earlier.delete(field.property);
    const place = placeOf(field);
    if (place) {
      const start = context.count;
      found = checkField(entry, object, found, context, tainted, place.length);
      context.nestPath(start, place);
      context.assign(start, field);
    }
    for (const finding of found) context.restore(finding);
  }
  // A DTO may lend the object fields that its own class does not have.
  for (const finding of [...earlier.values()].flat()) context.restore(finding);
}

/** Runs one field's constraints, and returns those of its earlier findings that still stand. */
export function checkField(
  entry: FieldChecks,
  object: object,
  found: Finding[],
  context: Context,
  tainted: boolean,
  placeLength = 0,
): Finding[] {
  const { field, presence, checks } = entry;
  const asyncCheck = context.async ? undefined : checks.find((c) => c.constraintClass.async);
  if (asyncCheck) throw asyncError(asyncCheck);
  if (entry.conditions.length + presence.length + checks.length === 0 && !entry.nested)
    return found;
  // A getter has nothing sound to compute from.
  if (tainted && field.computed) return found;

  const value = (object as Bag)[field.property];
  if (value === undefined || value === null) offerOwnMessage(entry, object, found);
  if (value === undefined && field.partial) return found;
  if (!conditionsHold(entry, object, value, tainted))
    return found.filter((finding) => !isWaivedByCondition(finding, field, placeLength));
  if (field.hasFieldDecorator && found.some(({ nested }) => !nested)) return found;

  const mark = context.count;
  for (const check of presence) runCheck(check, object, value, context, tainted);
  if (value === undefined ? !entry.skipsUndefined : value !== null || !entry.skipsNull) {
    for (const check of checks) runCheck(check, object, value, context, tainted);
    if (entry.nested) checkNesting(entry, object, value, context);
  }
  return context.failedSince(mark) ? found.filter(({ nested }) => nested) : found;
}

/** No constraint runs on a missing `@field`, but a `message` option may want the words of one. */
function offerOwnMessage(entry: FieldChecks, object: object, found: Finding[]): void {
  for (const finding of found) {
    const { nested, issue, origin } = finding;
    if (nested || (issue.code !== 'required' && origin?.refusal?.params.got !== 'null')) continue;
    finding.origin = { ...origin, constraintMessage: () => messageForMissing(entry, object) };
  }
}

function conditionsHold(
  { conditions }: FieldChecks,
  object: object,
  value: unknown,
  tainted: boolean,
): boolean {
  try {
    return conditions.every(({ constraints }) =>
      (constraints![0] as (object: object, value: unknown) => unknown)(object, value),
    );
  } catch (error) {
    // The call fails anyway, for the value that the condition tripped over.
    if (tainted) return true;
    throw error;
  }
}

/**
 * A false condition waives the field's presence, and the constraints inside its value. A wrong type or a
 * missing tag or key stands, since the value was then not read.
 */
function isWaivedByCondition(
  { issue, nested, waiver }: Finding,
  { hasFieldDecorator }: Field,
  placeLength: number,
): boolean {
  if (nested) return issue.code === 'constraint' && waiver !== 'never';
  return issue.code === 'required' && (!hasFieldDecorator || issue.path.length <= placeLength);
}
