import type { Class } from '../../decorators/type-spec.js';
import { isDictionary } from '../codec/read/dictionaries.js';
import { refuse } from '../codec/read/input.js';
import { readName } from '../codec/read/locate.js';
import type { FieldWriter } from '../codec/write/field-writer.js';
import { enter, putAll } from '../codec/write/output.js';
import { variantFor } from '../codec/write/unions.js';
import { modelWriterOf, writerOf } from '../codec/write/writers.js';
import type { Context } from '../errors/context.js';
import { run } from '../errors/run.js';
import type { Options } from '../options.js';
import { modelOf } from '../schema/facts.js';
import { UNKNOWN, type Type } from '../schema/type.js';
import { DEFAULT_VIEW, type View } from '../schema/view.js';
import { equal } from '../copy/equal.js';
import { entriesOf, isEmpty, toKey, writeKey, type Bag } from '../support/objects.js';
import { wrongType } from '../values/converter.js';
import { mergedAs } from './mergeable.js';

/** The options of {@link diff}. */
export interface DiffOptions extends Pick<Options, 'tag' | 'groups' | 'trusted' | 'limits'> {
  /** Keep dates, bigints and bytes as they are. On by default for data with no model. */
  native?: boolean;
}

const MODEL_VIEW = DEFAULT_VIEW.with({ keepEmpty: true });
const PLAIN_VIEW = MODEL_VIEW.with({ native: true });

/**
 * The smallest merge patch that turns `before` into `after`, in outside names. Changed lists are
 * whole, and what was removed is `null`.
 *
 * @example
 * diff({ a: 1, b: { c: 2 } }, { b: { c: 3 } }); // { b: { c: 3 }, a: null }
 */
export function diff(
  before: object,
  after: object,
  options?: DiffOptions,
): Record<string, unknown> {
  const model = modelOf(after) ?? modelOf(before);
  const view = (model ? MODEL_VIEW : PLAIN_VIEW).adjust(options);
  return run(
    (_, context) => {
      const differ = new Differ(view, context);
      const stray = [before, after].findIndex((side) => !isDictionary(side));
      if (stray < 0) {
        return model
          ? differ.ofModel(model, before, after, 0)
          : differ.ofEntries(UNKNOWN, UNKNOWN, before, after, 0);
      }
      refuse(wrongType('two objects', [before, after][stray]), undefined, context);
      return {};
    },
    undefined,
    options,
  );
}

/** Each method returns the patch for its pair of values; `undefined` or `{}` if they are the same. */
class Differ {
  constructor(
    private readonly view: View,
    private readonly context: Context,
  ) {}

  ofModel(model: Class, before: object, after: object, depth: number): Bag {
    const output: Bag = {};
    if (!enter(this.context, depth)) return output;
    const plan = modelWriterOf(model, this.view).forValue(after);
    for (const writer of plan.fields) {
      if (!writer.field.computed)
        plan.place(writer, this.ofField(writer, before, after, depth + 1), output);
    }
    const rest = plan.rest?.field;
    if (rest) {
      const [was, is] = [before, after].map((side) => readName(side, rest.property) ?? {});
      putAll(output, this.ofValue(rest.type, was, is, depth) ?? {});
    }
    return output;
  }

  ofEntries(keyType: Type, itemType: Type, before: object, after: object, depth: number): Bag {
    const output: Bag = {};
    if (!enter(this.context, depth)) return output;
    const writeName = writerOf(keyType, this.view.adjust({ native: false }));
    const named = (source: object): Map<string, unknown> =>
      new Map(
        [...entriesOf(source)].map(([key, item]) => [
          String(toKey(writeName(key, this.context, depth))),
          item,
        ]),
      );
    const [was, is] = [named(before), named(after)];
    for (const name of new Set([...is.keys(), ...was.keys()])) {
      const mark = this.context.count;
      const change = this.ofValue(itemType, was.get(name), is.get(name), depth + 1);
      if (change !== undefined) writeKey(output, name, change);
      this.context.nest(mark, name, after);
    }
    return output;
  }

  private ofField(writer: FieldWriter, before: object, after: object, depth: number): unknown {
    const { field, slot } = writer;
    const [was, is] = [readName(before, field.property), readName(after, field.property)];
    if (field.transformer.output.transforms.length > 0) {
      return equal(was, is) ? undefined : (writer.write(after, this.context, depth) ?? null);
    }
    const mark = this.context.count;
    let change = this.ofValue(field.type, was, is, depth);
    if (change === null && slot.flattened) {
      change = nullified(writer.write(before, this.context, depth) ?? {});
    }
    if (this.context.count !== mark) writer.blame(mark, after, this.context);
    return change;
  }

  private ofValue(declared: Type, before: unknown, after: unknown, depth: number): unknown {
    if (before === after) return undefined;
    if (after === undefined || after === null) return null;
    const merged = this.ofMergeable(declared, before, after, depth);
    if (merged) return isEmpty(merged) ? undefined : merged;
    return equal(before, after)
      ? undefined
      : writerOf(declared, this.view)(after, this.context, depth);
  }

  /** `undefined` where a patch would replace the value rather than merge into it. */
  private ofMergeable(
    declared: Type,
    before: unknown,
    after: unknown,
    depth: number,
  ): Bag | undefined {
    if (!isDictionary(before) || !isDictionary(after)) return undefined;
    const model = declared.kind === 'unknown' ? modelOf(before) : undefined;
    if (model && model === modelOf(after)) return this.ofModel(model, before, after, depth);
    const type = mergedAs(declared, before);
    if (!type || !mergedAs(declared, after)) return undefined;
    switch (type.kind) {
      case 'model':
        return this.ofModel(type.model, before, after, depth);
      case 'record':
      case 'map':
        return this.ofEntries(type.key, type.item, before, after, depth);
      case 'tagged': {
        const [tag, variant = type.fallback!] = variantFor(type, after) ?? [];
        const isSame = tag === variantFor(type, before)?.[0];
        return isSame ? this.ofModel(variant, before, after, depth) : undefined;
      }
      default:
        return this.ofEntries(UNKNOWN, UNKNOWN, before, after, depth);
    }
  }
}

function nullified(written: unknown): Bag {
  return Object.fromEntries(Object.keys(written as Bag).map((key) => [key, null]));
}
