import type { Context } from '../../errors/context.js';
import { entityTypeOf } from '../../orm/entities.js';
import type { Field } from '../../schema/field.js';
import type { Slot } from '../../schema/layout.js';
import { TO_PLAIN, type Transform } from '../../schema/transformer-registry.js';
import { modelsIn } from '../../schema/reachable.js';
import { UNKNOWN, type Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { lazy } from '../../support/lazy.js';
import { isEmpty } from '../../support/objects.js';
import { readName } from '../read/locate.js';
import { applyTransforms, transformsOf } from '../transforms.js';
import type { Writer, Writers } from './output.js';

/** Writes one field of a model. */
export class FieldWriter {
  readonly field: Field;
  /** The type that its value is written as. */
  readonly type: Type;
  readonly typeWriter: () => Writer;
  private readonly transforms: Transform[];
  private readonly omitsEmpty: boolean;

  constructor(
    readonly slot: Slot,
    private readonly view: View,
    private readonly writers: Writers,
  ) {
    const { field } = slot;
    this.field = field;
    this.type = field.declared ? field.type : looseType(field);
    this.typeWriter = lazy(() => writers.ofType(this.type, view));
    this.transforms = transformsOf(field, 'output', view);
    this.omitsEmpty = field.options.omitEmpty === true && !view.settings.keepEmpty;
  }

  /** Whether a present value needs nothing but its type's writer, so that generated code may inline it. */
  get isDirect(): boolean {
    const { property, computed } = this.field;
    const hasRules = this.omitsEmpty || this.transforms.length > 0;
    return !hasRules && computed !== 'method' && !(property in Object.prototype);
  }

  /** The field's written value, or `undefined` to leave it out. */
  write(source: object, context: Context, depth: number): unknown {
    const mark = context.count;
    const { field, view } = this;
    let held = heldIn(source, field);
    if (field.computed === 'method' && typeof held === 'function') held = held.call(source);
    const isTransformed =
      this.transforms.length > 0 && (held !== undefined || field.transformer.output.exposed);
    const value = isTransformed
      ? applyTransforms(this.transforms, held, field, () => source, TO_PLAIN, view, context)
      : held;
    if (this.omitsEmpty && isEmpty(value)) return undefined;
    if (value === undefined || value === null) return value;
    const write = value === held ? this.typeWriter() : this.writers.ofType(UNKNOWN, view);
    const output = write(value, context, depth);
    if (context.count !== mark) this.blame(mark, source, context);
    return output;
  }

  /** Puts the findings since `mark` under this field. */
  blame(mark: number, source: object, context: Context): void {
    context.nestPath(mark, this.slot.places[0] ?? [], source);
  }
}

/** What a field holds. Of an entity's relation it is what has been loaded, without the ORM's wrapper. */
export function heldIn(source: object, { property }: Field): unknown {
  const entity = entityTypeOf(source);
  return entity?.relations.has(property)
    ? entity.read(source, property)
    : readName(source, property);
}

/**
 * class-transformer writes whatever a property holds, such as a decimal column's text in a `number`.
 * Only a class named by `@Type` matters, since its `@Exclude`s apply to a plain row too.
 */
function looseType({ type, transformer }: Field): Type {
  const loosen = (part: Type): Type => {
    if (part.kind === 'union')
      return { kind: 'union', members: [...part.members.map(inside), UNKNOWN] };
    return { kind: 'union', members: [inside(part), UNKNOWN] };
  };
  const inside = (part: Type): Type =>
    'item' in part ? { ...part, item: loosen(part.item) } : part;
  return transformer.type && modelsIn(type).length > 0 ? loosen(type) : UNKNOWN;
}
