import { partialOf } from '../../decorators/derive.js';
import { SchemaError } from '../../decorators/schema-error.js';
import type { Class, Descriptor, Shape } from '../../decorators/type-spec.js';
import { isList, isObject } from '../support/objects.js';
import { dayConverter } from '../values/day.js';
import { decimalConverter } from '../values/decimal.js';
import { durationConverter } from '../values/duration.js';
import { enumConverter } from '../values/enum.js';
import { epochConverters } from '../values/epoch.js';
import { intConverter } from '../values/number.js';
import { converterOfClass } from '../values/scalars.js';
import { stringConverter } from '../values/string.js';
import { withTagsNoted } from './known-tags.js';
import {
  inJson,
  isListType,
  mayBeObject,
  scalar,
  UNKNOWN,
  type ListType,
  type Type,
  type UnionType,
} from './type.js';

const INSTEAD = new Map<unknown, string>([
  [Object, 'a model class, t.record(Type) or t.unknown'],
  [Array, '[Type]'],
  [Set, 't.set(Type)'],
  [Map, 't.map(Key, Value)'],
]);

const resolved = new WeakMap<object, Type>();
const lists = new WeakMap<Type, ListType>();
const resolving = new Set<object>();

/** The same item gives the same list type, so a fresh `[User]` in each call finds its cached reader. */
export function listOf(item: Type): ListType {
  let list = lists.get(item);
  if (!list) lists.set(item, (list = { kind: 'list', item }));
  return list;
}

/** Turns what the user wrote into a {@link Type}. `where` names the place, for errors. */
export function resolveType(spec: unknown, where: string): Type {
  if (isList(spec)) {
    if (spec.length === 1) return listOf(resolveType(spec[0], where));
    throw new SchemaError(`${where}: a list type has one item, as in [String]; see also t.tuple`);
  }
  if (spec === undefined) {
    throw new SchemaError(
      `${where}: the type is undefined, as happens when two files import each other. Write () => Class`,
    );
  }
  if (typeof spec !== 'function' && !(isObject(spec) && '~shape' in spec)) {
    throw new SchemaError(`${where}: expected a type such as String, [Item] or t.enum(values)`);
  }
  return resolved.get(spec) ?? resolveOnce(spec, where);
}

function resolveOnce(spec: object, where: string): Type {
  if (resolving.has(spec)) {
    throw new SchemaError(`${where}: a type can refer to itself only through a model class`);
  }
  resolving.add(spec);
  try {
    const type =
      typeof spec === 'function'
        ? resolveFunction(spec as Class, where)
        : resolveShape((spec as Descriptor)['~shape'] as Shape, where);
    resolved.set(spec, type);
    return type;
  } finally {
    resolving.delete(spec);
  }
}

function resolveFunction(spec: Class, where: string): Type {
  if (!spec.prototype) return resolveType((spec as unknown as () => unknown)(), where);
  const instead = INSTEAD.get(spec);
  if (instead) throw new SchemaError(`${where}: ${spec.name} says too little. Write ${instead}`);
  const converter = converterOfClass(spec);
  return converter ? scalar(converter) : { kind: 'model', model: spec };
}

function resolveShape(shape: Shape, where: string): Type {
  const resolve = (spec: unknown): Type => resolveType(spec, where);
  switch (shape.kind) {
    case 'int':
      return scalar(intConverter);
    case 'duration':
      return scalar(durationConverter);
    case 'day':
      return scalar(dayConverter);
    case 'decimal':
      return scalar(decimalConverter);
    case 'epoch':
      if (Object.hasOwn(epochConverters, shape.unit)) return scalar(epochConverters[shape.unit]);
      throw new SchemaError(`${where}: t.epoch takes 's' or 'ms'`);
    case 'json':
      return inJson(resolve(shape.item));
    case 'enum':
      return scalar(enumConverter(shape.values));
    case 'unknown':
      return UNKNOWN;
    case 'custom':
      return shape;
    case 'set':
      return { kind: 'set', item: resolve(shape.item) };
    case 'record':
      return { kind: 'record', key: scalar(stringConverter), item: resolve(shape.item) };
    case 'map':
      return { kind: 'map', key: resolve(shape.key), item: resolve(shape.item) };
    case 'tuple':
      return { kind: 'tuple', members: shape.members.map(resolve) };
    case 'union': {
      const members = shape.members.map(resolve);
      if (members.length === 0) throw new SchemaError(`${where}: t.union needs a member`);
      return {
        kind: 'union',
        members: members.flatMap((m) => (m.kind === 'union' && !m.inJson ? m.members : m)),
      };
    }
    case 'tagged': {
      const modelFor = (spec: unknown, role: string): Class => {
        const type = resolve(spec);
        if (type.kind === 'model' && !type.inJson) return type.model;
        throw new SchemaError(`${where}: the ${role} of t.tagged must be a model class`);
      };
      const variants = new Map<string, Class>();
      for (const [tag, spec] of Object.entries(shape.variants)) {
        variants.set(tag, modelFor(spec, `variant "${tag}"`));
      }
      const fallback = shape.fallback && modelFor(shape.fallback, 'fallback');
      return withTagsNoted({ kind: 'tagged', key: shape.key, variants, fallback });
    }
  }
}

/** Whether two members of a union take input of one shape. */
function isAmbiguous({ members }: UnionType): boolean {
  const lists = members.filter((member) => isListType(member) || member.kind === 'tuple');
  return lists.length > 1 || members.filter(mayBeObject).length > 1;
}

/** The same type with the models in it replaced by their partials. `itemKey` is a list's `mergeBy`. */
export function partialType(type: Type, itemKey?: string): Type {
  const partial = (model: Class): Class => partialOf(model, itemKey);
  switch (type.kind) {
    case 'model':
      return { ...type, model: partial(type.model) };
    case 'tagged': {
      const variants = new Map([...type.variants].map(([tag, model]) => [tag, partial(model)]));
      const fallback = type.fallback && partial(type.fallback);
      return withTagsNoted({ ...type, variants, fallback, needsTag: type.needsTag ?? true });
    }
    case 'list':
    case 'set':
    case 'record':
    case 'map':
      return { ...type, item: partialType(type.item, itemKey) };
    case 'tuple':
    case 'union':
      // Only their required fields tell untagged models apart.
      if (type.kind === 'union' && isAmbiguous(type)) return type;
      return { ...type, members: type.members.map((member) => partialType(member)) };
    case 'scalar':
    case 'ref':
    case 'custom':
    case 'unknown':
      return type;
  }
}
