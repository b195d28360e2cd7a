import type { Class } from '../../../../decorators/type-spec.js';
import { QUERY_VIEW } from '../../../form/bind.js';
import type { Field } from '../../../schema/field.js';
import { layoutOf, type Layout } from '../../../schema/layout.js';
import { schemaOf } from '../../../schema/schema.js';
import { DEFAULT_VIEW, type View } from '../../../schema/view.js';
import { SchemaBuilder } from '../../../standard/schema-builder.js';
import type { Key } from '../../../support/objects.js';
import { annotationsOf, isHidden } from './annotations.js';

// As in a pipe, groups choose fields and leave the constraints on.
export const BODY_VIEW = DEFAULT_VIEW.with({ validator: {} });
export const PARAMETER_VIEW = QUERY_VIEW.with({ validator: {} });

type Direction = 'input' | 'output';

/** A field as Swagger shows it, where one schema serves for requests and responses. */
export interface Member {
  readonly field: Field;
  /** The layout that declares it, and the `flatten` fields that lead there. */
  readonly owner: Layout;
  readonly holders: readonly Field[];
  /** The keys that lead to it. Aliases are not shown. */
  readonly place: readonly Key[];
  readonly directions: readonly Direction[];
  /** It must be there in each of its directions. */
  readonly isRequired: boolean;
}

/** The fields of a class that take part in either direction, flattened ones included. */
export function membersOf(
  model: Class,
  base: View,
  wanted: readonly Direction[],
  holders: readonly Field[] = [],
): Member[] {
  return schemaOf(model).fields.flatMap((field): Member[] => {
    if (isHidden(model, field)) return [];
    // Which groups a route names is not known, so such a field is shown only on request.
    const groups = [...(field.options.groups ?? []), ...(field.transformer.expose?.groups ?? [])];
    if (groups.length > 0 && !annotationsOf(model, field).isDecorated) return [];
    const view = groups.length > 0 ? base.with({ groups }) : base;

    const parts = wanted.flatMap((direction) => {
      const owner = layoutOf(model, view, direction);
      const slot = owner.slots.find((candidate) => candidate.field === field);
      return slot ? [{ direction, owner, slot }] : [];
    });
    if (parts.length === 0) return [];
    const { owner, slot } = parts[0]!;
    const directions = parts.map(({ direction }) => direction);
    const isRequired =
      groups.length === 0 &&
      directions.every((direction) => new SchemaBuilder(view, direction).isRequired(field, owner));
    if (!slot.flattened) {
      return [{ field, owner, holders, place: slot.places[0]!, directions, isRequired }];
    }
    return membersOf(slot.flattened.schema.model, base, directions, [...holders, field]).map(
      (member) => ({ ...member, isRequired: member.isRequired && isRequired && !field.nullable }),
    );
  });
}

/** Members by the key at one level of their places. Several share a key on the way to a `path`. */
export function byKey(members: readonly Member[], level: number): Map<Key, Member[]> {
  const groups = new Map<Key, Member[]>();
  for (const member of members) {
    const key = member.place[level]!;
    groups.set(key, [...(groups.get(key) ?? []), member]);
  }
  return groups;
}
