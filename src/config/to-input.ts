import { Verbatim } from '../codec/read/input.js';
import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { isScalarOf, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { writeKey, type Bag } from '../support/objects.js';
import { bytesConverter } from '../values/bytes.js';
import { bigintConverter } from '../values/number.js';
import { isBlank } from '../values/string.js';
import { portableNumber } from './portable-number.js';
import { fieldUnder, narrow, positionUnder, textAt } from './positions.js';
import { isUnsaid, mapSource, toData } from './source.js';
import type { MapSource, ScalarSource, Source } from './source.js';

const NOT_DECIMAL = /^[+-]?(0[xo]|\.inf|\.nan)/i;

/** Turns a source into what the text readers take, so that each scalar is read by its declared type. */
export function toInput(source: Source, position: Position, view: View): unknown {
  if (source.kind === 'scalar' && source.value === null) {
    return isUnsaid(source) && isSection(position) ? mapInput(mapSource(), position, view) : null;
  }
  if (position.kind === 'unknown') return new Verbatim(toData(source));
  if (source.kind === 'map') return mapInput(source, position, view);
  if (source.kind === 'list') {
    return source.items.map((item, i) => toInput(item, itemAt(position, i) ?? UNKNOWN, view));
  }
  return position instanceof KeyTree ? source.value : scalarInput(source, position);
}

function isSection({ kind }: Position): boolean {
  return kind === 'model' || kind === 'keys';
}

/** `parents` are the sections being made up from nothing, which a recursive model would never end. */
function mapInput(source: MapSource, position: Position, view: View, parents: Field[] = []): Bag {
  const here = narrow(position, source);
  const names = namesAt(here, view);
  const input: Bag = {};
  for (const [key, { source: child, keyLocation }] of source.entries) {
    if (position.kind === 'tagged' && key === position.key && !fieldUnder(here, key, view)) {
      writeKey(input, key, child.kind === 'scalar' ? textAt(source, key) : toData(child));
      continue;
    }
    // A default also holds the fields that this call does not read.
    if (!keyLocation && names.exist && !names.restItem && !names.find(key, false)) continue;
    const field = fieldUnder(here, key, view);
    if (field && isAbsent(child, field)) continue;
    const isNull = field?.takesNull && isUnsaid(child);
    writeKey(input, key, isNull ? null : toInput(child, positionUnder(here, key, view), view));
  }

  const keys = here.kind === 'model' ? names.layouts[0]!.keys : undefined;
  for (const { name, target } of keys?.entries.values() ?? []) {
    if (target instanceof KeyTree || Object.hasOwn(input, name) || parents.includes(target))
      continue;
    if (!standsEmpty(target, name, source.entries.has(name))) continue;
    writeKey(input, name, mapInput(mapSource(), target.type, view, [...parents, target]));
  }
  return input;
}

function isAbsent(source: Source, field: Field): boolean {
  if (source.kind !== 'scalar' || field.takesNull) return false;
  if (source.value === null) return field.optional || isUnsaid(source);
  return field.type.kind === 'model' && isBlank(source.value);
}

/** A required section that is empty or left out is made of its own defaults. An empty record is `{}`. */
function standsEmpty(field: Field, name: string, isMentioned: boolean): boolean {
  const { type, optional, hasDefault, nullable, conditional, options } = field;
  if (optional || hasDefault || nullable || conditional) return false;
  if (options.aliases?.includes(name)) return false;
  return type.kind === 'model' || (isMentioned && (type.kind === 'record' || type.kind === 'map'));
}

function scalarInput({ text, value, isVariable }: ScalarSource, type: Type): unknown {
  if (text === undefined) return new Verbatim(value);
  if (isVariable) return text;
  const holds = (member: Type): boolean =>
    member.kind === 'scalar' && member.converter.holds(value);
  const members = type.kind === 'union' ? type.members : [type];
  // Where several types could read the text, quotes or their absence say which is meant.
  if (type.kind === 'union' && members.some(holds) && isUsualSpelling(text, value)) {
    return new Verbatim(value);
  }
  if (typeof value !== 'string' && NOT_DECIMAL.test(text)) {
    if (members.some(holds) || isScalarOf(type, bigintConverter)) return new Verbatim(value);
  }
  return text === '' && isScalarOf(type, bytesConverter) ? new Verbatim(text) : text;
}

function isUsualSpelling(text: string, value: unknown): boolean {
  return text === String(value) || (typeof value === 'number' && text === portableNumber(value));
}
