import type { Class } from '../../../decorators/type-spec.js';
import type { Context } from '../../errors/context.js';
import { textViewOf } from '../../schema/field-view.js';
import type { Field } from '../../schema/field.js';
import { layoutOf, type Layout } from '../../schema/layout.js';
import { itemAt } from '../../schema/position.js';
import { isLeaf, isScalarOf, UNKNOWN, type Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { isList, isObject, isPlain, type Bag } from '../../support/objects.js';
import { booleanConverter } from '../../values/boolean.js';
import { readText } from '../../values/converter.js';
import { isUnusedFile } from '../../values/file.js';
import { isBlank } from '../../values/string.js';
import { Branch, type Reader } from './input.js';
import { locate } from './locate.js';
import { isRequired } from './store.js';
import { tagIn } from './tagged.js';
import { keepsBlank } from './text-rules.js';

/**
 * How much a part of a form says. It is `'marked'` if it has only what a page may send by itself: a
 * `readOnly` id, a tag, or the `false` of a box's hidden twin. Such a row counts, unless it is
 * `'emptied'`: one of its required fields was sent blank.
 */
type Content = 'blank' | 'emptied' | 'marked' | 'filled';

/** The reader that takes a row or a section that is all blank as absent, if the view asks for that. */
export function skippingBlankRows(read: Reader, type: Type, view: View): Reader {
  if (view.textRules.blank === 'keep' || isLeaf(type) || type.kind === 'unknown') return read;
  return (input, context, depth) =>
    isBlankRow(type, input, view, context, depth) ? undefined : read(input, context, depth);
}

/** Whether the view drops this row, as nobody has filled it in. */
export function isBlankRow(
  type: Type,
  input: unknown,
  view: View,
  context: Context,
  depth: number,
): boolean {
  if (view.textRules.blank === 'keep' || !isObject(input)) return false;
  return saysNothing(new Survey(view, context).ofValue(type, input, depth));
}

/** {@link isBlankRow}, for a flattened model, whose keys stand among others. */
export function isBlankSection(
  layout: Layout,
  input: Bag,
  view: View,
  context: Context,
  depth: number,
): boolean {
  if (view.textRules.blank === 'keep') return false;
  return saysNothing(new Survey(view, context).ofFields(layout, input, depth));
}

function saysNothing(content: Content): boolean {
  return content === 'blank' || content === 'emptied';
}

const RANKS: Record<Content, number> = { blank: 0, marked: 1, emptied: 2, filled: 3 };

function stronger(left: Content, right: Content): Content {
  return RANKS[right] > RANKS[left] ? right : left;
}

class Survey {
  constructor(
    private readonly view: View,
    private readonly context: Context,
  ) {}

  ofValue(type: Type, input: unknown, depth: number): Content {
    if (input === undefined || isBlank(input) || isUnusedFile(input)) return 'blank';
    if (isScalarOf(type, booleanConverter) && !isList(input)) {
      const value =
        typeof input === 'string' ? readText(booleanConverter, input, undefined) : input;
      return value === false ? 'marked' : 'filled';
    }
    // The reader reports what is too deep.
    if (depth >= this.context.maxDepth) return 'filled';
    if (input instanceof Branch) {
      return this.ofItems(type, [...input.values(), ...input.appended], depth);
    }
    if (isList(input)) return this.ofItems(type, input, depth);
    if (!isPlain(input)) return 'filled';
    if (type.kind === 'model') return this.ofModel(type.model, input, depth);
    if (type.kind !== 'tagged') return this.ofItems(type, Object.values(input), depth);
    const variant = type.variants.get(tagIn(input, type, this.view) as string);
    if (!variant) return this.ofItems(UNKNOWN, Object.values(input), depth);
    return stronger('marked', this.ofModel(variant, input, depth, type.key));
  }

  private ofItems(type: Type, items: unknown[], depth: number): Content {
    let content: Content = 'blank';
    for (let i = 0; i < items.length && content !== 'filled'; i++) {
      const own = this.ofValue(itemAt(type, i) ?? type, items[i], depth + 1);
      if (!saysNothing(own)) content = own;
    }
    return content;
  }

  private ofModel(model: Class, input: Bag, depth: number, tagKey?: string): Content {
    const layout = layoutOf(model, this.view, 'input');
    let content = this.ofFields(layout, input, depth, tagKey);
    for (const key of Object.keys(input)) {
      if (content === 'filled') break;
      if (key === tagKey || layout.keys.find(key, this.view.settings.ignoreCase)) continue;
      if (this.ofValue(UNKNOWN, input[key], depth + 1) === 'blank') continue;
      const isKept = layout.rest ? !layout.reserved.has(key) : layout.undeclaredKeys === 'kept';
      content = stronger(content, isKept ? 'filled' : 'marked');
    }
    return content;
  }

  ofFields(layout: Layout, input: Bag, depth: number, tagKey?: string): Content {
    let content: Content = 'blank';
    for (const slot of layout.slots) {
      const { field, flattened } = slot;
      if (tagKey !== undefined && slot.places[0]?.[0] === tagKey) continue;
      const raw = flattened ? input : locate(slot, input, layout, this.view, this.context).value;
      if (raw === undefined) continue;
      const own = flattened
        ? this.ofFields(flattened, input, depth, tagKey)
        : this.ofValue(field.type, raw, depth + 1);
      if (own === 'filled') return own;
      if (own === 'marked') content = stronger(content, own);
      else if (this.isMissed(field, layout, own)) content = 'emptied';
    }
    return content;
  }

  /** Whether a field that was sent blank would be reported as missing. */
  private isMissed(field: Field, { schema }: Layout, content: Content): boolean {
    const { type } = field;
    if (!isRequired(field, this.view) || field.nullable) return false;
    if (!isLeaf(type)) return content === 'emptied';
    const view = textViewOf(field, schema.model, this.view);
    return !isScalarOf(type, booleanConverter) && !keepsBlank(type, view);
  }
}
