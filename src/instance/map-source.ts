import type { Class } from '../../decorators/type-spec.js';
import { dataProperties } from '../copy/data-properties.js';
import { entityTypeOf, readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import type { Field } from '../schema/field.js';
import { memberFor, variantFor } from '../schema/members.js';
import { itemAt } from '../schema/position.js';
import { schemaOf } from '../schema/schema.js';
import { UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isList, isMap, isObject, type Key } from '../support/objects.js';
import { parseKeys } from '../support/path-syntax.js';
import { hides } from './hidden.js';

/** A value that `mapTo` reads, with the type that its holder declares for it. */
export interface Source {
  readonly value: unknown;
  readonly type: Type;
  /** It stands in an ORM's relation. */
  readonly isRelation?: boolean | undefined;
}

const NOTHING: Source = { value: undefined, type: UNKNOWN };
const paths = new WeakMap<Field, readonly Key[]>();

/** What a field of the result is filled from. */
export function sourceValue(holder: Source, field: Field, view: View): Source {
  const { from } = field.options;
  if (from === undefined) return childOf(holder, field.property, view);
  if (typeof from === 'function') return { value: from(holder.value), type: UNKNOWN };
  if (!paths.has(field)) paths.set(field, parseKeys(from));
  return paths.get(field)!.reduce((source, key) => childOf(source, key, view), holder);
}

/** An item of a list or a set, or a value of a map. */
export function itemOf({ value, type, isRelation }: Source, key: Key, item: unknown): Source {
  const container = type.kind === 'union' ? (memberFor(type, value) ?? UNKNOWN) : type;
  // `itemAt` knows the written form, where a map's item may be a pair.
  const itemType = container.kind === 'map' ? container.item : itemAt(container, key);
  return { value: item, type: itemType ?? UNKNOWN, isRelation };
}

/** The entries of an object or a map, less those that it hides. */
export function entriesShownBy(source: Source, view: View): [unknown, Source][] {
  const { value } = source;
  if (isMap(value)) return [...value].map(([key, item]) => [key, itemOf(source, '', item)]);
  const model = modelOf(value);
  const isField = (key: string): boolean => {
    const { usesFieldDecorator, byProperty } = schemaOf(model!);
    return !usesFieldDecorator || byProperty.has(key);
  };
  const keys = dataProperties(value as object).filter((key) => !model || isField(key));
  return keys.map((key) => [key, childOf(source, key, view)]);
}

/** One step down, which finds nothing that is hidden. */
export function childOf(source: Source, key: Key, view: View): Source {
  const { value } = source;
  // On the way along a path, a missing relation leaves the value `null` too.
  if (!isObject(value)) return value === null ? source : NOTHING;
  if (isMap(value)) return itemOf(source, key, value.get(key));
  if (isList(value))
    return itemOf(source, key, typeof key === 'number' ? value.at(key) : readProperty(value, key));

  const property = String(key);
  let type: Type | undefined;
  for (const model of modelsOfSource(source)) {
    if (!view.settings.trusted && hides(model, property, view)) return NOTHING;
    type ??= schemaOf(model).byProperty.get(property)?.type;
  }
  return {
    value: readProperty(value, property),
    type: type ?? (source.type.kind === 'record' ? source.type.item : UNKNOWN),
    isRelation: entityTypeOf(value)?.relations.has(property),
  };
}

/** The classes that may hide something of a value: its own, and the one that it is declared as. */
export function modelsOfSource({ value, type }: Source): Class[] {
  const member = type.kind === 'union' ? memberFor(type, value) : type;
  let declared: Class | undefined;
  if (member?.kind === 'tagged') declared = variantFor(member, value)?.[1] ?? member.fallback;
  else if (member && 'model' in member) declared = member.model;
  return [modelOf(value), declared].filter((model) => model !== undefined);
}
