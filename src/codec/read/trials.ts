import type { Context, Finding } from '../../errors/context.js';

// Members of a recursive union share their nested input. Reading that again for each member would
// take exponential time, so outcomes are kept while an outer union is still trying.

/** What reading one object gave. */
export interface Outcome {
  readonly value: unknown;
  readonly findings: Finding[];
}

/** Runs a union's trial of its members, unless it has met this input before. */
export function tryOnce(
  union: object,
  input: object,
  context: Context,
  read: () => unknown,
): unknown {
  const trials = context.memoOf<object, Map<object, Outcome>>(tryOnce);
  const isOutermost = trials.size === 0;
  const outcomes = trials.get(union) ?? new Map<object, Outcome>();
  trials.set(union, outcomes);
  const known = outcomes.get(input);
  if (known) return replay(known, context);
  if (isOutermost) {
    const value = read();
    trials.clear();
    return value;
  }
  const outcome = record(read, context);
  outcomes.set(input, outcome);
  return outcome.value;
}

/** The table that `owner` may keep until the outermost union has chosen. Outside a union there is none. */
export function trialTable<V>(owner: object, context: Context): Map<object, V> | undefined {
  const trials = context.memo?.get(tryOnce) as Map<object, Map<object, V>> | undefined;
  if (!trials?.size) return undefined;
  if (!trials.has(owner)) trials.set(owner, new Map());
  return trials.get(owner);
}

export function record(read: () => unknown, context: Context): Outcome {
  const mark = context.count;
  const value = read();
  return { value, findings: context.findings.slice(mark).map(copyOf) };
}

export function replay({ value, findings }: Outcome, context: Context): unknown {
  for (const finding of findings) context.restore(copyOf(finding));
  return value;
}

/** A finding's path grows on its way out, so each use needs its own. */
function copyOf(finding: Finding): Finding {
  return { ...finding, issue: { ...finding.issue, path: [...finding.issue.path] } };
}
