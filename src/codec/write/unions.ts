import type { Class } from '../../../decorators/type-spec.js';
import { classOf } from '../../schema/facts.js';
import type { Field } from '../../schema/field.js';
import { schemaOf } from '../../schema/schema.js';
import { modelsOf, variantOf } from '../../schema/type.js';
import type { TaggedType, Type, UnionType } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isBag, isList, isMap, isPlain, readKey, type Bag } from '../../support/objects.js';
import { refuseType } from '../read/input.js';
import type { Writer, Writers } from './output.js';

/** Whether a value, as an object holds it, is of this type. Collections are judged by their items. */
function holds(type: Type, value: unknown): boolean {
  const all = (items: Iterable<unknown>, itemType: Type): boolean =>
    [...items].every((item) => item === null || item === undefined || mayHold(itemType, item));
  switch (type.kind) {
    case 'scalar':
      return type.converter.holds(value);
    case 'list':
      return isList(value) && all(value, type.item);
    case 'set':
      return value instanceof Set && all(value, type.item);
    case 'tuple':
      return (
        isList(value) &&
        value.length === type.members.length &&
        type.members.every((member, i) => all([value[i]], member))
      );
    case 'record':
      return isPlain(value) && all(Object.values(value), type.item);
    case 'map':
      return isMap(value) && all(value.keys(), type.key) && all(value.values(), type.item);
    case 'union':
      return type.members.some((member) => holds(member, value));
    default:
      return modelsOf(type).some((model) => value instanceof model);
  }
}

/** Also true where the value alone cannot tell: a row for a model, or anything for a custom type. */
function mayHold(type: Type, value: unknown): boolean {
  if (type.kind === 'union') return type.members.some((member) => mayHold(member, value));
  if (type.kind === 'unknown' || type.kind === 'custom') return true;
  return modelsOf(type).length > 0 ? isBag(value) : holds(type, value);
}

/** The member of a union that a value belongs to. */
export function memberFor({ members }: UnionType, value: unknown): Type | undefined {
  const own = classOf(value);
  return (
    members.find((member) => own && modelsOf(member).includes(own)) ??
    members.find((member) => holds(member, value)) ??
    members.find((member) => member.kind === 'custom' && own) ??
    members.find((member) => member.kind === 'model' && isRowOf(member.model, value)) ??
    members.find((member) => mayHold(member, value))
  );
}

function isRowOf(model: Class, value: unknown): boolean {
  const isMet = ({ property, optional, hasDefault, computed }: Field): boolean =>
    optional ||
    hasDefault ||
    computed !== undefined ||
    readKey(value as object, property) !== undefined;
  return isBag(value) && schemaOf(model).fields.every(isMet);
}

export function unionWriter(type: UnionType, view: View, writers: Writers): Writer {
  return (value, context, depth) => {
    const member = memberFor(type, value);
    if (!member) return refuseType(type, value, context);
    return writers.ofType(member, view)(value, context, depth);
  };
}

/** The tag and class of a value: an instance by its class, a plain row by its tag. */
export function variantFor(type: TaggedType, value: unknown): [string, Class] | undefined {
  if (!isBag(value)) return undefined;
  const tag = String(readKey(value, type.key));
  const named = type.variants.get(tag);
  return variantOf(type, value) ?? (named && [tag, named]);
}

export function taggedWriter(type: TaggedType, view: View, writers: Writers): Writer {
  return (value, context, depth) => {
    const [tag, model = type.fallback] = variantFor(type, value) ?? [];
    if (!model) {
      const names = [...type.variants.values()].map(({ name }) => name).join(', ');
      return context.report('invalid_type', `expected an instance of one of ${names}`);
    }
    const output = writers.ofModel(model, view)(value, context, depth) as Bag;
    if (tag === undefined || context.stopped) return output;
    // The variant's own field may hold the tag as a number.
    const own = readKey(output, type.key);
    return { [type.key]: tag, ...output, [type.key]: String(own) === tag ? own : tag };
  };
}
