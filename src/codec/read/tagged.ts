import type { Class } from '../../../decorators/type-spec.js';
import { notesFor, notesOf } from '../../copy/input-notes.js';
import type { Context } from '../../errors/context.js';
import * as say from '../../errors/english.js';
import { entityTypeOf } from '../../orm/entities.js';
import { classOf } from '../../schema/facts.js';
import { tagElsewhere } from '../../schema/known-tags.js';
import { layoutOf } from '../../schema/layout.js';
import { derivationOf } from '../../schema/lineage.js';
import { variantOf } from '../../schema/members.js';
import { schemaOf } from '../../schema/schema.js';
import type { TaggedType } from '../../schema/type.js';
import { DEFAULT_VIEW, takesRepeats, type View } from '../../schema/view.js';
import { isList, readKey, writeKey, type Bag } from '../../support/objects.js';
import { defineKey } from '../../support/properties.js';
import { generateTagged } from './generate-choice.js';
import { refuseType, Verbatim, type Reader, type ReaderOf } from './input.js';
import { asBag } from './locate.js';
import { takesLast } from './text-rules.js';

/** The key that holds the tag, as the input spells it. */
function tagKeyIn(input: Bag, { key }: TaggedType, view: View): string {
  if (!view.settings.ignoreCase || Object.hasOwn(input, key)) return key;
  return Object.keys(input).find((name) => name.toLowerCase() === key.toLowerCase()) ?? key;
}

/** The tag that the input gives, by its key or, for an instance, by its class. */
export function tagIn(input: Bag, type: TaggedType, view: View): unknown {
  const model = classOf(input);
  if (model) {
    const source = derivationOf(model)?.source;
    const variant = variantOf(type, input) ?? [...type.variants].find(([, v]) => v === source);
    if (variant) return variant[0];
  }
  let tag = readKey(input, tagKeyIn(input, type, view));
  if (tag === undefined && model) tag = notesOf(input)?.unknownTag ?? tagElsewhere(model, type);
  if (tag instanceof Verbatim) tag = tag.value;
  if (takesRepeats(view) && isList(tag) && (takesLast(view) || new Set(tag).size === 1))
    tag = tag.at(-1);
  return typeof tag === 'number' || typeof tag === 'boolean' ? String(tag) : tag;
}

/** Whether a variant would take the tag for an unknown key. */
function mindsTag(type: TaggedType, variant: Class, view: View): boolean {
  const { keys, refusesUnknown, rest, undeclaredKeys } = layoutOf(variant, view, 'input');
  return (
    (refusesUnknown || rest !== undefined || undeclaredKeys === 'kept') &&
    !keys.entries.has(type.key)
  );
}

/** The input for a variant: without the tag, if the variant minds it. */
export function withoutTag(input: Bag, type: TaggedType, variant: Class, view: View): Bag {
  if (!mindsTag(type, variant, view) || classOf(input)) return input;
  const copy = { ...input };
  delete copy[tagKeyIn(input, type, view)];
  return copy;
}

/** Puts the tag in an own property, as those are all that is stored. An entity's ORM stores its class by itself. */
export function keepTag(value: object, { key, keepsKey }: TaggedType, tag: string): void {
  if (keepsKey) return readKey(value, key) === undefined ? writeKey(value, key, tag) : undefined;
  const model = classOf(value);
  if (!model || entityTypeOf(value)) return;
  const field = schemaOf(model).fields.find(({ name }) => name === key);
  const isElsewhere = field
    ? field.hasSetter
    : layoutOf(model, DEFAULT_VIEW, 'output').keys.entries.has(key);
  const property = field?.property ?? key;
  if (!isElsewhere) defineKey(value, property, readKey(value, property) ?? tag);
}

export function taggedReader(type: TaggedType, view: View, readerOf: ReaderOf): Reader {
  const tags = [...type.variants.keys()];
  const variantFor = (model: Class): { model: Class; read: Reader } => ({
    model,
    read: readerOf({ kind: 'model', model }, view),
  });
  const variants = new Map([...type.variants].map(([tag, model]) => [tag, variantFor(model)]));
  const fallback = type.fallback && variantFor(type.fallback);
  const keepsTag = type.keepsKey ?? view.settings.keepsTags;

  function refuseTag(tag: unknown, input: Bag, context: Context): unknown {
    const isMissing = tag === undefined || tag === '';
    const refusal = isMissing ? say.missing(say.oneOf(tags)) : say.notInEnum(tags);
    context.reportAt(tagKeyIn(input, type, view), refusal);
    return input;
  }

  const general: Reader = (raw, context, depth) => {
    const input = asBag(raw);
    if (!input) return refuseType(type, raw, context);
    const tag = tagIn(input, type, view);
    const isUnsaid = type.needsTag && tag === undefined && !classOf(input);
    const variant = variants.get(tag as string) ?? (isUnsaid ? undefined : fallback);
    if (!variant) return refuseTag(tag, input, context);
    const value = variant.read(withoutTag(input, type, variant.model, view), context, depth);
    if (variant === fallback && typeof tag === 'string' && classOf(value) && value !== input) {
      notesFor(value as object).unknownTag = tag;
    }
    if (keepsTag && typeof tag === 'string' && value !== input) keepTag(value as object, type, tag);
    return value;
  };
  const direct = [...variants].filter(([, { model }]) => !keepsTag && !mindsTag(type, model, view));
  return generateTagged(
    type.key,
    direct.map(([tag, { read }]) => [tag, read]),
    general,
  );
}
