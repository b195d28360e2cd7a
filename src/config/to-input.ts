import { instantiate } from '../../decorators/registry.js';
import { encodeIn } from '../codec/encode.js';
import { Verbatim } from '../codec/read/input.js';
import type { Field } from '../schema/field.js';
import { KeyTree } from '../schema/key-tree.js';
import type { Layout } from '../schema/layout.js';
import { itemAt, namesAt, type Position } from '../schema/position.js';
import { isScalarOf, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isObject, writeKey, type Bag } from '../support/objects.js';
import { bytesConverter } from '../values/bytes.js';
import { overlay } from './layers.js';
import { fieldUnder, narrow, positionUnder } from './positions.js';
import { fromData, isUnsaid, mapSource, toData } from './source.js';
import type { MapSource, ScalarSource, Source } from './source.js';

const NOT_DECIMAL = /^[+-]?(0[xo]|\.inf|\.nan)/i;

/** Turns a source into what the text readers take, so that each scalar is read by its declared type. */
export function toInput(
  source: Source,
  position: Position,
  view: View,
  parents: Field[] = [],
): unknown {
  if (position.kind === 'unknown')
    return source.kind === 'scalar' && source.value === null ? null : new Verbatim(toData(source));
  if (source.kind === 'scalar')
    return position instanceof KeyTree ? source.value : scalarInput(source, position);
  if (source.kind === 'list') {
    return source.items.map((item, i) => toInput(item, itemAt(position, i) ?? UNKNOWN, view));
  }
  return mapInput(source, position, view, parents);
}

function mapInput(source: MapSource, position: Position, view: View, parents: Field[]): Bag {
  const here = narrow(position, source);
  const { layouts } = namesAt(here, view);
  const layout = here.kind === 'model' ? layouts[0] : undefined;
  const input: Bag = {};
  for (const [key, { source: child }] of source.entries) {
    const field = fieldUnder(here, key, view);
    const type = positionUnder(here, key, view);
    const isNothing = child.kind === 'scalar' && child.value === null && !field?.takesNull;
    if (isNothing && field && (field.optional || isUnsaid(child))) continue;
    if (isUnsaid(child) && (type.kind === 'model' || type instanceof KeyTree) && isNothing) {
      writeKey(input, key, toInput(mapSource(), type, view));
    } else {
      const whole = field && layout ? withDefault(child, field, layout, view) : child;
      writeKey(input, key, toInput(whole, type, view));
    }
  }
  // A section that is left out altogether is made of its own defaults, like an empty one.
  for (const { name, target } of layout?.keys.entries.values() ?? []) {
    if (target instanceof KeyTree || Object.hasOwn(input, name) || parents.includes(target))
      continue;
    const isSaid = source.entries.has(name);
    const isSection =
      target.type.kind === 'model' || (isSaid && ['record', 'map'].includes(target.type.kind));
    const isOwnName = !target.options.aliases?.includes(name);
    if (isSection && isOwnName && !target.optional && !target.hasDefault && !target.nullable) {
      writeKey(input, name, toInput(mapSource(), target.type, view, [...parents, target]));
    }
  }
  return input;
}

/** A default that is a model or a record is the lowest layer: a file may change just one of its keys. */
function withDefault(source: Source, field: Field, { schema }: Layout, view: View): Source {
  if (source.kind !== 'map' || !field.hasDefault || !schema.fields.includes(field)) return source;
  const initial = (instantiate(schema.model) as Bag)[field.property];
  if (!isObject(initial)) return source;
  const written = encodeIn(view.with({ copying: true }), initial, undefined, field.type);
  return overlay(fromData(written), source, field.type, view);
}

function scalarInput({ text, value }: ScalarSource, type: Type): unknown {
  if (value === null) return null;
  if (text === undefined) return new Verbatim(value);
  const holds = (member: Type): boolean =>
    member.kind === 'scalar' && member.converter.holds(value);
  // Where several types could read the text, quotes or their absence say which is meant.
  if (type.kind === 'union' && type.members.some(holds) && leafSpelling(value) === text) {
    return new Verbatim(value);
  }
  if (typeof value === 'number' && NOT_DECIMAL.test(text) && holds(type))
    return new Verbatim(value);
  return text === '' && isScalarOf(type, bytesConverter) ? new Verbatim(text) : text;
}

function leafSpelling(value: unknown): string | undefined {
  return isObject(value) ? undefined : String(value);
}
