import type { Class } from '../../../decorators/type-spec.js';
import type { Context } from '../../errors/context.js';
import { modelOf } from '../../schema/facts.js';
import { schemaOf } from '../../schema/schema.js';
import { isMasked } from '../../schema/transformer-rules.js';
import type { Bag } from '../../support/objects.js';

// A `@Transform` often spreads a held object into a new one. That has lost its class, but not its secrets.

const MOST_SHAPES = 64;

/** The held objects that have one class and the same keys. */
export interface Original {
  readonly declared: Class;
  readonly own: Class | undefined;
  readonly keys: readonly string[];
  /** What they hold in masked fields. */
  readonly masked: Map<string, Set<unknown>>;
}

function originalsOf(context: Context): Map<Class, Map<string, Original>> {
  return context.memoOf(originalsOf);
}

/** Notes an object that a `@field` holds as this class. */
export function noteOriginal(value: object, declared: Class, context: Context): void {
  const all = originalsOf(context);
  if (!all.has(declared)) all.set(declared, new Map());
  const [known, own, keys] = [all.get(declared)!, modelOf(value), Object.keys(value)];
  const shape = `${own?.name} ${keys.join()}`;
  if (keys.length > 0 && known.size < MOST_SHAPES && !known.has(shape)) {
    const { fields } = schemaOf(declared);
    const masked = fields.filter(({ transformer }) => isMasked(transformer));
    known.set(shape, {
      declared,
      own,
      keys,
      masked: new Map(masked.map((f) => [f.property, new Set()])),
    });
  }
  for (const [key, values] of known.get(shape)?.masked ?? []) values.add((value as Bag)[key]);
}

/** Whether a copy has a masked field's value as it is held. One object's number may be what another's is written as. */
export function hasUnmasked(value: unknown, key: string, { masked }: Original): boolean {
  const isTelling = typeof value !== 'number' && typeof value !== 'boolean';
  return isTelling && masked.get(key)?.has(value) === true;
}

/** The objects held as these classes that a plain one may be a copy of, since it has all their keys. */
export function originalsFor(copy: Bag, models: readonly Class[], context: Context): Original[] {
  return models
    .flatMap((model) => [...(originalsOf(context).get(model)?.values() ?? [])])
    .filter(({ keys }) => keys.every((key) => Object.hasOwn(copy, key)));
}
