import type { Class } from '../../decorators/type-spec.js';
import type { Field } from './field.js';
import { layoutOf } from './layout.js';
import { schemaOf } from './schema.js';
import { modelsIn, modelsOf, type Type } from './type.js';
import { DEFAULT_VIEW, isLenient, ViewCache, type View } from './view.js';

/**
 * Every model that a value of this type can hold. Laying each one out also brings a mistake in a
 * rarely used model to light on the first call, rather than on the first input that has one.
 */
export function reachableModels(type: Type, view: View, direction: 'input' | 'output'): Class[] {
  const models = new Set(modelsIn(type));
  for (const model of models) {
    const { slots, rest } = layoutOf(model, view, direction);
    const types = [...slots.map(({ field }) => field.type), ...(rest ? [rest.type] : [])];
    for (const nested of types.flatMap(modelsIn)) models.add(nested);
  }
  return [...models];
}

/** A type, and every type that stands in it or in its models' fields, at any depth. */
export function typesWithin(root: Type): Set<Type> {
  const types = new Set([root]);
  for (const type of types) {
    const fields = modelsOf(type).flatMap((model) => schemaOf(model).fields);
    const parts = 'members' in type ? type.members : 'item' in type ? [type.item] : [];
    for (const part of [...parts, ...fields.map((field) => field.type)]) types.add(part);
    if (type.kind === 'map') types.add(type.key);
  }
  return types;
}

const withCustom = new ViewCache((root: Type) =>
  [...typesWithin(root)].some(({ kind }) => kind === 'custom'),
);

/** Whether a value of this type may hold one of a `t.custom` type, at any depth. */
export function reachesCustom(root: Type): boolean {
  return withCustom.get(root, DEFAULT_VIEW);
}

/** Whether a value of this type may hold a union of models. In a lenient view, an untyped one may. */
export function reachesChoice(root: Type, view: View): boolean {
  return [...typesWithin(root)].some((type) =>
    type.kind === 'union' ? modelsIn(type).length > 0 : type.kind === 'unknown' && isLenient(view),
  );
}

/** Whether a field's value may hold the same field again. */
export function isRecursive(field: Field): boolean {
  return fieldsWithin(field.type).includes(field);
}

/** The fields of every model that a value of this type may hold. */
export function fieldsWithin(root: Type): Field[] {
  return [...typesWithin(root)].flatMap(modelsOf).flatMap((model) => schemaOf(model).fields);
}

/** Whether a class with a `@field` stands in a type, at any depth of lists and maps. */
export function holdsFieldClass(type: Type): boolean {
  return modelsIn(type).some((model) => schemaOf(model).usesFieldDecorator);
}
