import { TOO_LONG } from './declare.js';
import { SECRET } from './description.js';
import type { Dice } from './dice.js';
import { awkwardText } from './scalars.js';
import { isPlain, putAt } from './values.js';

function junk(dice: Dice): unknown {
  const values = [null, 13, 1.5, true, '', SECRET, TOO_LONG + SECRET, [], {}, [null], [[SECRET]]];
  if (dice.chance(0.8)) return dice.pick(values);
  return dice.chance(0.5) ? putAt({}, [awkwardText(dice)], 1) : awkwardText(dice);
}

/** Data with one random part missing, added or replaced by anything at all. */
export function damaged(data: any, dice: Dice, isRoot = true): any {
  const keys = isPlain(data) || Array.isArray(data) ? Object.keys(data) : [];
  if (keys.length === 0 || !dice.chance(isRoot ? 0.97 : 0.8)) return junk(dice.at('junk'));
  const key = dice.pick(keys);
  const copy = Array.isArray(data) ? [...data] : { ...data };
  if (isPlain(copy) && dice.chance(0.1)) delete copy[key];
  else if (isPlain(copy) && dice.chance(0.15)) copy.stray = junk(dice.at('junk'));
  else putAt(copy, [key], damaged(data[key], dice.at('part'), false));
  return copy;
}

/** The path of every value in plain data, with the value. */
export function pathsIn(data: any, path: (string | number)[] = []): [(string | number)[], any][] {
  const entries = Array.isArray(data)
    ? [...data.entries()]
    : Object.entries(isPlain(data) ? data : {});
  return entries.flatMap(([key, value]) => [
    [[...path, key], value],
    ...pathsIn(value, [...path, key]),
  ]);
}

/** Plain data as a browser would send it, in one of the spellings of a nested key. */
export function formOf(data: unknown, dice: Dice): FormData {
  const spell = dice.pick([
    (key: unknown) => `[${key}]`,
    (key: unknown) => `.${key}`,
    (key: unknown) => `_${key}`,
  ]);
  const form = new FormData();
  for (const [[first, ...below], value] of pathsIn(data)) {
    if (isPlain(value) || Array.isArray(value)) continue;
    form.append(
      first + below.map(spell).join(''),
      value instanceof File ? value : String(value ?? ''),
    );
  }
  return form;
}
