import type { Class } from '../../../decorators/type-spec.js';
import { bytesForMemory } from '../../errors/limits.js';
import type { Step } from '../../errors/run.js';
import { ClassCache } from '../../schema/class-cache.js';
import { keyOf } from '../../schema/key.js';
import { initialKeys, initialValue, schemaOf } from '../../schema/schema.js';
import { modelsOf, type Type } from '../../schema/type.js';
import { isObject } from '../../support/objects.js';
import { hasHiddenDefault } from './store.js';

// `0,` is two bytes of a request, and a hundred of memory as a `Date`. The weights are V8's, roughly.

const OBJECT = 32;
const SLOT = 8;
const COLLECTION = 192;
/** What an instance's input said beyond its values. */
const NOTES = 400;
const MEMORY_PER_BYTE = 20;

/** Has a step refuse a request whose result would be many times the size of the largest body. */
export function withMemoryLimit(step: Step): Step {
  return (input, context, depth) => {
    context.memory = { limit: bytesForMemory(context.limits) * MEMORY_PER_BYTE, taken: 0 };
    const result = step(input, context, depth);
    context.memory = undefined;
    return result;
  };
}

/** The bytes that a value of this type takes, however short its text. A container counts its own items. */
export function weightOf(type: Type): number {
  switch (type.kind) {
    case 'scalar':
      return type.converter.weight ?? 0;
    case 'set':
    case 'map':
      return COLLECTION;
    case 'union':
      return Math.max(...type.members.map(weightOf));
    case 'tuple':
      return type.members.reduce((sum, member) => sum + weightOf(member), OBJECT);
    case 'model':
    case 'tagged':
      return Math.max(0, ...modelsOf(type).map((model) => instanceWeights.get(model)));
    case 'list':
    case 'record':
    case 'ref':
    case 'custom':
    case 'unknown':
      return 0;
  }
}

const instanceWeights = new ClassCache((model: Class) => {
  const seen = new Set<unknown>();
  const ofDefault = (value: unknown): number =>
    isObject(value) && seen.size < seen.add(value).size
      ? Object.values(value).reduce<number>((sum, part) => sum + SLOT + ofDefault(part), OBJECT)
      : 0;
  const { fields } = schemaOf(model);
  const defaults = fields.filter(({ hasDefault }) => hasDefault);
  const hasNotes =
    keyOf(model).length > 0 ||
    fields.some(({ options }) => options.readOnly) ||
    defaults.some((field) => field.conditional || hasHiddenDefault(field));
  return defaults.reduce(
    (sum, { property }) => sum + ofDefault(initialValue(model, property)),
    OBJECT + SLOT * initialKeys(model).length + (hasNotes ? NOTES : 0),
  );
});
