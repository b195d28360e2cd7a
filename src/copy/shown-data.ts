import type { Class } from '../../decorators/type-spec.js';
import { readProperty } from '../orm/entities.js';
import { modelOf } from '../schema/facts.js';
import { hidesProperty } from '../schema/layout.js';
import { declaredModelOf, memberFor } from '../schema/members.js';
import { schemaOf } from '../schema/schema.js';
import { modelsIn, UNKNOWN, type Type } from '../schema/type.js';
import type { View } from '../schema/view.js';
import { isList, isMap, isPlain, isSet } from '../support/objects.js';
import { dataProperties } from './data-properties.js';

/** Data deeper than this may hold itself, and is left out. */
const DEEPEST = 64;

/** An object's data by property, less what `model` hides, also in the plain rows that it holds. */
export function shownEntriesOf(
  object: object,
  model: Class,
  view: View,
  depth = 0,
  tagKey?: string,
): [string, unknown][] {
  const { byProperty, usesFieldDecorator } = schemaOf(model);
  const isShown = (key: string): boolean =>
    (!usesFieldDecorator || byProperty.has(key) || key === tagKey) &&
    !hidesProperty(model, key, view);
  return dataProperties(object)
    .filter(isShown)
    .map((key) => {
      const type = byProperty.get(key)?.type ?? UNKNOWN;
      return [key, shownData(type, readProperty(object, key), view, depth + 1)];
    });
}

/** An instance stays as it is, since its class goes on hiding. */
function shownData(declared: Type, value: unknown, view: View, depth: number): unknown {
  if (modelsIn(declared).length === 0 || modelOf(value)) return value;
  if (depth > DEEPEST) return undefined;
  const type = (declared.kind === 'union' && memberFor(declared, value)) || declared;
  const model = isPlain(value) && declaredModelOf(type, value);
  if (model) {
    const tagKey = type.kind === 'tagged' ? type.key : undefined;
    return Object.fromEntries(shownEntriesOf(value, model, view, depth, tagKey));
  }
  const partAt = (item: unknown, index = 0): unknown => {
    const part = type.kind === 'tuple' ? type.members[index] : 'item' in type ? type.item : type;
    return shownData(part ?? UNKNOWN, item, view, depth + 1);
  };
  if (isList(value)) return value.map(partAt);
  if (isSet(value)) return new Set([...value].map(partAt));
  if (isMap(value)) return new Map([...value].map(([key, item]) => [key, partAt(item)]));
  if (!isPlain(value)) return type.inJson && typeof value === 'string' ? undefined : value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, partAt(item)]));
}
