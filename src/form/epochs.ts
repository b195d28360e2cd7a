import { Verbatim } from '../codec/read/input.js';
import type { Position } from '../schema/position.js';
import { isDate } from '../support/objects.js';
import { dateConverter } from '../values/date.js';
import { epochConverters } from '../values/epoch.js';
import { hasIsoForm } from '../values/iso-date.js';

export function isEpoch(position: Position): boolean {
  if (position.kind !== 'scalar') return false;
  return position.converter === epochConverters.s || position.converter === epochConverters.ms;
}

/** Whether a key's values are those of a `t.epoch`, alone or as the repeats of a list. */
export function takesEpochs(position: Position): boolean {
  return isEpoch(position.kind === 'list' || position.kind === 'set' ? position.item : position);
}

/** A person edits an epoch in a `datetime-local` input, so a form may send it as a date. */
export function asEpochInput(value: unknown, timeZone: string | undefined): unknown {
  const date =
    typeof value === 'string' && hasIsoForm(value) && dateConverter.read(value, timeZone);
  return isDate(date) ? new Verbatim(date) : value;
}
